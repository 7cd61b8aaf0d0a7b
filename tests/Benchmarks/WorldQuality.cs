using MarketDiscovery.Analysis;
using MarketDiscovery.Demand;
using MarketDiscovery.Simulation;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>One store's lost sales, over worlds that each have their own size, tastes, stock and traits.</summary>
internal static class WorldQuality
{
    private const int WorldsInCorner = 14;

    // The method's settings were chosen on worlds with lower seeds.
    private const int FirstSeed = 100_000;

    private static readonly (double, double) Quiet = (3, 30);
    private static readonly (double, double) Usual = (100, 500);
    private static readonly (double, double) Busy = (1_000, 3_000);

    private static readonly Corner[] Corners =
    [
        new("daily stock, many tastes, no traits", ManyTastes: true, Usual, Traits.None, Record.Daily),
        new("daily stock, many tastes, every trait", ManyTastes: true, Usual, Traits.All, Record.Daily),
        new("daily stock, busy, many tastes, any traits", ManyTastes: true, Busy, Traits: null, Record.Daily),
        new("daily stock, busy, few rankings", ManyTastes: false, Busy, Traits.None, Record.Daily),
        new("with visits, many tastes, any traits", ManyTastes: true, (100, 3_000), Traits: null, Record.Visits),
        new("daily stock, few rankings", ManyTastes: false, Usual, Traits.None, Record.Daily),
        new("with visits, few rankings", ManyTastes: false, Usual, Traits.None, Record.Visits),
        new("events, few rankings", ManyTastes: false, Usual, Traits.None, Record.Events),
        new("daily stock, 3 to 30 buyers a day, any traits", ManyTastes: true, Quiet, Traits: null, Record.Daily),
        new(
            "daily stock, wide, many tastes, any traits",
            ManyTastes: true,
            Usual,
            Traits: null,
            Record.Daily,
            IsWide: true
        ),
        new("daily stock, wide, few rankings", ManyTastes: false, Usual, Traits.None, Record.Daily, IsWide: true),
    ];

    public static void Run()
    {
        Header(
            $"{WorldsInCorner} worlds each",
            "mean error",
            "bias",
            "worst",
            "range holds",
            "a product's holds",
            "high / low",
            "error of the share who leave",
            "cannot tell",
            "converged"
        );
        foreach ((int index, Corner corner) in Corners.Index())
        {
            Outcome[] all = OverSeeds(WorldsInCorner, seed => Judge(corner, FirstSeed + (100 * index) + seed));
            Row(
                corner.Name,
                $"{all.Average(world => Math.Abs(world.Error)):0%}",
                $"{all.Average(world => world.Error):+0%;-0%}",
                $"{all.Select(world => world.Error).MaxBy(Math.Abs):+0%;-0%}",
                $"{all.Count(world => world.Holds)}",
                $"{all.Average(world => world.ProductsHeld):0%}",
                $"{all.Average(world => world.Width):F1}",
                $"{all.Average(world => world.LeavingError):F2}",
                $"{all.Count(world => world.CannotTell)}",
                $"{all.Count(world => world.Converged)}"
            );
        }
    }

    private static Outcome Judge(Corner corner, int seed)
    {
        var world = World.Draw(seed, corner.ManyTastes, corner.Buyers, corner.Traits, corner.IsWide);
        Findings findings = Analyse(world.Table(corner.Record).ToParquet(), new FitOptions()).Findings;
        Intervals ranges = findings.Intervals!;
        static bool Holds(Interval range, double truth) => range.Low <= truth && truth <= range.High;
        double? LeavingError(ProductDemand product, int number) =>
            world.ShareWhoLeave(product.Product) is { } truth
                ? Math.Abs(findings.Substitution.From(number)[^1] - truth)
                : null;
        return new Outcome(
            (findings.LostSales / world.Lost) - 1,
            Holds(ranges.LostSales, world.Lost),
            findings
                .Demand.Zip(ranges.Products)
                .Average(pair => Holds(pair.Second.LostSales, world.LostFor(pair.First.Product)) ? 1 : 0),
            ranges.LostSales.High / ranges.LostSales.Low,
            findings.Demand.Select(LeavingError).Average()!.Value,
            findings.CannotTellLostSales,
            findings.Shelf!.Ending == DemandEnding.Converged
        );
    }

    private sealed record Corner(
        string Name,
        bool ManyTastes,
        (double Fewest, double Most) Buyers,
        Traits? Traits,
        Record Record,
        bool IsWide = false
    );

    private sealed record Outcome(
        double Error,
        bool Holds,
        double ProductsHeld,
        double Width,
        double LeavingError,
        bool CannotTell,
        bool Converged
    );
}
