using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>Two prices of a product, between which its sales change in a step.</summary>
internal sealed record PriceStep(string Product, double Low, double High);

/// <summary>What is concluded about prices.</summary>
/// <param name="Elasticities">By the product that sells, and then by the one whose price moves.</param>
/// <param name="Promotions">By the promoted product, and then by source with the new sales last.</param>
/// <param name="Contrary">The products that clearly sold less when they were cheaper.</param>
internal sealed record PriceFindings(
    IReadOnlyList<Elasticity> Elasticities,
    IReadOnlyList<PromotionEffect> Promotions,
    IReadOnlyList<string> Contrary
)
{
    /// <summary>The prices whose effect comes mostly at one limit. An elasticity, which is a slope, misleads for them.</summary>
    public IReadOnlyList<PriceStep> Steps { get; private init; } = [];

    /// <summary>A price below this part of the usual one is a promotion.</summary>
    private const double Promoted = 0.95;

    /// <param name="data">Observations with prices.</param>
    /// <param name="forecast">What its customers would do at any prices.</param>
    /// <param name="sales">The real sales, for which a shelf's observations stand.</param>
    public static PriceFindings Of(Observations data, ArrivalModel forecast, double sales)
    {
        Tally[] tallies = [.. data.Products.Select(_ => new Tally(data.NoPurchase + 1))];
        foreach (IGrouping<OfferSet, Observation> met in data.Rows().GroupBy(row => row.Offer))
        {
            double customers = forecast.Arrivals * met.Sum(row => row.Count);
            foreach (int product in met.Key)
            {
                tallies[product]
                    .Add(
                        forecast.Choices,
                        product,
                        met.Key,
                        customers,
                        met.FirstOrDefault(row => row.Outcome == product).Count
                    );
            }
        }

        int[] outcomes = ProductOrder.ByName(data.Products).Of([.. Enumerable.Range(0, data.NoPurchase + 1)]);
        double salesForEach = sales / data.Purchases;
        IEnumerable<PromotionEffect> EffectsOf(Tally tally, int product) =>
            from source in outcomes
            where source != product && tally.Baseline > 0
            select new PromotionEffect(
                data.Products[product],
                data.Products.ElementAtOrDefault(source),
                0 - (salesForEach * tally.Change[source]),
                tally.Change[product] / tally.Baseline
            );

        return new PriceFindings(
            [
                .. ElasticitiesOf(data, forecast.Choices)
                    .OrderBy(row => row.Product, StringComparer.Ordinal)
                    .ThenBy(row => row.PriceOf, StringComparer.Ordinal),
            ],
            [.. outcomes[..^1].SelectMany(product => EffectsOf(tallies[product], product))],
            [.. data.Products.Where((_, product) => tallies[product].IsContrary())]
        )
        {
            Steps =
            [
                .. data.PriceLevels!.Limits.Select(limit => StepAt(limit, data, forecast.Choices)).OfType<PriceStep>(),
            ],
        };
    }

    /// <summary>
    /// Types change at their limits only, so a slope at one price would say little. This is the change over the range
    /// that was seen, from the lowest price to the highest, but no further than a third from the usual one.
    /// </summary>
    private static Elasticity[] ElasticitiesOf(Observations data, ChoiceModel forecast)
    {
        double?[] OfPrice(int priced)
        {
            (double low, double high) = RangeOf(priced, data.PriceLevels!);
            double[] At(double price) => ChoicesAt(priced, price, data.PriceLevels!, forecast);
            return
            [
                .. At(high)
                    .Zip(At(low), (dear, cheap) =>
                        high > low ? Math.Log(dear / cheap) / Math.Log(high / low) : (double?)null
                    ),
            ];
        }

        double?[][] byPrice = [.. Enumerable.Range(0, data.NoPurchase).Select(OfPrice)];
        return
        [
            .. data.Products.SelectMany(
                (name, product) =>
                    data.Products.Select((other, priced) => new Elasticity(name, other, byPrice[priced][product]))
            ),
        ];
    }

    private static (double Low, double High) RangeOf(int product, PriceLevels priceLevels)
    {
        // A clearance price far below the usual one would otherwise decide the figure.
        const double Furthest = 1.5;
        return (
            Math.Max(priceLevels.Lowest[product * priceLevels.Width], priceLevels.UsualPrice(product) / Furthest),
            Math.Min(priceLevels.Highest[product * priceLevels.Width], priceLevels.UsualPrice(product) * Furthest)
        );
    }

    private static double[] ChoicesAt(int product, double price, PriceLevels priceLevels, ChoiceModel forecast) =>
        forecast.Probabilities(
            OfferSet.Everything(priceLevels.Products) with
            {
                OfferPrices = priceLevels.UsualOfferPrices.WithPrice(product, price),
            }
        );

    /// <summary>
    /// Null unless the limit makes a quarter of the change over the whole range. Where only the prices at its two sides
    /// were seen, the data holds a step and no curve, whatever the forecast draws between them.
    /// </summary>
    private static PriceStep? StepAt(PriceLimit limit, Observations data, ChoiceModel forecast)
    {
        // With more than this at one point, the mean slope describes no price in the range.
        const double LeastPart = 0.25;
        const double Nearby = 1.03;
        double Sales(double price) => ChoicesAt(limit.Product, price, data.PriceLevels!, forecast)[limit.Product];
        (double low, double high) = RangeOf(limit.Product, data.PriceLevels!);
        double inAll = Math.Log(Sales(low) / Sales(high));
        double atLimit = Math.Log(Sales(Math.BitDecrement(limit.Under)) / Sales(limit.Under));
        bool isOnlyGap = limit.SeenBelow <= Nearby * low && high <= Nearby * limit.SeenAbove;
        return low < limit.Under && limit.Under <= high && atLimit > 0 && (atLimit >= LeastPart * inAll || isOnlyGap)
            ? new PriceStep(data.Products[limit.Product], low, high)
            : null;
    }

    /// <summary>One product's periods, against what they would have sold at its usual price and features.</summary>
    private sealed class Tally(int outcomes)
    {
        // In the periods below the usual price, and in the others.
        private readonly double[] sold = new double[2];
        private readonly double[] usual = new double[2];

        public double Baseline { get; private set; }

        public double[] Change { get; } = new double[outcomes];

        public void Add(ChoiceModel forecast, int product, OfferSet offer, double customers, double bought)
        {
            OfferPrices prices = offer.OfferPrices!;
            OfferPrices plain = prices.WithUsual(product);
            double[] without = forecast.Probabilities(offer with { OfferPrices = plain });
            int side = prices.Price(product) < plain.Price(product) ? 0 : 1;
            sold[side] += bought;
            usual[side] += customers * without[product];
            if (prices.Price(product) < Promoted * plain.Price(product))
            {
                Baseline += customers * without[product];
                Vectors.AddScaled(Change, forecast.Probabilities(offer), customers);
                Vectors.AddScaled(Change, without, -customers);
            }
        }

        public bool IsContrary()
        {
            // Every product is tested, so each test must be strict: 1 in 740 by chance.
            const double StandardErrors = 3;
            double share = usual[0] / usual.Sum();
            return (share * sold.Sum()) - sold[0] > StandardErrors * Math.Sqrt(sold.Sum() * share * (1 - share));
        }
    }
}
