using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading;

/// <summary>Makes one segment's periods of sales into a panel, and says what it had to assume.</summary>
internal sealed class SalesShelf
{
    // The audit looks for patterns, which a sample shows.
    private const int StepsAudited = 50_000;
    private const int PeriodsAudited = 400;

    private readonly Segment segment;
    private readonly SalesRows sales;
    private readonly PeriodRows[] periods;
    private readonly ShelfProducts products;
    private readonly StoreNames stores;
    private readonly PeriodTallies tallies;
    private readonly StockAudit audit;
    private readonly bool hasVisits;

    // For each store and label, the products that had a row.
    private readonly Dictionary<(int Store, int Label), OfferSet> incomplete = [];
    private int stepsAudited;

    public SalesShelf(Segment segment, SalesRows sales, PeriodRows[] periods)
    {
        this.segment = segment;
        this.sales = sales;
        this.periods = periods;
        HashSet<int> seen = [];
        foreach (PeriodRows period in periods)
        {
            foreach (ProductRow row in sales.Rows.Gathered(period).Rows)
            {
                if (
                    row.Available
                    || sales.StepOf(row).Sold > 0
                    || (row.Listed && !HasEveryRow)
                    || row.Product == sales.Products.NoPurchase
                )
                {
                    seen.Add(row.Product);
                }
            }
        }

        if (sales.Totals.NamedTotal(segment, periods.Select(sales.Rows.Gathered)) is { } total)
        {
            seen.Remove(total);
        }

        products = new ShelfProducts(seen, sales.Products, segment.Place);
        stores = new StoreNames(periods.Select(period => period.Store), sales.Rows.Stores);
        tallies = new PeriodTallies(sales, products, periods);
        audit = new StockAudit(segment, sales.Stock.Name ?? sales.Counts?.Column, sales.Movements, isTimed: false);
        hasVisits =
            sales.Options.Arrivals != Arrivals.Censored
            && (periods[0].Visits is not null || seen.Contains(sales.Products.NoPurchase));
    }

    private int Products => products.Names.Length;

    private bool HasEveryRow => sales.Record == StockRecord.EveryRow;

    public Panel Build((Timeline Timeline, Dictionary<int, Slot> SlotOfCode) time)
    {
        Timeline timeline = time.Timeline;
        Slot[] slots = timeline.InOrder(withGaps: !HasEveryRow);
        Dictionary<Slot, int> labelOfSlot = slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        Dictionary<int, int> labels = time.SlotOfCode.ToDictionary(code => code.Key, code => labelOfSlot[code.Value]);
        PeriodStock? stock = HasEveryRow ? null : new PeriodStock(sales, segment, products, timeline, slots);
        var floor = new ShopFloor(segment, products, slots, areDays: timeline is { Step: 1, HasHours: false });
        IEnumerable<ShelfDay> DaysOf(IGrouping<int, PeriodRows> store)
        {
            IEnumerable<PeriodTally> withRows = store
                .GroupBy(period => labels[period.Code])
                .OrderBy(parts => parts.Key)
                .Select(parts => tallies.Of(parts.Key, parts));
            int number = stores.Number(store.Key);
            PeriodTally[] all = WithStock(store.Key, withRows, stock);
            segment.Books[stores.Names[number]] = Bookkeeping.Of(all);
            floor.Read(number, sales.Options.Store is null ? null : stores.Names[number], all);
            return PeriodsOf(number, all, slots)
                .Zip(all, (period, tally) => (Period: period, Tally: tally))
                .GroupBy(read => slots[read.Period.Label].Day)
                .Select(day => new ShelfDay(day.Key, [.. day.Select(read => read.Period)])
                {
                    Store = number,
                    StoreSales = (float)day.Sum(read => read.Tally.StoreSales),
                    IsStockedUp = day.First().Tally.IsStockedUp,
                });
        }

        ShelfDay[] days =
        [
            .. periods.GroupBy(period => period.Store).OrderBy(store => stores.Number(store.Key)).SelectMany(DaysOf),
        ];
        sales.Counts?.Check(segment, stock!.Joined);
        audit.Judge();
        var calendar = new ShelfCalendar(slots[0].Day, slots[^1].Day, timeline.Step, timeline.HasHours);
        var recorded = new Panel(
            products.Names,
            Array.ConvertAll(slots, slot => slot.Label),
            timeline.Unit,
            hasVisits,
            calendar,
            floor.WithWriteOffs(days)
        )
        {
            Stores = stores.Names,
            IsPooled = sales.Options.Store is not null,
            InfersAvailability = sales.Record == StockRecord.Inferred || stock?.Open.NeedsInference == true,
        };
        Panel panel = sales.Stock.StatesListing ? recorded : Listing.Inferred(recorded);
        floor.Warn();
        WarnOfRows(panel.Unit);
        WarnOfMissingRows(panel);
        return panel;
    }

    /// <summary>The audit sees the stock as it was recorded, before the gaps are filled.</summary>
    private PeriodTally[] WithStock(int store, IEnumerable<PeriodTally> withRows, PeriodStock? stock)
    {
        PeriodTally[] all = [.. Audited(stock?.WithCounts(store, withRows) ?? withRows)];
        stock?.Complete(all);
        return all;
    }

    private IEnumerable<PeriodTally> Audited(IEnumerable<PeriodTally> store)
    {
        List<PeriodTally> first = [];
        foreach (PeriodTally tally in store)
        {
            if (first.Count < PeriodsAudited && stepsAudited < StepsAudited)
            {
                first.Add(tally);
                stepsAudited += Products;
            }

            yield return tally;
        }

        for (int product = 0; product < Products; product++)
        {
            audit.Add(first.ConvertAll(tally => tally.Steps[product]));
        }
    }

    private IEnumerable<ShelfPeriod> PeriodsOf(int store, IEnumerable<PeriodTally> inOrder, Slot[] slots)
    {
        double[] lastPrices = products.NoValues(sales.Rows.Width);
        int[] unlisted = sales.Stock.StatesListing ? [.. Enumerable.Range(0, Products)] : [];
        foreach (PeriodTally tally in inOrder)
        {
            unlisted = sales.Stock.StatesListing ? UnlistedIn(tally, unlisted) : unlisted;
            if (HasEveryRow && !sales.Stock.StatesListing && Bits.Count(tally.WithRow) < Products)
            {
                incomplete[(store, tally.Label)] = new OfferSet(tally.WithRow);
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
        List<int> soldOut = [];
        List<OutcomeCount> outcomes = [];
        List<KnownGap> gaps = [];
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
                bool wasRefilled = step.Lasted && sales.Stock.HasLevels;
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

    private void WarnOfRows(string unit)
    {
        if (tallies.Returns > 0)
        {
            segment.Warnings.Add(
                $"Negative units, in {Wording.Count(tallies.Returns, "row")}, are taken as returns. They are taken off the "
                    + $"product's sales in that {unit}, down to none."
            );
        }

        if (tallies.FurtherRows > 0)
        {
            segment.Doubt(
                $"A product has several rows in one {unit}, and their sales and stock are added up "
                    + $"({Wording.Count(tallies.FurtherRows, "further row")}). If they are different stores, name their "
                    + "column with --store COLUMN, or fit them apart with --by COLUMN. If they are variations, name the "
                    + "product by two columns with --column product=A,B."
            );
        }

        const int FewestPeriodsToJudge = 10;
        const double FewRows = 1.2;
        if (
            Products > 1
            && periods.Length >= FewestPeriodsToJudge
            && tallies.AllRows < FewRows * periods.Length
            && unit == "period"
        )
        {
            segment.Doubt(
                "The periods have one row each, so no two products are ever on offer together. "
                    + "If the rows are timed sales, read them as events with --column time=NAME."
            );
        }
    }

    private void WarnOfMissingRows(Panel panel)
    {
        bool LacksListedRow(ShelfDay day, ShelfPeriod period) =>
            incomplete.TryGetValue((day.Store, period.Label), out OfferSet withRow)
            && withRow.Count + period.Unlisted.Count(product => !withRow.Has(product)) < Products;
        int lacking = panel.Days.Sum(day => day.Periods.Count(period => LacksListedRow(day, period)));
        if (lacking > 0)
        {
            segment.Warnings.Add(
                $"In {Wording.Count(lacking, panel.Unit)} some products have no row, and count as not on "
                    + "offer. If they were in stock and did not sell, add rows with 0 units."
            );
        }
    }
}
