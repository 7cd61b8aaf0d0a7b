using MarketDiscovery.Formats.Output;
using MarketDiscovery.Numerics;
using MarketDiscovery.Rig;
using MarketDiscovery.Simulation;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>Whole runs on shelves, with the default folds, each in a fresh process.</summary>
internal static class ShelfSpeed
{
    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        Header("layout", "products", "days", "seconds", "peak memory");
        (bool Events, int Products, int Days)[] cases =
        [
            (true, 8, 364),
            (false, 8, 364),
            (true, 8, 3_640),
            (false, 8, 3_640),
            (true, 40, 364),
            (false, 40, 364),
        ];
        foreach ((bool events, int products, int days) in cases)
        {
            Random random = Seeds.Stream(1);
            Shop shop = Shop.Draw(products, products * 7 / 4, longestRanking: 4, random) with
            {
                VisitsADay = 15 * products,
            };
            IEnumerable<ShopDay>[] trade = [shop.Days(days, random)];
            OutputTable table = events
                ? SimulatedTables.Events(shop, trade)
                : SimulatedTables.Sales(shop, trade, censored: true);
            Cost cost = await FreshProcess.MeasureAsync(
                "with-folds",
                scratch.Write("shelf.parquet", table.ToParquet())
            );
            Row(
                events ? "events" : "daily, closing stock",
                $"{products}",
                $"{days:N0}",
                $"{cost.Seconds:F1}",
                $"{cost.PeakMegabytes:F0} MB"
            );
        }
    }
}
