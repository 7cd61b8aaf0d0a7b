using MarketDiscovery.Analysis;
using MarketDiscovery.Formats.Output;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Numerics;
using MarketDiscovery.Reading;
using MarketDiscovery.Runs;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Distributions;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>Pooled fits of simulated chains, against what their customers did.</summary>
internal static class ChainQuality
{
    private const int Chains = 20;
    private const int FirstSeed = 200_000;

    /// <summary>30 stores and 16 products, each of which sells about a unit a day, with every trait.</summary>
    public static void LostSales()
    {
        Header(
            $"{Chains} chains",
            "mean error",
            "bias",
            "worst",
            "by store",
            "range holds",
            "sent to the wrong place",
            "wrong records found",
            "of those named, right"
        );
        Outcome[] all = OverSeeds(Chains, seed => Judge(FirstSeed + seed));
        Row(
            "every trait",
            $"{all.Average(chain => Math.Abs(chain.Error)):0%}",
            $"{all.Average(chain => chain.Error):+0%;-0%}",
            $"{all.Select(chain => chain.Error).MaxBy(Math.Abs):+0%;-0%}",
            $"{all.Average(chain => chain.ByStore):0%}",
            $"{all.Count(chain => chain.Holds)}",
            $"{all.Average(chain => chain.Misplaced):0%}",
            $"{all.Average(chain => chain.Found):0%}",
            $"{all.Average(chain => chain.Right):0%}"
        );
    }

    /// <summary>40 stores that each list four in five of 20 products, with 25 buyers a day.</summary>
    public static void Range()
    {
        Header(
            "products that a store does not carry",
            "error of expectedSales",
            "of incrementalSales, over those sales"
        );
        foreach (int seed in Enumerable.Range(FirstSeed, 3))
        {
            (Chain chain, ChainStore[] stores, ShopDay[][] days) = Draw(
                seed,
                products: 20,
                stores: 40,
                buyers: 25,
                Traits.Ranges
            );
            double traffic = Enumerable.Range(0, chain.Days).Average(chain.Traffic);
            (double Sales, double Incremental) Truth(RangeOption option)
            {
                ChainStore store = stores[int.Parse(option.Store, provider: null) - 1];
                int product = chain.Shop.Products.ToList().IndexOf(option.Product);
                double[] with = store.UsualSales(other => other == product || store.IsListed(other, 0), day: 0);
                return (
                    traffic * with[product],
                    traffic * (with.Sum() - store.UsualSales(other => store.IsListed(other, 0), day: 0).Sum())
                );
            }

            RangeOption[] lacking = [.. Fit(chain, days).Shelf!.Chain!.Range.Where(option => !option.Carried)];
            double sales = lacking.Sum(option => Truth(option).Sales);
            Row(
                $"chain {seed - FirstSeed + 1}",
                $"{lacking.Sum(option => Math.Abs(option.ExpectedSales - Truth(option).Sales)) / sales:0%}",
                $"{lacking.Sum(option => Math.Abs(option.IncrementalSales - Truth(option).Incremental)) / sales:0%}"
            );
        }
    }

    /// <summary>Shops with so much stock that they never run out, read from their sales alone.</summary>
    public static void NeverOut()
    {
        const int Shops = 12;
        const double AmpleCover = 60;
        Header("sales alone", "lost sales claimed, over the sales: mean", "worst");
        foreach (bool isTimed in new[] { false, true })
        {
            double[] claimed = OverSeeds(Shops, seed =>
            {
                Random random = Seeds.Stream(FirstSeed + seed);
                Shop shop = Shop.WithManyTastes(products: 10, 0.5, random) with
                {
                    VisitsADay = 10 * Math.Pow(100, random.NextDouble()),
                };
                Traits traits =
                    (Traits)random.Next((int)Traits.All + 1) & ~(Traits.WrongRecords | Traits.SupplierFailures);
                ShopDay[] days =
                [
                    .. new Chain(shop, traits, World.DaysInYear / 2, seed) { Cover = AmpleCover }
                        .Store(1)
                        .Trade(),
                ];
                OutputTable table = isTimed
                    ? SimulatedTables.Events(shop, [days])
                    : SimulatedTables.Sales(shop, [days], censored: true);
                Findings findings = Analyse(
                    table.ToParquet(),
                    new FitOptions { Availability = Availability.Inferred, Folds = 0 }
                ).Findings;
                return findings.LostSales / findings.Data.Sales;
            });
            Row(isTimed ? "till lines" : "by day", $"{claimed.Average():0.00%}", $"{claimed.Max():0.00%}");
        }
    }

    private static (Chain Chain, ChainStore[] Stores, ShopDay[][] Days) Draw(
        int seed,
        int products,
        int stores,
        double buyers,
        Traits traits
    )
    {
        Random random = Seeds.Stream(seed);
        Shop shop = Shop.WithManyTastes(products, ContinuousUniform.Sample(random, 0.2, 0.9), random) with
        {
            VisitsADay = buyers / (1 - Shop.NeverBuyers),
        };
        var chain = new Chain(shop, traits, World.DaysInYear, seed)
        {
            StoresDiffer = true,
            Cover = ContinuousUniform.Sample(random, 2.8, 4),
        };
        ChainStore[] all = [.. Enumerable.Range(1, stores).Select(chain.Store)];
        return (chain, all, Array.ConvertAll(all, store => store.Trade().ToArray()));
    }

    private static Findings Fit(Chain chain, ShopDay[][] days)
    {
        static Input InMemory(OutputTable table) =>
            new("table", [new InputFile("table", () => new MemoryStream(table.ToParquet()))]);
        var options = new FitOptions
        {
            Store = "store",
            Attributes = "products",
            Folds = 0,
            MaxNewTypes = 0,
        };
        Input input = InMemory(SimulatedTables.Sales(chain.Shop, days, censored: true)) with
        {
            Beside = _ => InMemory(SimulatedTables.Attributes(chain)),
        };
        return new LocalRun(options).Fit(Ingestion.Read(input, options)[0], input.Name).Findings;
    }

    private static Outcome Judge(int seed)
    {
        (Chain chain, _, ShopDay[][] days) = Draw(seed, products: 16, stores: 30, buyers: 12, Traits.All);
        Findings findings = Fit(chain, days);
        double[] lost = Array.ConvertAll(days, store => (double)store.Sum(day => day.LostInAll));
        double byStore = findings.Shelf!.Chain!.Stores.Sum(store =>
            Math.Abs(store.LostSales - lost[int.Parse(store.Store, provider: null) - 1])
        );
        Interval range = findings.Intervals!.LostSales;

        var truth = new SubstitutionMatrix(chain.Shop.Customers, findings.Data with { Products = chain.Shop.Products });
        Dictionary<(string, string?), double> shares = truth
            .Rows()
            .ToDictionary(row => (row.Product, row.Substitute), row => row.Share);
        Dictionary<string, double> sales = findings.Demand.ToDictionary(
            product => product.Product,
            product => product.UnitsSold
        );
        double misplaced =
            findings
                .Substitution.Rows()
                .Sum(row => sales[row.Product] * Math.Abs(row.Share - shares[(row.Product, row.Substitute)])) / 2;

        HashSet<(string?, string, DateOnly)> hidden =
        [
            .. days.SelectMany(
                (store, number) =>
                    store.SelectMany(day =>
                        day.Hidden.Select(product => ((string?)$"{number + 1}", chain.Shop.Products[product], day.Date))
                    )
            ),
        ];
        (string?, string, DateOnly)[] named =
        [
            .. findings.Shelf.EmptyShelves.SelectMany(spell =>
                DatesOf(spell).Select(date => (spell.Store, spell.Product, date))
            ),
        ];
        double right = named.Count(hidden.Contains);
        return new Outcome(
            (findings.LostSales / lost.Sum()) - 1,
            byStore / lost.Sum(),
            range.Low <= lost.Sum() && lost.Sum() <= range.High,
            misplaced / findings.Data.Sales,
            right / hidden.Count,
            right / named.Length
        );
    }

    private static IEnumerable<DateOnly> DatesOf(EmptyShelf spell)
    {
        int first = DateOnly.Parse(spell.From, provider: null).DayNumber;
        return Enumerable
            .Range(first, DateOnly.Parse(spell.To, provider: null).DayNumber - first + 1)
            .Select(DateOnly.FromDayNumber);
    }

    private sealed record Outcome(
        double Error,
        double ByStore,
        bool Holds,
        double Misplaced,
        double Found,
        double Right
    );
}
