using System.Text.Json;
using Azure.Storage.Queues;

namespace MarketDiscovery.PipelineTests;

/// <summary>Drops and results in an account apart from the host's, whose events come by a queue.</summary>
public sealed class LakeHost : IAsyncLifetime
{
    public const string Collection = "lake";

    private readonly List<string> timersRun = [];
    private Azurite? lake;

    /// <summary>What the app reaches the lake through.</summary>
    public StorageRelay Relay { get; private set; } = null!;

    public LocalPipeline Pipeline { get; private set; } = null!;

    public StandInHost Host { get; private set; } = null!;

    /// <summary>With the host's own account.</summary>
    public PipelineClient Operator { get; private set; } = null!;

    /// <summary>With the lake.</summary>
    public PipelineClient User { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        lake = await Azurite.StartAsync();
        Relay = new StorageRelay(lake.Ports);
        Pipeline = await LocalPipeline.StartAsync();
        var settings = new Dictionary<string, string>(LocalPipeline.EventGridSettings())
        {
            ["Lake"] = lake.ConnectionString(Relay.Ports),
            ["Pipeline__HistoryDays"] = "0",
            ["Pipeline__SettleSeconds"] = "3",
            ["Pipeline__MarkerSeconds"] = "3",
            ["Pipeline__SilenceHours"] = "0.0000001",
            ["Pipeline__RetentionDays"] = "0.0000001",
        };
        (Host, Operator) = await Pipeline.AddInstanceAsync(settings);
        User = new PipelineClient(lake.ConnectionString(), Host.Address, StandInHost.FunctionKey);
        await User.DropAsync("options.json", Drops.QuickOptions);
    }

    public Task DisposeAsync()
    {
        User?.Dispose();
        Pipeline?.Dispose();
        Relay?.Dispose();
        lake?.Dispose();
        return Task.CompletedTask;
    }

    public static object Event(string type, string path, long? contentLength = null) =>
        new
        {
            eventType = $"Microsoft.Storage.{type}",
            subject = $"/blobServices/default/containers/drops/blobs/{path}",
            data = new { contentLength },
        };

    /// <summary>The queue must be there, since the app makes it.</summary>
    public async Task SendAsync(string queue, object message) =>
        await new QueueClient(Pipeline.Storage.ConnectionString(), queue).SendMessageAsync(
            Convert.ToBase64String(JsonSerializer.SerializeToUtf8Bytes(message))
        );

    public async Task RunTimerAsync(string function)
    {
        timersRun.Add(function);
        (await User.Http.PostAsync($"/admin/functions/{function}", new StringContent("{}"))).EnsureSuccessStatusCode();
    }

    public int TimerRuns(string function) => timersRun.Count(name => name == function);
}

[CollectionDefinition(LakeHost.Collection)]
public sealed class LakeUsers : ICollectionFixture<LakeHost>;
