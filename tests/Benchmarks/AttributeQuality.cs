using System.Globalization;
using MarketDiscovery.Numerics;
using MarketDiscovery.Rig;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>What the products' attributes add: to a new product's sales, and to the second choices of single customers.</summary>
internal static class AttributeQuality
{
    private const int Days = 56;

    /// <summary>Each of some products is left out of a chain in turn, and then predicted as new.</summary>
    public static void NewProducts()
    {
        const int ProductsEach = 3;
        Launch[] launches =
        [
            .. OverSeeds(WorldCount(20), seed =>
                    Enumerable
                        .Range(0, ProductsEach)
                        .SelectMany(turn => Launches(WorldSeed(600_000 + seed), turn))
                        .ToArray()
                )
                .SelectMany(own => own),
        ];
        double Error(Func<Launch, double> predict) =>
            launches.Sum(launch => Math.Abs(predict(launch) - launch.Sales)) / launches.Sum(launch => launch.Sales);
        double Holds(Func<Launch, (double Truth, (double Low, double High) Range)> figure) =>
            launches.Select(figure).Average(own => own.Range.Low <= own.Truth && own.Truth <= own.Range.High ? 1.0 : 0);

        Header(
            "products in stores",
            "error of the sales",
            "of the average product",
            "their range holds",
            "that of the incremental sales"
        );
        Row(
            $"{launches.Length}",
            $"{Error(launch => launch.Predicted.ExpectedSales):0.0%}",
            $"{Error(launch => launch.Average):0.0%}",
            $"{Holds(launch => (launch.Sales, launch.Predicted.ExpectedSalesRange)):0%}",
            $"{Holds(launch => (launch.Increment, launch.Predicted.IncrementalSalesRange)):0%}"
        );
    }

    public static void Books()
    {
        string[][] table =
        [
            .. File.ReadLines(Checkout.Data("choices/books-second.csv")).Select(line => line.Split(',')),
        ];
        double Rmse(FitOptions options)
        {
            MarketModel model = MarketFit.Run(Checkout.Data("choices/books.parquet"), options).Model;
            double[] SecondChoices(string first)
            {
                string[] books = table[0][1..];
                Dictionary<string, double> ChancesAmong(IEnumerable<string> offer) =>
                    model
                        .Predict(offer)
                        .SkipLast(1)
                        .ToDictionary(choice => choice.Product!, choice => choice.Probability);
                (Dictionary<string, double> with, Dictionary<string, double> without) = (
                    ChancesAmong(books),
                    ChancesAmong(books.Except([first]))
                );
                return Array.ConvertAll(books, book => book == first ? 0 : (without[book] - with[book]) / with[first]);
            }

            return table[1..]
                .SelectMany(row =>
                    SecondChoices(row[0])
                        .Zip(row[1..], (share, cell) => share - double.Parse(cell, CultureInfo.InvariantCulture))
                )
                .RootMeanSquare();
        }

        var plain = new FitOptions
        {
            Prices = true,
            Features = ["position"],
            Seed = WorldSeed(0),
        };
        FitOptions described = plain with { Attributes = Checkout.Data("choices/books-products.csv") };
        Header("RMSE of the second choices", "without attributes", "with them");
        Row("books", $"{Rmse(plain):F3}", $"{Rmse(described):F3}");
    }

    private static IEnumerable<Launch> Launches(int seed, int turn)
    {
        const int Stores = 3;
        Random random = Seeds.Stream(seed);
        Shop shop = Shop.WithManyTastes(random.Next(12, 31), 0.2 + (0.4 * random.NextDouble()), random) with
        {
            VisitsADay = 100,
        };
        int added = turn * shop.Products.Count / 3;
        var chain = new Chain(shop, Traits.Noise, Days, seed) { StoresDiffer = true, Withheld = added };
        ChainStore[] stores = [.. Enumerable.Range(1, Stores).Select(chain.Store)];
        var options = new FitOptions
        {
            Store = "store",
            Attributes = "products",
            NewProducts = [shop.Products[added]],
            Backtest = 0,
            MaxNewTypes = 0,
        };
        byte[] sales = SimulatedTables
            .Sales(shop, [.. stores.Select(store => store.Trade())], censored: true)
            .ToParquet();
        IReadOnlyList<RangeOption> range = Analyse(
            sales,
            options,
            SimulatedTables.Attributes(chain).ToParquet()
        ).Findings.Shelf!.Range.Options;

        double traffic = Enumerable.Range(0, Days).Average(chain.Traffic);
        return range
            .GroupBy(option => option.Store)
            .Zip(stores, (own, store) =>
            {
                double[] with = store.UsualSales(_ => true, day: 0);
                double without = store.UsualSales(product => product != added, day: 0).Sum();
                return new Launch(
                    own.Last(),
                    own.SkipLast(1).Average(option => option.ExpectedSales),
                    traffic * with[added],
                    traffic * (with.Sum() - without)
                );
            });
    }

    private sealed record Launch(RangeOption Predicted, double Average, double Sales, double Increment);
}
