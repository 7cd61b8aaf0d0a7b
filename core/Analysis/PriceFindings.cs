using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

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
    /// <summary>A price below this part of the usual one is a promotion.</summary>
    private const double Promoted = 0.95;

    public static PriceFindings Of(Panel shelf, IReadOnlyList<DrawnDay> days, ArrivalModel forecast, double dispersion)
    {
        Tally[] tallies = [.. shelf.Products.Select(_ => new Tally(shelf.NoPurchase + 1))];
        foreach (DrawnDay drawn in days)
        {
            double[] traffic = forecast.TrafficGivenSales(shelf.Calendar, drawn);
            foreach ((int index, ShelfPeriod period) in drawn.Day.Periods.Index())
            {
                foreach (int product in period.Offer)
                {
                    tallies[product]
                        .Add(forecast, product, period, drawn.Stretches[index], drawn.Weight, traffic[index]);
                }
            }
        }

        IEnumerable<PromotionEffect> EffectsOf(Tally tally, int product) =>
            from source in Enumerable.Range(0, shelf.NoPurchase + 1)
            where source != product && tally.Baseline > 0
            select new PromotionEffect(
                shelf.Products[product],
                shelf.Products.ElementAtOrDefault(source),
                0 - tally.Change[source],
                tally.Change[product] / tally.Baseline
            );

        return new PriceFindings(
            ElasticitiesOf(shelf, forecast.Choices),
            [.. tallies.SelectMany(EffectsOf)],
            [.. shelf.Products.Where((_, product) => tallies[product].IsContrary(dispersion))]
        );
    }

    /// <summary>
    /// Types change at their limits only, so a slope at one price would say little. This is the change over the range
    /// that was seen, from the lowest price to the highest, but no further than a third from the usual one.
    /// </summary>
    private static Elasticity[] ElasticitiesOf(Panel shelf, ChoiceModel forecast)
    {
        const double Furthest = 1.5;
        Tariff tariff = shelf.Tariff!;
        double?[] OfPrice(int priced)
        {
            double low = Math.Max(tariff.Lowest[priced * tariff.Width], tariff.UsualPrice(priced) / Furthest);
            double high = Math.Min(tariff.Highest[priced * tariff.Width], tariff.UsualPrice(priced) * Furthest);
            double[] At(double price) =>
                forecast.Probabilities(
                    OfferSet.Everything(shelf.NoPurchase) with
                    {
                        Conditions = tariff.UsualConditions.WithPrice(priced, price),
                    }
                );

            return
            [
                .. At(high)
                    .Zip(At(low), (dear, cheap) =>
                        high > low ? Math.Log(dear / cheap) / Math.Log(high / low) : (double?)null
                    ),
            ];
        }

        double?[][] byPrice = [.. Enumerable.Range(0, shelf.NoPurchase).Select(OfPrice)];
        return
        [
            .. shelf.Products.SelectMany(
                (name, product) =>
                    shelf.Products.Select((other, priced) => new Elasticity(name, other, byPrice[priced][product]))
            ),
        ];
    }

    /// <summary>One product's periods, against what they would have sold at its usual price and features.</summary>
    private sealed class Tally(int outcomes)
    {
        // In the periods below the usual price, and in the others.
        private readonly double[] sold = new double[2];
        private readonly double[] usual = new double[2];

        public double Baseline { get; private set; }

        public double[] Change { get; } = new double[outcomes];

        public void Add(
            ArrivalModel forecast,
            int product,
            ShelfPeriod period,
            Stretch[] stretches,
            double weight,
            double traffic
        )
        {
            Conditions prices = period.Offer.Conditions!;
            Conditions plain = prices.WithUsual(product);
            double[] without = forecast.MeanRates([
                .. stretches.Select(stretch => stretch with { Offer = stretch.Offer with { Conditions = plain } }),
            ]);
            int side = prices.Price(product) < plain.Price(product) ? 0 : 1;
            sold[side] += weight * period.Sold(product);
            usual[side] += weight * traffic * without[product];
            if (prices.Price(product) < Promoted * plain.Price(product))
            {
                Baseline += weight * traffic * without[product];
                Vectors.AddScaled(Change, forecast.MeanRates(stretches), weight * traffic);
                Vectors.AddScaled(Change, without, -weight * traffic);
            }
        }

        public bool IsContrary(double dispersion)
        {
            const double StandardErrors = 3;
            double share = usual[0] / usual.Sum();
            return (share * sold.Sum()) - sold[0]
                > StandardErrors * Math.Sqrt(dispersion * sold.Sum() * share * (1 - share));
        }
    }
}
