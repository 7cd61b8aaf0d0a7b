using MarketDiscovery.Domain;

namespace MarketDiscovery.Reading.Prices;

/// <summary>
/// Puts each store's prices into the chain's terms, product by product. What a price does is then learnt from its
/// changes within a store, and a dearer zone or another currency is no sign of fewer customers.
/// </summary>
internal static class StorePrices
{
    // A store whose prices are beyond this factor from the chain's has another currency, or counts in cents.
    private const double WidestZone = 2;

    public static Panel InChainsTerms(Panel panel, int width)
    {
        if (panel.Stores.Count == 1)
        {
            return panel;
        }

        double[][] usual = Array.ConvertAll(panel.DaysOfStores(), days =>
            UsualPrices([.. panel.Days.Take(days)], panel.NoPurchase, width)
        );
        double[] ofChain = [.. panel.Products.Select((_, product) => Median(usual.Select(store => store[product])))];
        double[][] factors = Array.ConvertAll(usual, store => FactorsOf(store, ofChain));

        ShelfPeriod Converted(ShelfPeriod period, double[] own)
        {
            double[] values = period.Offer.OfferPrices!.Values.ToArray();
            for (int product = 0; product < own.Length; product++)
            {
                values[product * width] /= own[product];
            }

            return period with
            {
                Offer = period.Offer with { OfferPrices = new OfferPrices(values) },
            };
        }

        return panel with
        {
            PriceFactors = factors,
            Days =
            [
                .. panel.Days.Select(day =>
                    day with
                    {
                        Periods = [.. day.Periods.Select(period => Converted(period, factors[day.Store]))],
                    }
                ),
            ],
        };
    }

    public static IEnumerable<string> Warnings(Panel panel)
    {
        string[] foreign =
        [
            .. panel.Stores.Where(
                (_, store) =>
                    panel.PriceFactors.Count > 0
                    && Median(panel.PriceFactors[store]) is > WidestZone or < 1 / WidestZone
            ),
        ];
        if (foreign.Length > 0)
        {
            yield return $"The prices in {Wording.List(foreign)} are over twice or under half those of the other stores. Each store is judged "
                + "by its own prices, but sums of money add them up as they stand. If the currencies differ, convert them.";
        }
    }

    /// <summary>A product that a store never priced gets the factor that is usual there.</summary>
    private static double[] FactorsOf(double[] store, double[] chain)
    {
        double[] ratios = [.. store.Zip(chain, (own, common) => own / common)];
        double typical = Median(ratios) is > 0 and var median ? median : 1;
        return Array.ConvertAll(ratios, ratio => ratio > 0 ? ratio : typical);
    }

    private static double[] UsualPrices(ShelfDay[] days, int products, int width)
    {
        OfferSet[] offers = [.. days.SelectMany(day => day.Periods).Select(period => period.Offer)];
        double UsualPrice(int product) =>
            Median(
                offers.Where(offer => offer.Has(product)).Select(offer => offer.OfferPrices!.Values[product * width])
            );

        return [.. Enumerable.Range(0, products).Select(UsualPrice)];
    }

    /// <summary>The higher of two middle values, so that it is one that was seen. NaN if there is none.</summary>
    private static double Median(IEnumerable<double> values)
    {
        double[] known = [.. values.Where(value => !double.IsNaN(value)).Order()];
        return known.Length > 0 ? known[known.Length / 2] : double.NaN;
    }
}
