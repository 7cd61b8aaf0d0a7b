using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MarketDiscovery.Rig;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// The published app on Azurite, with the settings of host.json. All of its processes share the machine's cores.
/// </summary>
internal static partial class PipelineSpeed
{
    private const int LongestRunSeconds = 7_200;

    public static async Task HotelAsync()
    {
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        (_, PipelineClient client) = await pipeline.AddInstanceAsync(LocalPipeline.SampleSettings());
        await client.DropAsync("options.json", """{"folds": 0}""");
        List<double> times = [];
        for (int drop = 0; drop < 8; drop++)
        {
            var clock = Stopwatch.StartNew();
            await client.DropAsync($"hotel{drop}.parquet", File.ReadAllBytes(Checkout.Data("hotel/bookings.parquet")));
            await client.AwaitResultAsync($"hotel{drop}", "latest.json");
            times.Add(clock.Elapsed.TotalSeconds);
            await Task.Delay(TimeSpan.FromSeconds(0.7 * drop));
        }

        Header("Hotel 1, upload to latest.json", "seconds");
        Row("first drop after start-up", $"{times[0]:F1}");
        Row("next 7: median", $"{times.Skip(1).Median():F1}");
        Row("next 7: slowest", $"{times.Skip(1).Max():F1}");
    }

    /// <summary>With the triggers as in Azure, once their polling has slowed down.</summary>
    public static async Task IdleAsync()
    {
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        using var relay = new StorageRelay(pipeline.Storage.Ports);
        var settings = new Dictionary<string, string>(LocalPipeline.EventGridSettings())
        {
            // The engine's own default, which the stand-in shortens for the tests.
            ["AzureFunctionsJobHost__extensions__durableTask__storageProvider__leaseAcquireInterval"] = "00:00:05",
        };
        await pipeline.AddInstanceAsync(settings, relay.Ports);
        await Task.Delay(TimeSpan.FromSeconds(30));
        int before = relay.Requests.Count;
        await Task.Delay(TimeSpan.FromMinutes(1));

        string[] requests = [.. relay.Requests.Skip(before)];
        Header("an idle instance's requests in a minute", $"{requests.Length:N0}");
        foreach ((string target, int count) in requests.CountBy(request => request.Split('/', '?', '(')[2]))
        {
            Row(target, $"{count:N0}");
        }
    }

    /// <summary>Two categories of a chain at once, on one instance. The worker's heap is held to 2.5 of its 4 GB.</summary>
    public static async Task ChainAsync()
    {
        const int Stores = 1_000;
        string[] drops = ["first.parquet", "second.parquet"];
        byte[] table = ShelfSpeed.ChainTable(Stores);
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        var settings = new Dictionary<string, string>(LocalPipeline.EventGridSettings())
        {
            ["DOTNET_GCHeapHardLimit"] = "0xA0000000",
        };
        (StandInHost host, PipelineClient client) = await pipeline.AddInstanceAsync(settings);
        await Task.WhenAll(drops.Select(drop => client.DropAsync(drop, table)));

        var clock = Stopwatch.StartNew();
        string[] ids = await Task.WhenAll(drops.Select(drop => client.StartAsync(drop, new { store = "store" })));
        await PrintOutcomeAsync($"Twice {Stores:N0} stores", ids, client, host, clock);
    }

    /// <summary>One drop of many tiny segments, whose time all goes on storage.</summary>
    public static async Task SegmentsAsync()
    {
        int segments = WorldCount(5_000);
        IEnumerable<string> rows = Enumerable
            .Range(1, segments)
            .Select(shop => $"{shop},a|b,a\n{shop},a|b,b\n{shop},a,\n");
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        (StandInHost host, PipelineClient client) = await pipeline.AddInstanceAsync(LocalPipeline.EventGridSettings());
        await client.DropAsync("shops.csv", "shop,offered,chosen\n" + string.Concat(rows));

        var clock = Stopwatch.StartNew();
        string id = await client.StartAsync("shops.csv", new { by = "shop", folds = 0 });
        await PrintOutcomeAsync($"{segments:N0} segments", [id], client, host, clock);
    }

    /// <summary>The worker's faults are printed even if a request for the status fails, since they say why it did.</summary>
    private static async Task PrintOutcomeAsync(
        string title,
        string[] ids,
        PipelineClient client,
        StandInHost host,
        Stopwatch clock
    )
    {
        try
        {
            JsonNode[] endings = await Task.WhenAll(ids.Select(id => client.EndAsync(id, LongestRunSeconds)));
            PrintActivities(title, endings, clock.Elapsed, host);
        }
        finally
        {
            PrintFaults(host);
        }
    }

    private static void PrintFaults(StandInHost host)
    {
        foreach (string line in host.Log.Split('\n').Where(line => Fault().IsMatch(line)))
        {
            Console.WriteLine(line);
        }
    }

    private static void PrintActivities(string title, JsonNode[] endings, TimeSpan time, StandInHost host)
    {
        string outcomes = string.Join(", ", endings.Select(ending => (string?)ending["status"]));
        ILookup<string, double> activities = Took()
            .Matches(host.Log)
            .ToLookup(
                match => match.Groups["activity"].Value,
                match => double.Parse(match.Groups[1].Value, provider: null)
            );
        Header($"{title}: {outcomes} in {time.TotalSeconds:F0} s", "calls", "seconds in all", "slowest");
        foreach (IGrouping<string, double> activity in activities)
        {
            Row(activity.Key, $"{activity.Count()}", $"{activity.Sum():F0}", $"{activity.Max():F1}");
        }
    }

    [GeneratedRegex(@"(?<activity>\w+) took ([0-9.]+) s")]
    private static partial Regex Took();

    [GeneratedRegex("may be tried again|OutOfMemoryException")]
    private static partial Regex Fault();
}
