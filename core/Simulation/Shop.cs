using MarketDiscovery.Domain;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Simulation;

/// <summary>A day in a shop: what was in stock, and how many of each type came.</summary>
internal sealed record ShopDay(OfferSet InStock, int[] VisitorsByType);

/// <summary>A shop with Poisson visits, whose products are each out of stock on some days.</summary>
internal sealed record Shop(
    IReadOnlyList<string> Products,
    TypesModel Customers,
    double VisitsADay,
    IReadOnlyList<double> StockOutChances
)
{
    /// <summary>The sample: the milk shelf of an invented corner shop.</summary>
    public static Shop MilkShelf { get; } =
        new(
            [
                "Almond drink",
                "Lactose-free milk",
                "Oat drink",
                "Organic whole milk",
                "Semi-skimmed milk",
                "Skimmed milk",
                "Soy drink",
                "Whole milk",
            ],
            new TypesModel(
                8,
                [
                    (new Ranking([4, 7, 5]), 0.27),
                    (new Ranking([7, 3, 4]), 0.19),
                    (new Ranking([2, 6, 0]), 0.14),
                    (new Ranking([5, 4]), 0.11),
                    (new Ranking([3]), 0.09),
                    (new Ranking([1, 2]), 0.08),
                    (new Ranking([0, 2]), 0.07),
                    (new Ranking([6]), 0.05),
                ]
            ),
            VisitsADay: 90,
            StockOutChances: [0.2, 0.15, 0.3, 0.3, 0.15, 0.15, 0.2, 0.2]
        );

    public IEnumerable<ShopDay> Days(int count, Random random)
    {
        for (int day = 0; day < count; day++)
        {
            OfferSet inStock = OfferSet.Of(
                Enumerable.Range(0, Products.Count).Where(product => random.NextDouble() >= StockOutChances[product]),
                Products.Count
            );
            yield return new ShopDay(
                inStock,
                [.. Customers.Types.Select(type => Poisson.Sample(random, VisitsADay * type.Probability))]
            );
        }
    }

    /// <summary>The units of each product, and last the visitors who left.</summary>
    public int[] Outcomes(ShopDay day)
    {
        int[] outcomes = new int[Products.Count + 1];
        foreach ((int type, int visitors) in day.VisitorsByType.Index())
        {
            outcomes[Customers.Types[type].Ranking.Choose(day.InStock, Products.Count)] += visitors;
        }

        return outcomes;
    }
}
