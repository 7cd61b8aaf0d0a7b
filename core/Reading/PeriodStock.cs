namespace MarketDiscovery.Reading;

/// <summary>Gives every product its stock in every period, where a table of sales does not have it on every row.</summary>
/// <param name="sales">The table.</param>
/// <param name="segment">The part of it that is being built.</param>
/// <param name="products">That part's products.</param>
/// <param name="timeline">What its periods are.</param>
/// <param name="slots">Those periods, in order.</param>
internal sealed class PeriodStock(
    SalesRows sales,
    Segment segment,
    ShelfProducts products,
    Timeline timeline,
    Slot[] slots
)
{
    private const int Noon = 12;
    private readonly long[] starts = Array.ConvertAll(slots, slot =>
        (slot.Day * TimeSpan.TicksPerDay) + slot.Time.Ticks
    );
    private readonly Dictionary<string, int> labelOfText = slots
        .Index()
        .DistinctBy(slot => slot.Item.Label)
        .ToDictionary(slot => slot.Item.Label, slot => slot.Index);

    /// <summary>Each product's name, and whether the table of stock had a count of it.</summary>
    public Dictionary<string, bool> Joined { get; } = products.Names.ToDictionary(name => name, _ => false);

    public OpenStock Open { get; } = new();

    /// <summary>All of a store's periods from its first day to its last, with the counts of the table of stock in them.</summary>
    public PeriodTally[] WithCounts(int store, IEnumerable<PeriodTally> withRows)
    {
        Dictionary<int, PeriodTally> known = withRows.ToDictionary(tally => tally.Label);
        int firstDay = slots[known.Keys.Min()].Day;
        int lastDay = slots[known.Keys.Max()].Day;
        int first = Array.FindIndex(slots, slot => slot.Day == firstDay);
        int last = Array.FindLastIndex(slots, slot => slot.Day == lastDay);
        PeriodTally[] all =
        [
            .. Enumerable
                .Range(first, last - first + 1)
                .Select(label => known.GetValueOrDefault(label) ?? new PeriodTally(label, products.Names.Length)),
        ];
        for (int product = 0; product < products.Names.Length && sales.Counts is not null; product++)
        {
            // Of several counts in a period, the last stands.
            foreach (
                StockCount count in sales.Counts.Of(segment, store, products.Code(product)).OrderBy(count => count.Time)
            )
            {
                if (all.ElementAtOrDefault(LabelOf(count) - first) is { } tally)
                {
                    ref StockStep step = ref tally.Steps[product];
                    step.Left = sales.Counts.IsOpening ? AfterSales(count.Level, step.Sold) : count.Level;
                    Joined[products.Names[product]] = true;
                }
            }
        }

        return all;
    }

    public void Complete(PeriodTally[] store)
    {
        for (int product = 0; product < products.Names.Length; product++)
        {
            StockStep[] steps = Array.ConvertAll(store, tally => tally.Steps[product]);
            bool isCarried = steps.Any(step => step.Moved != 0 || step.Lasted);
            if (sales.Record == StockRecord.Ledger)
            {
                StockBalance.OfLedger(steps);
            }
            else if (sales.Record == StockRecord.Counts && isCarried)
            {
                Open.Add(StockBalance.BetweenCounts(steps), steps.Length);
            }

            for (int period = 0; period < store.Length; period++)
            {
                store[period].Steps[product].Left =
                    sales.Record == StockRecord.Inferred ? StockColumns.Some : steps[period].Left;
            }
        }
    }

    /// <summary>Sales above the opening stock mean a delivery, of which something may be left.</summary>
    private static double AfterSales(double opening, double sold) =>
        opening - sold > -Values.Rounding ? opening - sold : StockColumns.Some;

    /// <summary>
    /// A date stands for its end. Where periods are whole days, a count in the morning is the stock of the night before.
    /// </summary>
    /// <returns>Below 0 if it lies outside the periods.</returns>
    private int LabelOf(StockCount count)
    {
        if (timeline.Step == 0 || count.Time is not { } time)
        {
            return labelOfText.GetValueOrDefault(count.Period, -1);
        }

        DateTime closed = (time.TimeOfDay == TimeSpan.Zero, sales.Counts!.IsOpening) switch
        {
            (_, true) => timeline.HasHours && time.TimeOfDay == TimeSpan.Zero
                ? time + slots.Min(slot => slot.Time)
                : time,
            (true, _) => time.AddDays(1).AddTicks(-1),
            _ when !timeline.HasHours && time.Hour < Noon => time.Date.AddTicks(-1),
            _ => time,
        };
        int found = Array.BinarySearch(starts, closed.Ticks);
        int label = found >= 0 ? found : ~found - 1;
        return label >= 0 && Timeline.DayNumber(closed) < slots[label].Day + timeline.Step ? label : -1;
    }
}
