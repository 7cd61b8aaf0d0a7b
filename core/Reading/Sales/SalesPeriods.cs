using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;
using MarketDiscovery.Reading.Stock;

namespace MarketDiscovery.Reading.Sales;

/// <summary>Turns a store's tallies into the periods of a panel.</summary>
/// <param name="sales">The table.</param>
/// <param name="products">One segment's products.</param>
/// <param name="hasVisits">Whether those who left are kept.</param>
internal sealed class SalesPeriods(SalesRows sales, ShelfProducts products, bool hasVisits)
{
    private readonly List<int> soldOut = [];
    private readonly List<OutcomeCount> outcomes = [];
    private readonly List<KnownGap> gaps = [];

    /// <summary>For the periods in which some product has no row, the products that have one.</summary>
    public Dictionary<(string Store, int Label), OfferSet> Incomplete { get; } = [];

    private int Products => products.Names.Length;

    private bool HasEveryRow => sales.Record == StockRecord.EveryRow;

    public IEnumerable<ShelfPeriod> Of(string store, IEnumerable<PeriodTally> inOrder, Slot[] slots)
    {
        double[] lastPrices = products.NoValues(sales.Rows.Width);
        int[] unlisted = sales.Stock.StatesListing ? [.. Enumerable.Range(0, Products)] : [];
        foreach (PeriodTally tally in inOrder)
        {
            unlisted = sales.Stock.StatesListing ? UnlistedIn(tally, unlisted) : unlisted;
            if (HasEveryRow && !sales.Stock.StatesListing && Bits.Count(tally.WithRow) < Products)
            {
                Incomplete[(store, tally.Label)] = new OfferSet(tally.WithRow);
            }

            yield return PeriodOf(tally, slots[tally.Label].Time.Hours, unlisted, lastPrices);
        }
    }

    /// <summary>Where rows may be left out, a product without one stays as it was. Otherwise it is not listed.</summary>
    private int[] UnlistedIn(PeriodTally tally, int[] before)
    {
        bool IsUnlisted(int product) =>
            !Bits.Has(tally.WithRow, product)
            && (HasEveryRow || Bits.Has(tally.Delisted, product) || before.Contains(product));
        int[] now = [.. Enumerable.Range(0, Products).Where(IsUnlisted)];
        return now.AsSpan().SequenceEqual(before) ? before : now;
    }

    private ShelfPeriod PeriodOf(PeriodTally tally, int hour, int[] unlisted, double[] lastPrices)
    {
        ulong[] offered = new ulong[Bits.WordsFor(Products)];
        soldOut.Clear();
        outcomes.Clear();
        gaps.Clear();
        for (int product = 0; product < Products; product++)
        {
            StockStep step = tally.Steps[product];
            bool sells = step.Sold > Values.Rounding;
            float share = tally.FloorOf(product).Share;
            if (sells || ((step.Lasted || share > 0) && !unlisted.Contains(product)))
            {
                Bits.Add(offered, product);
            }

            if (sells)
            {
                outcomes.Add(new OutcomeCount(product, step.Sold));
            }

            if (share is > 0 and < 1)
            {
                // One that closed with stock had been waiting for it.
                bool wasRefilled = step.Lasted && (sales.Stock.HasLevels || sales.Counts is not null);
                gaps.Add(wasRefilled ? new KnownGap(product, 0, 1 - share) : new KnownGap(product, share, 1));
            }
            else if (sells && !step.Lasted && share != 1)
            {
                soldOut.Add(product);
            }
        }

        double left = tally.Visits - outcomes.Sum(own => own.Count) ?? tally.Leavers;
        outcomes.AddRange(hasVisits && left != 0 ? [new OutcomeCount(Products, left)] : []);
        var offer = new OfferSet(offered) { OfferPrices = OfferPricesOf(tally, offered, lastPrices) };
        return new ShelfPeriod(tally.Label, hour, Length: 1, offer, [.. soldOut], [.. outcomes])
        {
            Unlisted = unlisted,
            Restocked = [.. tally.Restocked],
            KnownGaps = [.. gaps],
        };
    }

    /// <summary>A product on offer that has no price keeps its last.</summary>
    private OfferPrices? OfferPricesOf(PeriodTally tally, ulong[] offered, double[] last)
    {
        int width = sales.Rows.Width;
        double[] values = tally.Prices.Length > 0 ? tally.Prices : products.NoValues(width);
        for (int index = 0; index < values.Length; index++)
        {
            last[index] = double.IsNaN(values[index]) ? last[index] : values[index];
            values[index] = Bits.Has(offered, index / width) ? last[index] : values[index];
        }

        return width > 0 ? new OfferPrices(values) : null;
    }
}
