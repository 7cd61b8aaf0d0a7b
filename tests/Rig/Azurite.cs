using System.Security.Cryptography;

namespace MarketDiscovery.Rig;

/// <summary>The storage emulator, in memory and on free loopback ports. It is installed from npm if need be.</summary>
public sealed class Azurite : IDisposable
{
    private const string Account = "devstoreaccount1";
    private static readonly string[] Services = ["Blob", "Queue", "Table"];
    private static readonly Lazy<Task<string>> Script = new(InstallAsync);
    private readonly ChildProcess process;

    private Azurite(string script)
    {
        IEnumerable<string> addresses = Services
            .Select(service => service.ToLowerInvariant())
            .SelectMany(service => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", "0" });
        process = new ChildProcess(
            "node",
            [script, .. addresses, "--inMemoryPersistence", "--silent", "--skipApiVersionCheck", "--disableTelemetry"],
            new Dictionary<string, string> { ["AZURITE_ACCOUNTS"] = $"{Account}:{Key}" }
        );
    }

    /// <summary>Made up for each emulator, so that a test can look for it where it must not be.</summary>
    public string Key { get; } = Convert.ToBase64String(RandomNumberGenerator.GetBytes(64));

    public IReadOnlyList<int> Ports { get; private set; } = [];

    public static async Task<Azurite> StartAsync()
    {
        var azurite = new Azurite(await Script.Value);
        string[] addresses = await Task.WhenAll(
            Services.Select(service =>
                azurite.process.LineAfterAsync($"{service} service is successfully listening at ")
            )
        );
        azurite.Ports = [.. addresses.Select(address => new Uri(address).Port)];
        return azurite;
    }

    /// <summary>To the emulator itself, or to other ports that lead to it.</summary>
    public string ConnectionString(IEnumerable<int>? ports = null) =>
        $"DefaultEndpointsProtocol=http;AccountName={Account};AccountKey={Key};"
        + string.Concat(
            Services.Zip(ports ?? Ports, (service, port) => $"{service}Endpoint=http://127.0.0.1:{port}/{Account};")
        );

    public void Dispose() => process.Dispose();

    private static async Task<string> InstallAsync()
    {
        string script = Checkout.At("node_modules/azurite/dist/src/azurite.js");
        if (!File.Exists(script))
        {
            string[] install = ["install", "--no-audit", "--no-fund"];
            await (
                OperatingSystem.IsWindows()
                    ? ChildProcess.RunAsync("cmd", ["/c", "npm", .. install])
                    : ChildProcess.RunAsync("npm", install)
            );
        }

        return script;
    }
}
