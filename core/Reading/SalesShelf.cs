using MarketDiscovery.Domain;

namespace MarketDiscovery.Reading;

/// <summary>Adds up one segment's rows of sales into a shelf, and says what it had to assume.</summary>
internal sealed class SalesShelf
{
    private readonly Segment segment;
    private readonly PeriodRows[] periods;
    private readonly ProductRows held;
    private readonly ShelfProducts products;
    private readonly bool hasVisits;
    private long returns;
    private long repeatedRows;
    private long periodsLackingRows;

    public SalesShelf(Segment segment, ProductRows held, PeriodRows[] periods, ProductNames names, bool useVisits)
    {
        this.segment = segment;
        this.periods = periods;
        this.held = held;
        IEnumerable<ProductRow> rows = periods.SelectMany(period => period.Rows);
        products = new ShelfProducts(
            rows.Where(row => row.Available || row.Units > 0).Select(row => row.Product),
            names,
            segment.Place
        );
        NoPurchase = names.NoPurchase;
        hasVisits = useVisits && (periods[0].Visits is not null || rows.Any(row => row.Product == NoPurchase));
    }

    /// <summary>Whether the rows say what was listed. A product without a row is then not listed.</summary>
    public bool StatesListing { get; init; }

    private int NoPurchase { get; }

    private int Products => products.Names.Length;

    public Panel Build(Timeline timeline)
    {
        IGrouping<Slot, PeriodRows>[] slots =
        [
            .. timeline
                .Slots.Zip(periods)
                .GroupBy(pair => pair.First, pair => pair.Second)
                .OrderBy(slot => (slot.Key.Day, slot.Key.Time)),
        ];
        ShelfDay[] days =
        [
            .. slots
                .Select((slot, label) => (slot.Key.Day, Period: AddUp(label, slot.Key.Time.Hours, [.. slot])))
                .GroupBy(period => period.Day, period => period.Period)
                .Select(day => new ShelfDay(day.Key, [.. day])),
        ];
        Warn(timeline.Unit);
        var calendar = new ShelfCalendar(days[0].Number, days[^1].Number, timeline.Step, timeline.HasHours);
        return new Panel(
            products.Names,
            [.. slots.Select(slot => slot.Key.Label)],
            timeline.Unit,
            hasVisits,
            calendar,
            days
        )
        {
            StatesListing = StatesListing,
        };
    }

    private ShelfPeriod AddUp(int label, int hour, PeriodRows[] parts)
    {
        // In order of size, so that the rounding of a sum does not depend on the order of the rows.
        IEnumerable<ProductRow> rows = parts.SelectMany(part => part.Rows).OrderBy(row => row.Units);
        SortedDictionary<int, (double Sold, bool Lasted)> listed = [];
        double leavers = 0;
        foreach (ProductRow row in rows.Where(row => row.Listed))
        {
            int product = products.Outcome(row.Product);
            double units = Math.Max(0, row.Units);
            returns += row.Units < 0 ? 1 : 0;
            leavers += row.Product == NoPurchase ? units : 0;
            if (product < Products && !listed.TryAdd(product, (units, row.Available)))
            {
                repeatedRows++;
                listed[product] = (listed[product].Sold + units, listed[product].Lasted && row.Available);
            }
        }

        periodsLackingRows += listed.Count < Products && !StatesListing ? 1 : 0;
        List<OutcomeCount> outcomes =
        [
            .. listed
                .Where(entry => entry.Value.Sold > 0)
                .Select(entry => new OutcomeCount(entry.Key, entry.Value.Sold)),
        ];
        int[] soldOut = [.. outcomes.Select(sales => sales.Outcome).Where(product => !listed[product].Lasted)];
        var offer = OfferSet.Of(listed.Keys.Where(product => listed[product].Lasted).Concat(soldOut), Products);
        double left = parts.Max(part => part.Visits) - outcomes.Sum(sales => sales.Count) ?? leavers;
        if (hasVisits && left != 0)
        {
            outcomes.Add(new OutcomeCount(Products, left));
        }

        return new ShelfPeriod(
            label,
            hour,
            Length: 1,
            offer with
            {
                Conditions = ConditionsOf(rows),
            },
            soldOut,
            [.. outcomes]
        )
        {
            Unlisted = StatesListing ? [.. Enumerable.Range(0, Products).Except(listed.Keys)] : [],
        };
    }

    /// <summary>Of a product's several rows, the one that sold most has the say, and of those the cheapest.</summary>
    private Conditions? ConditionsOf(IEnumerable<ProductRow> rows)
    {
        if (held.Width == 0)
        {
            return null;
        }

        double[] values = products.NoValues(held.Width);
        var byPrice = Comparer<ProductRow>.Create(
            (first, second) => held.Prices(first).SequenceCompareTo(held.Prices(second))
        );
        foreach (
            ProductRow row in rows.OrderBy(row => row.Units)
                .ThenByDescending(row => row, byPrice)
                .Where(row => products.Outcome(row.Product) < Products)
        )
        {
            held.Prices(row).CopyTo(values.AsSpan(products.Outcome(row.Product) * held.Width));
        }

        return new Conditions(values);
    }

    private void Warn(string unit)
    {
        if (returns > 0)
        {
            segment.Warnings.Add(
                $"Negative units, in {Wording.Count(returns, "row")}, are taken as returns and count as no sale."
            );
        }

        if (repeatedRows > 0)
        {
            segment.Warnings.Add(
                $"A product has several rows in one {unit}, and they are added up "
                    + $"({Wording.Count(repeatedRows, "further row")}). If they are different stores, fit them "
                    + "apart with --by COLUMN."
            );
        }

        const int FewestPeriodsToJudge = 10;
        const double FewRows = 1.2;
        if (
            Products > 1
            && periods.Length >= FewestPeriodsToJudge
            && periods.Average(period => period.Rows.Count) < FewRows
            && unit == "period"
        )
        {
            segment.Warnings.Add(
                "The periods have one row each, so no two products are ever on offer together. "
                    + "If the rows are timed sales, read them as events with --column time=NAME."
            );
        }

        if (periodsLackingRows > 0)
        {
            segment.Warnings.Add(
                $"In {Wording.Count(periodsLackingRows, unit)} some products have no row, and count as not on "
                    + "offer. If they were in stock and did not sell, add rows with 0 units."
            );
        }
    }
}
