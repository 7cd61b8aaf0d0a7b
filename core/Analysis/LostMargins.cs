using MarketDiscovery.Demand.Results;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Analysis;

/// <summary>Lost sales in money: each unit at its margin of the time. A figure is null where no cost or no price is known.</summary>
internal sealed class LostMargins(Panel panel, StoreBooks[] books)
{
    private readonly bool areKnown = books.Any(store => store.Costs.Any(double.IsFinite));

    public double? In(HistoryPeriod period, int product)
    {
        OfferPrices? prices = areKnown && period.Periods.Count > 0 ? period.Periods[^1].Offer.OfferPrices : null;
        double margin = books[period.Store]
            .MarginOn(period.Day?.Number ?? 0, product, prices, panel.PriceFactor(period.Store, product));
        return double.IsNaN(margin) ? null : margin * period.Lost(product);
    }

    /// <summary>By product, over some periods.</summary>
    public double?[] Over(IEnumerable<HistoryPeriod> periods)
    {
        double?[] sums = new double?[panel.NoPurchase];
        foreach (HistoryPeriod period in areKnown ? periods : [])
        {
            for (int product = 0; product < sums.Length; product++)
            {
                sums[product] = In(period, product) is { } margin ? margin + (sums[product] ?? 0) : sums[product];
            }
        }

        return sums;
    }

    public static double? Total(IEnumerable<double?> margins) =>
        margins.Any(margin => margin is not null) ? margins.Sum() : null;
}
