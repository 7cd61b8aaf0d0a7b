namespace MarketDiscovery.PipelineTests;

/// <summary>
/// The pipeline as its users see it. With MARKET_DISCOVERY_HOST set, that is a host that is already running, such as
/// Core Tools on http://localhost:7071; otherwise it is the stand-in, with the settings of local.settings.sample.json.
/// </summary>
public sealed class AnyHost : IAsyncLifetime
{
    private LocalPipeline? local;

    public PipelineClient Client { get; private set; } = null!;

    /// <summary>A folder in the drops container that no earlier test run has used.</summary>
    public static string NewFolder() => $"test-{Guid.NewGuid().ToString()[..8]}";

    public async Task InitializeAsync()
    {
        if (Environment.GetEnvironmentVariable("MARKET_DISCOVERY_HOST") is { Length: > 0 } address)
        {
            string storage = Environment.GetEnvironmentVariable("MARKET_DISCOVERY_STORAGE")
                ?? "UseDevelopmentStorage=true";
            Client = new PipelineClient(
                storage,
                new Uri(address),
                Environment.GetEnvironmentVariable("MARKET_DISCOVERY_KEY")
            );
            return;
        }

        local = await LocalPipeline.StartAsync();
        (_, Client) = await local.AddInstanceAsync(LocalPipeline.SampleSettings());
    }

    public Task DisposeAsync()
    {
        Client?.Dispose();
        local?.Dispose();
        return Task.CompletedTask;
    }
}

/// <summary>
/// The stand-in with the Event Grid trigger, for tests that decide what is announced and read the log.
/// </summary>
public sealed class AnnouncedHost : IAsyncLifetime
{
    public LocalPipeline Pipeline { get; private set; } = null!;

    public StandInHost Host { get; private set; } = null!;

    public PipelineClient Client { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Pipeline = await LocalPipeline.StartAsync();
        (Host, Client) = await Pipeline.AddInstanceAsync(LocalPipeline.EventGridSettings());
    }

    public Task DisposeAsync()
    {
        Pipeline?.Dispose();
        return Task.CompletedTask;
    }
}
