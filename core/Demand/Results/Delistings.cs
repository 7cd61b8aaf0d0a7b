using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Results;

/// <summary>
/// The products that stores have given up. A shop lets such a product run down on purpose, so the gaps of its last weeks
/// are no stock-outs. Its customers still went elsewhere, and the fit counts them as it does any others.
/// </summary>
internal sealed class Delistings
{
    private const int LongestRunDown = 56;

    private readonly ShelfDay[][] stores;

    /// <param name="stores">By slot, the store's days.</param>
    /// <param name="products">How many there are.</param>
    public Delistings(ShelfDay[][] stores, int products)
    {
        this.stores = stores;
        IsDiscontinued = [.. Enumerable.Range(0, products).Select(MostHaveDropped)];
    }

    /// <summary>By product, whether most of the stores that carried it no longer do.</summary>
    public bool[] IsDiscontinued { get; }

    /// <summary>Whether a store carried a product and does not any more. One that is out of a discontinued product has dropped it.</summary>
    public bool HasDropped(int slot, int product)
    {
        ShelfPeriod last = stores[slot][^1].Periods[^1];
        return (!last.IsListed(product) || (IsDiscontinued[product] && last.Misses(product)))
            && EverListed(slot, product);
    }

    /// <summary>
    /// The place among a store's days from which a product was being run down: the earliest from which it was missing on
    /// most days until its last. It lies beyond the days if the store still carries the product.
    /// </summary>
    public int RunDownFrom(int slot, int product)
    {
        ShelfDay[] days = stores[slot];
        if (!HasDropped(slot, product))
        {
            return days.Length;
        }

        int last = Array.FindLastIndex(days, day => day.Periods.Any(period => period.Offer.Has(product)));
        int from = last + 1;
        int balance = 0;
        for (int day = last; day >= 0 && days[last].Number - days[day].Number < LongestRunDown; day--)
        {
            bool misses = days[day].Periods.Any(period => period.Misses(product));
            balance += misses ? 1 : -1;
            from = misses && balance >= 0 ? day : from;
        }

        return from;
    }

    private bool EverListed(int slot, int product) =>
        Array.Exists(stores[slot], day => day.Periods[^1].IsListed(product));

    private bool MostHaveDropped(int product)
    {
        int[] carriers = [.. Enumerable.Range(0, stores.Length).Where(slot => EverListed(slot, product))];
        return 2 * carriers.Count(slot => !stores[slot][^1].Periods[^1].IsListed(product)) >= carriers.Length;
    }
}
