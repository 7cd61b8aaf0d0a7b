using System.Runtime.InteropServices;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Reading;

/// <summary>The events of one segment's stores, on their way to a panel.</summary>
internal sealed class EventSegment(Segment segment, EventColumns columns, ProductNames names, Export export)
{
    private readonly Dictionary<int, EventShelf> shelves = [];
    private readonly Dictionary<int, List<EventRow>> heldRows = [];
    private readonly Dictionary<int, ShelfEvent[]> heldEvents = [];
    private StockRecord record;
    private int rowsHeld;

    public Segment Segment => segment;

    public EventSurvey Survey { get; } = new();

    /// <summary>There is one from <see cref="Begin"/> on.</summary>
    public EventLedger Ledger { get; private set; } = null!;

    public EventShelf ShelfOf(int store) =>
        CollectionsMarshal.GetValueRefOrAddDefault(shelves, store, out _) ??= new EventShelf(
            segment,
            names,
            columns.Prices?.Width ?? 0
        );

    /// <summary>Checks that the rows which were surveyed add up.</summary>
    public void Begin(StockRecord found, string? overlap)
    {
        record = found;
        Ledger = new EventLedger(columns.Movements, record);
        var audit = new StockAudit(segment, columns.Stock.Name, columns.Movements, isTimed: true);
        foreach (IEnumerable<EventRow> series in Survey.EarliestRows)
        {
            audit.Add([.. Ledger.InOrder(series).Select(Ledger.StepOf)]);
        }

        audit.Judge();
        segment.Warnings.AddRange([
            .. StockRecords.Warnings(record, export, columns.Stock, columns.Movements),
            .. new[] { columns.Prices?.Warning }.OfType<string>(),
        ]);

        // Where the stock does not follow the sales, two of them in one second are identical rows by right.
        bool mayRepeat = columns.Stock.HasLevels && segment.Soundness.Agreement == 0;
        Array.ForEach([.. new[] { columns.Stock.Warning, mayRepeat ? null : overlap }.OfType<string>()], segment.Doubt);
        bool isSuspect = audit.RisingSales > 0 || columns.Stock.Name is null;
        if (columns.HasDateApart && Survey.RunsPastMidnight && isSuspect && export.Options.DayStarts is null)
        {
            segment.Warnings.Add(
                $"Trade runs past midnight. If the dates in {Wording.Quote(columns.Time.Name)} are business dates, the night's sales are put a "
                    + "day early: give the hour at which a day starts, such as --day-starts 6. If they are calendar dates, pass --day-starts 0."
            );
        }
    }

    public void Clear() => shelves.Clear();

    public void Hold(int store, EventRow row)
    {
        if (++rowsHeld > Limits.HeldRows)
        {
            throw Limits.Passed(
                segment.Place,
                Limits.HeldRows,
                "rows of a ledger",
                "Fit each category on its own with --by COLUMN, or split the file."
            );
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(heldRows, store, out _) ??= []).Add(row);
    }

    /// <summary>Makes events of the rows that are held, with the counts of a table of stock among them.</summary>
    public void Settle(StockTable? counts)
    {
        int[] products =
        [
            .. heldRows.Values.SelectMany(rows => rows).Select(row => row.Product).Distinct().Where(names.IsProduct),
        ];
        Dictionary<string, bool> joined = products.ToDictionary(names.Name, _ => false);
        foreach ((int store, List<EventRow> rows) in heldRows)
        {
            (int firstDay, int lastDay) = (rows.Min(EventSurvey.DayOf), rows.Max(EventSurvey.DayOf));
            foreach (int product in counts is null ? [] : products)
            {
                EventRow[] own = CountsOf(counts!, store, product, firstDay, lastDay);
                joined[names.Name(product)] |= own.Length > 0;
                rows.AddRange(own);
            }

            long start = rows.Min(row => row.Ticks);
            heldEvents[store] = [.. rows.GroupBy(row => row.Product).SelectMany(own => Ledger.EventsOf(own, start))];
        }

        heldRows.Clear();
        counts?.Check(segment, joined);
    }

    public void PassHeld(Action<EventShelf, ShelfEvent> take)
    {
        foreach ((int store, ShelfEvent[] events) in heldEvents)
        {
            Array.ForEach(events, row => take(ShelfOf(store), row));
        }
    }

    public void Cut() => shelves.Values.ToList().ForEach(shelf => shelf.Cut());

    /// <summary>A segment in which nothing was sold gets no panel.</summary>
    public void Finish()
    {
        int[] codes = [.. shelves.Keys.Where(code => shelves[code].HasSales)];
        if (codes.Length == 0)
        {
            return;
        }

        var stores = new StoreNames(codes, columns.Stores);
        EventShelf[] selling = [.. codes.OrderBy(stores.Number).Select(code => shelves[code])];
        var products = new ShelfProducts(selling.SelectMany(shelf => shelf.Products), names, segment.Place);
        bool hasVisits = export.Options.Arrivals != Arrivals.Censored && selling.Any(shelf => shelf.HasLeavers);
        int first = selling.Min(shelf => shelf.FirstDay);
        int last = selling.Max(shelf => shelf.LastDay);
        ShelfDay[] days =
        [
            .. selling.SelectMany(
                (shelf, store) => shelf.Build(products, hasVisits, first).Select(day => day with { Store = store })
            ),
        ];
        string[] labels = [.. Enumerable.Range(first, last - first + 1).Select(PeriodLabels.OfDay)];
        var calendar = new ShelfCalendar(first, last, Step: 1, HasHours: true);
        var recorded = new Panel(products.Names, labels, "day", hasVisits, calendar, days)
        {
            Stores = stores.Names,
            IsPooled = export.Options.Store is not null,
            InfersAvailability = record == StockRecord.Inferred || Ledger.Open.NeedsInference,
        };
        segment.Panel = Listing.Inferred(recorded);
        foreach ((string store, EventShelf shelf) in stores.Names.Zip(selling))
        {
            double[] onHand = [.. products.Names.Select((_, product) => shelf.OnHand(products.Code(product)))];
            segment.Books[store] = StoreBooks.Unknown(onHand.Length) with { OnHand = onHand };
        }

        Warn(selling.Sum(shelf => shelf.SalesFromEmptyShelf));
    }

    /// <summary>The last count before the first day of sales opens that day. Those after the last day say nothing of it.</summary>
    private EventRow[] CountsOf(StockTable counts, int store, int product, int firstDay, int lastDay)
    {
        EventRow[] all =
        [
            .. counts
                .Of(segment, store, product)
                .Where(count => count.Time is not null)
                .Select(count => EventLedger.RowOf(count, product, counts.IsOpening)),
        ];
        IEnumerable<EventRow> opening = all.Where(row => EventSurvey.DayOf(row) == firstDay - 1)
            .OrderBy(row => row.Ticks)
            .TakeLast(1);
        return
        [
            .. opening.Select(row => row with { Ticks = firstDay * TimeSpan.TicksPerDay }),
            .. all.Where(row => EventSurvey.DayOf(row) >= firstDay && EventSurvey.DayOf(row) <= lastDay),
        ];
    }

    private void Warn(int salesFromEmptyShelf)
    {
        if (Ledger.Voids + Ledger.Returns > 0)
        {
            segment.Warnings.Add(
                $"Rows with negative sales: {Wording.Count(Ledger.Voids, "void")}, each of which cancels a sale of the same size just before it, "
                    + $"and {Wording.Count(Ledger.Returns, "return")}, which only add stock."
            );
        }

        if (salesFromEmptyShelf > 0)
        {
            segment.Warnings.Add(
                $"{Wording.Count(salesFromEmptyShelf, "sale")} came while the product's stock stood at zero. "
                    + "It counts as out between such sales, which overstates its demand and its lost sales. "
                    + "Add the missing deliveries."
            );
        }
    }
}
