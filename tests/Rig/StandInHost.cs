using System.Runtime.InteropServices;

namespace MarketDiscovery.Rig;

/// <summary>The published app under the stand-in host of tests/Host: one instance of a function app.</summary>
public sealed class StandInHost : IDisposable
{
    private static readonly Lazy<Task<string>> Published = new(PublishAsync);
    private static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;
    private readonly ChildProcess process;

    private StandInHost(ChildProcess process, Uri address)
    {
        this.process = process;
        Address = address;
    }

    public static string FunctionKey { get; } = Guid.NewGuid().ToString("N");

    /// <summary>The folder that a deployment would hold.</summary>
    public static Task<string> AppFolder => Published.Value;

    public Uri Address { get; }

    /// <summary>What the host and the worker have logged.</summary>
    public string Log => process.Output;

    public static async Task<StandInHost> StartAsync(
        string connectionString,
        IReadOnlyDictionary<string, string> settings
    )
    {
        var environment = new Dictionary<string, string>(settings)
        {
            ["AzureWebJobsStorage"] = connectionString,
            ["STANDIN_FUNCTION_KEY"] = FunctionKey,

            // An instance lives for a minute, and would spend much of that on compiling its start-up code a second time.
            ["DOTNET_TieredPGO"] = "0",
            ["DOTNET_TC_CallCountThreshold"] = "0x400",
        };
        var process = new ChildProcess(
            "dotnet",
            [Checkout.At($"tests/Host/bin/{Configuration}/net10.0/MarketDiscovery.Host.dll"), await AppFolder],
            environment
        );
        try
        {
            return new StandInHost(process, new Uri(await process.LineAfterAsync("Listening on ")));
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    /// <summary>Kills the host and its worker, as with kill -9.</summary>
    public void Dispose() => process.Dispose();

    private static async Task<string> PublishAsync()
    {
        string folder = Checkout.At("artifacts/tested-app");
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        await ChildProcess.RunAsync(
            "dotnet",
            "publish",
            "functions",
            "-r",
            RuntimeInformation.RuntimeIdentifier,
            "-o",
            folder,
            "-c",
            Configuration,
            // The library has been built for the tests, and compiling it again would take a minute.
            "--no-dependencies",
            "-p:BuildProjectReferences=false",
            "--disable-build-servers",
            "-p:RunAnalyzers=false",
            "-p:Polling=true"
        );
        return folder;
    }
}
