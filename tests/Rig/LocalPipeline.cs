using System.Text.Json;

namespace MarketDiscovery.Rig;

/// <summary>Azurite and instances of the app, for one test class or benchmark.</summary>
public sealed class LocalPipeline : IDisposable
{
    private readonly List<IDisposable> started = [];

    private LocalPipeline(Azurite storage) => started.Add(Storage = storage);

    public Azurite Storage { get; }

    /// <summary>The app settings of local.settings.sample.json.</summary>
    public static Dictionary<string, string> SampleSettings() =>
        JsonElement
            .Parse(File.ReadAllText(Checkout.At("local.settings.sample.json")))
            .GetProperty("Values")
            .Deserialize<Dictionary<string, string>>()!;

    /// <summary>
    /// The trigger as in Azure. Nothing announces a drop or runs by the clock unless the test does, so the test
    /// decides what starts when.
    /// </summary>
    public static Dictionary<string, string> EventGridSettings() =>
        ((string[])["DropPolled", "DropsSwept", "HistoryPurged", "OldRunsDeleted", "DatasetsWatched"]).ToDictionary(
            function => $"AzureWebJobs_{function}_Disabled",
            _ => "true"
        );

    public static async Task<LocalPipeline> StartAsync() => new(await Azurite.StartAsync());

    public async Task<(StandInHost Host, PipelineClient Client)> AddInstanceAsync(
        IReadOnlyDictionary<string, string> settings,
        IEnumerable<int>? storagePorts = null
    )
    {
        StandInHost host = await StandInHost.StartAsync(Storage.ConnectionString(storagePorts), settings);
        var client = new PipelineClient(Storage.ConnectionString(), host.Address, StandInHost.FunctionKey);
        started.AddRange([host, client]);
        await client.UntilReadyAsync(
            settings.ContainsKey("Lake") ? ["runs", "work"] : ["drops", "results", "runs", "work"]
        );
        return (host, client);
    }

    public void Dispose() => Enumerable.Reverse(started).ToList().ForEach(part => part.Dispose());
}
