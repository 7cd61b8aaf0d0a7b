using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading;

/// <summary>Adds up one segment's rows of sales into a panel, and says what it had to assume.</summary>
internal sealed class SalesShelf
{
    private readonly Segment segment;
    private readonly PeriodRows[] periods;
    private readonly ProductRows held;
    private readonly FitOptions options;
    private readonly ShelfProducts products;
    private readonly StoreNames stores;
    private readonly int noPurchase;
    private readonly bool hasVisits;

    // For each store and label, the products that had a row.
    private readonly Dictionary<(int Store, int Label), OfferSet> incomplete = [];
    private readonly List<ProductRow> rows = [];
    private long returns;
    private long repeatedRows;
    private long allRows;

    public SalesShelf(Segment segment, ProductRows held, PeriodRows[] periods, ProductNames names, FitOptions options)
    {
        this.segment = segment;
        this.periods = periods;
        this.held = held;
        this.options = options;
        noPurchase = names.NoPurchase;
        HashSet<int> seen = [];
        foreach (PeriodRows period in periods)
        {
            foreach (ProductRow row in held.Gathered(period).Rows)
            {
                if (row.Available || row.Units > 0 || row.Product == noPurchase)
                {
                    seen.Add(row.Product);
                }
            }
        }

        products = new ShelfProducts(seen, names, segment.Place);
        stores = new StoreNames(periods.Select(period => period.Store), held.Stores);
        hasVisits =
            options.Arrivals != Arrivals.Censored && (periods[0].Visits is not null || seen.Contains(noPurchase));
    }

    /// <summary>Whether the rows say what was listed. A product without a row is then not listed.</summary>
    public bool StatesListing { get; init; }

    private int Products => products.Names.Length;

    /// <param name="timeline">What the periods are.</param>
    /// <param name="slotOfCode">Where each period's text lies.</param>
    public Panel Build(Timeline timeline, Dictionary<int, Slot> slotOfCode)
    {
        Slot[] slots = [.. slotOfCode.Values.Distinct().OrderBy(slot => (slot.Day, slot.Time))];
        Dictionary<Slot, int> labelOfSlot = slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        Dictionary<int, int> labels = slotOfCode.ToDictionary(code => code.Key, code => labelOfSlot[code.Value]);
        IEnumerable<ShelfDay> DaysOf(IGrouping<int, PeriodRows> store) =>
            store
                .GroupBy(period => labels[period.Code])
                .OrderBy(parts => parts.Key)
                .Select(parts => AddUp(store.Key, parts.Key, slots[parts.Key].Time.Hours, [.. parts]))
                .GroupBy(period => slots[period.Label].Day)
                .Select(day => new ShelfDay(day.Key, [.. day]) { Store = store.Key });

        ShelfDay[] days =
        [
            .. periods.GroupBy(period => stores.Number(period.Store)).OrderBy(store => store.Key).SelectMany(DaysOf),
        ];
        var calendar = new ShelfCalendar(slots[0].Day, slots[^1].Day, timeline.Step, timeline.HasHours);
        var recorded = new Panel(
            products.Names,
            Array.ConvertAll(slots, slot => slot.Label),
            timeline.Unit,
            hasVisits,
            calendar,
            days
        )
        {
            Stores = stores.Names,
            IsPooled = options.Store is not null,
        };
        Panel panel = StatesListing ? recorded : Listing.Inferred(recorded);
        Warn(panel);
        return panel;
    }

    private ShelfPeriod AddUp(int store, int label, int hour, PeriodRows[] parts)
    {
        // In order of size, so that the rounding of a sum does not depend on the order of the rows.
        rows.Clear();
        Array.ForEach(parts, part => rows.AddRange(held.Gathered(part).Rows));
        rows.RemoveAll(row => !row.Listed);
        rows.Sort((first, second) => first.Units.CompareTo(second.Units));
        allRows += rows.Count;

        double[] sold = new double[Products];
        ulong[] withRow = new ulong[Bits.WordsFor(Products)];
        ulong[] lasted = new ulong[withRow.Length];
        double leavers = 0;
        foreach (ProductRow row in rows)
        {
            int product = products.Outcome(row.Product);
            returns += row.Units < 0 ? 1 : 0;
            leavers += row.Product == noPurchase ? Math.Max(0, row.Units) : 0;
            if (product == Products)
            {
                continue;
            }

            // A product in two places is there for as long as either has any.
            repeatedRows += Bits.Has(withRow, product) ? 1 : 0;
            Bits.Add(withRow, product);
            sold[product] += row.Units;
            if (row.Available)
            {
                Bits.Add(lasted, product);
            }
        }

        int[] selling = [.. Enumerable.Range(0, Products).Where(product => sold[product] > 0)];
        int[] soldOut = Array.FindAll(selling, product => !Bits.Has(lasted, product));
        Array.ForEach(soldOut, product => Bits.Add(lasted, product));
        OutcomeCount[] sales = Array.ConvertAll(selling, product => new OutcomeCount(product, sold[product]));
        double left = parts.Max(part => part.Visits) - sales.Sum(own => own.Count) ?? leavers;
        OutcomeCount[] outcomes = hasVisits && left != 0 ? [.. sales, new OutcomeCount(Products, left)] : sales;
        if (Bits.Count(withRow) < Products && !StatesListing)
        {
            incomplete[(store, label)] = new OfferSet(withRow);
        }

        return new ShelfPeriod(
            label,
            hour,
            Length: 1,
            new OfferSet(lasted) { Conditions = ConditionsOfRows() },
            soldOut,
            outcomes
        )
        {
            Unlisted = StatesListing
                ? [.. Enumerable.Range(0, Products).Where(product => !Bits.Has(withRow, product))]
                : [],
        };
    }

    /// <summary>Of a product's several rows, the one that sold most has the say, and of those the cheapest.</summary>
    private Conditions? ConditionsOfRows()
    {
        if (held.Width == 0)
        {
            return null;
        }

        double[] values = products.NoValues(held.Width);
        var byPrice = Comparer<ProductRow>.Create(
            (first, second) => held.Prices(first).SequenceCompareTo(held.Prices(second))
        );
        IEnumerable<ProductRow> ordered = rows.OrderBy(row => row.Units).ThenByDescending(row => row, byPrice);
        foreach (ProductRow row in ordered.Where(row => products.Outcome(row.Product) < Products))
        {
            held.Prices(row).CopyTo(values.AsSpan(products.Outcome(row.Product) * held.Width));
        }

        return new Conditions(values);
    }

    private void Warn(Panel panel)
    {
        string unit = panel.Unit;
        if (returns > 0)
        {
            segment.Warnings.Add(
                $"Negative units, in {Wording.Count(returns, "row")}, are taken as returns. They are taken off the "
                    + $"product's sales in that {unit}, down to none."
            );
        }

        if (repeatedRows > 0)
        {
            segment.Warnings.Add(
                $"A product has several rows in one {unit}, and their sales and stock are added up "
                    + $"({Wording.Count(repeatedRows, "further row")}). If they are different stores, name their "
                    + "column with --store COLUMN, or fit them apart with --by COLUMN."
            );
        }

        const int FewestPeriodsToJudge = 10;
        const double FewRows = 1.2;
        if (
            Products > 1
            && periods.Length >= FewestPeriodsToJudge
            && allRows < FewRows * periods.Length
            && unit == "period"
        )
        {
            segment.Warnings.Add(
                "The periods have one row each, so no two products are ever on offer together. "
                    + "If the rows are timed sales, read them as events with --column time=NAME."
            );
        }

        bool LacksListedRow(ShelfDay day, ShelfPeriod period) =>
            incomplete.TryGetValue((day.Store, period.Label), out OfferSet withRow)
            && withRow.Count + period.Unlisted.Count(product => !withRow.Has(product)) < Products;
        int lacking = panel.Days.Sum(day => day.Periods.Count(period => LacksListedRow(day, period)));
        if (lacking > 0)
        {
            segment.Warnings.Add(
                $"In {Wording.Count(lacking, unit)} some products have no row, and count as not on "
                    + "offer. If they were in stock and did not sell, add rows with 0 units."
            );
        }
    }
}
