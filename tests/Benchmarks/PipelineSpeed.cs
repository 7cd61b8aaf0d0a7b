using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MarketDiscovery.Numerics;
using MarketDiscovery.Rig;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// The published app on Azurite, with the settings of host.json. All of its processes share the machine's cores.
/// </summary>
internal static partial class PipelineSpeed
{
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

    public static async Task SegmentsAsync()
    {
        Header(
            "200 stores, 8 products, 180 days",
            "workers",
            "seconds",
            "activities on each worker",
            "activity seconds a segment"
        );
        foreach ((int folds, int workers) in new[] { (0, 1), (5, 1), (5, 2) })
        {
            using LocalPipeline pipeline = await LocalPipeline.StartAsync();
            List<(StandInHost Host, PipelineClient Client)> instances = [];
            while (instances.Count < workers)
            {
                instances.Add(await pipeline.AddInstanceAsync(LocalPipeline.EventGridSettings()));
            }

            PipelineClient client = instances[0].Client;
            await client.DropAsync(
                "stores.parquet",
                SimulatedTables.Stores(Shop.MilkShelf, stores: 200, days: 180, Seeds.Stream(1)).ToParquet()
            );
            var clock = Stopwatch.StartNew();
            JsonNode status = await client.EndAsync(
                await client.StartAsync("stores.parquet", new { by = "store", folds }),
                seconds: 1200
            );
            double[][] activities =
            [
                .. instances.Select(instance =>
                    Took()
                        .Matches(instance.Host.Log)
                        .Select(match => double.Parse(match.Groups[1].Value, provider: null))
                        .ToArray()
                ),
            ];
            Row(
                $"{folds} folds: {status["status"]}",
                $"{workers}",
                $"{clock.Elapsed.TotalSeconds:F0}",
                string.Join(" + ", activities.Select(times => times.Length)),
                $"{activities.Sum(times => times.Sum()) / 200:F2}"
            );
        }
    }

    [GeneratedRegex(@"took ([0-9.]+) s")]
    private static partial Regex Took();
}
