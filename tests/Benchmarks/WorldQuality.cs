using MarketDiscovery.Analysis;
using MarketDiscovery.Simulation;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>One store's lost sales, over worlds that each have their own size, tastes, stock and traits.</summary>
internal static class WorldQuality
{
    private const int FirstSeed = 100_000;

    private static readonly (double, double) Quiet = (3, 30);
    private static readonly (double, double) Usual = (100, 500);
    private static readonly (double, double) Busy = (1_000, 3_000);
    private static readonly (double, double) Any = (100, 3_000);
    private static readonly (int, int) Middling = (16, 30);
    private static readonly (int, int) Wide = (25, 40);
    private static readonly (double, double) FewLeave = (1 / 7.0, 0.5);

    private static readonly Corner[] Corners =
    [
        new("daily stock, many tastes, no traits", ManyTastes: true, Usual, Traits.None, Record.Daily),
        new("daily stock, many tastes, every trait", ManyTastes: true, Usual, Traits.All, Record.Daily),
        new("daily stock, busy, many tastes, any traits", ManyTastes: true, Busy, Traits: null, Record.Daily),
        new("daily stock, busy, few rankings", ManyTastes: false, Busy, Traits.None, Record.Daily),
        new("with visits, many tastes, any traits", ManyTastes: true, Any, Traits: null, Record.Visits),
        new("daily stock, few rankings", ManyTastes: false, Usual, Traits.None, Record.Daily),
        new("with visits, few rankings", ManyTastes: false, Usual, Traits.None, Record.Visits),
        new("events, few rankings", ManyTastes: false, Usual, Traits.None, Record.Events),
        new("daily stock, 3 to 30 buyers a day, any traits", ManyTastes: true, Quiet, Traits: null, Record.Daily),
        new("daily stock, wide, many tastes, any traits", ManyTastes: true, Usual, Traits: null, Record.Daily)
        {
            Products = Wide,
        },
        new("daily stock, wide, few rankings", ManyTastes: false, Usual, Traits.None, Record.Daily) { Products = Wide },
        new("known offers, few rankings", ManyTastes: false, Any, Traits.None, Record.Daily)
        {
            Products = Middling,
            KnownOffers = true,
        },
        new("known offers, many tastes, few leave", ManyTastes: true, Any, Traits.None, Record.Daily)
        {
            Products = Middling,
            Leaving = FewLeave,
            KnownOffers = true,
        },
        new("daily stock, 30 products, many tastes, few leave", ManyTastes: true, Usual, Traits.None, Record.Daily)
        {
            Products = (30, 30),
            Leaving = FewLeave,
        },
        new(
            "store's sales, 30 products, many tastes, few leave",
            ManyTastes: true,
            Usual,
            Traits.None,
            Record.StoreSales
        )
        {
            Products = (30, 30),
            Leaving = FewLeave,
        },
    ];

    public static void Run()
    {
        int worlds = WorldCount(14);
        Header([
            $"{worlds} worlds each",
            .. Verdict.Columns,
            "a product's range holds",
            "error of the share who leave",
        ]);
        foreach ((int index, Corner corner) in Corners.Index().Where(corner => IsWanted(corner.Item.Name)))
        {
            Outcome[] all = OverSeeds(worlds, seed => Judge(corner, WorldSeed(FirstSeed + (100 * index) + seed)));
            Row([
                corner.Name,
                .. Verdict.Summary(Array.ConvertAll(all, world => world.Verdict)),
                $"{all.Average(world => world.ProductsHeld):0%}",
                $"{all.Average(world => world.LeavingError):F2}",
            ]);
        }
    }

    private static Outcome Judge(Corner corner, int seed)
    {
        var world = World.Draw(seed, corner);
        Findings findings = Analyse(world.Table(corner.Record, seed), new FitOptions()).Findings;
        double? LeavingError(ProductDemand product, int number) =>
            world.ShareWhoLeave(product.Product) is { } truth
                ? Math.Abs(findings.Substitution.From(number)[^1] - truth)
                : null;

        return new Outcome(
            Verdict.Of(findings, world.Lost, world.Missed),
            findings
                .Demand.Zip(findings.Intervals!.Products)
                .Average(pair => Verdict.Has(pair.Second.LostSales, world.LostFor(pair.First.Product)) ? 1 : 0),
            findings.Demand.Select(LeavingError).Average()!.Value
        );
    }

    private sealed record Outcome(Verdict Verdict, double ProductsHeld, double LeavingError);
}
