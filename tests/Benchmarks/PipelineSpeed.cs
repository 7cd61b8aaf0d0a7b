using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MarketDiscovery.Documents;
using MarketDiscovery.Numerics;
using MarketDiscovery.Rig;
using MarketDiscovery.Runs;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// The published app on Azurite, with the settings of host.json. All of its processes share the machine's cores.
/// </summary>
internal static partial class PipelineSpeed
{
    private const int Stores = 1_000;
    private static readonly Shop ChainShop = Shop.Draw(products: 30, types: 52, longestRanking: 4, Seeds.Stream(1)) with
    {
        VisitsADay = 450,
    };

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

    /// <summary>One drop of a chain's category, in a worker whose heap is held below 2 GB.</summary>
    public static async Task ChainAsync()
    {
        byte[] table = ShelfSpeed.ChainTable(Stores);
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        var settings = new Dictionary<string, string>(LocalPipeline.EventGridSettings())
        {
            ["DOTNET_GCHeapHardLimit"] = "0x68000000",
        };
        (StandInHost host, PipelineClient client) = await pipeline.AddInstanceAsync(settings);
        await client.DropAsync("chain.parquet", table);
        string id = await client.StartAsync("chain.parquet", new { store = "store" });
        JsonNode status = await client.EndAsync(id, seconds: 3_600);
        Header($"{Stores:N0} stores, 364 days, 30 products: {status["status"]}", "calls", "seconds in all", "slowest");
        foreach (
            IGrouping<string, double> activity in Took()
                .Matches(host.Log)
                .GroupBy(
                    match => match.Groups["activity"].Value,
                    match => double.Parse(match.Groups[1].Value, provider: null)
                )
        )
        {
            Row(activity.Key, $"{activity.Count()}", $"{activity.Sum():F0}", $"{activity.Max():F1}");
        }
    }

    /// <summary>The largest of the tables that put all of a chain's stores together.</summary>
    public static async Task FlatHistoryAsync()
    {
        byte[] store = SimulatedTables
            .Sales(ChainShop, [ChainShop.Days(364, Seeds.Stream(1))], censored: true)
            .ToParquet();
        byte[] history = RenderedResult
            .OfModel(Analyse(store, new FitOptions { Folds = 0 }))
            .Files[ResultFiles.History]
            .ToBytes();
        IEnumerable<string> names = Enumerable.Range(1, Stores).Select(store => $"{store}");
        using var scratch = new Scratch();
        await using FileStream flat = File.Create(scratch.At("history.parquet"));
        var clock = Stopwatch.StartNew();
        await FlatTables.WriteAsync(flat, "history.parquet", "run", names, _ => Task.FromResult<byte[]?>(history));
        Header("stores", "seconds", "size");
        Row($"{Stores:N0}", $"{clock.Elapsed.TotalSeconds:F0}", $"{flat.Length / 1e6:F0} MB");
    }

    [GeneratedRegex(@"(?<activity>\w+) took ([0-9.]+) s")]
    private static partial Regex Took();
}
