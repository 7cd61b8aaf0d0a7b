using MarketDiscovery.Domain;

namespace MarketDiscovery.Estimation;

/// <summary>A part of a period with one offer set.</summary>
/// <param name="Offer">What was on offer.</param>
/// <param name="Share">Its share of the period's traffic.</param>
/// <param name="SellsOut">The product whose last sale ends it, if any.</param>
internal readonly record struct Stretch(OfferSet Offer, double Share, int? SellsOut);

/// <summary>A day with one guess at when its products sold out. A day's draws share its weight.</summary>
/// <param name="Day">The day.</param>
/// <param name="Weight">This draw's part of its weight.</param>
/// <param name="Stretches">For each of its periods, the offer sets in order.</param>
internal sealed record DrawnDay(ShelfDay Day, double Weight, IReadOnlyList<Stretch[]> Stretches)
{
    /// <param name="period">A period.</param>
    /// <param name="ends">For each product, the share of the period's traffic after which it was gone.</param>
    public static Stretch[] Cut(ShelfPeriod period, double[] ends)
    {
        List<Stretch> stretches = new(period.SoldOut.Length + 1);
        OfferSet offer = period.Offer;
        double start = 0;
        foreach (int product in period.SoldOut.OrderBy(product => ends[product]))
        {
            stretches.Add(new Stretch(offer, ends[product] - start, product));
            offer = offer.Without(product);
            start = ends[product];
        }

        return [.. stretches, new Stretch(offer, 1 - start, SellsOut: null)];
    }
}
