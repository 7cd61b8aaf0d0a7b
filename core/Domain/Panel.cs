using System.Runtime.InteropServices;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Domain;

/// <summary>
/// Customers who did one thing in a period. The outcome after the last product is leaving without a purchase.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct OutcomeCount(int Outcome, double Count);

/// <summary>The units with which a product began a period.</summary>
internal readonly record struct OpeningStock(int Product, float Units);

/// <summary>The part of a period in which a product was out of stock, between two shares of its length.</summary>
internal readonly record struct KnownGap(int Product, float From, float To);

/// <summary>
/// A time in which no product came onto the shelf. Some may have sold out in it, at moments that nobody recorded.
/// </summary>
/// <param name="Label">Its place among the shelf's labels. The periods of one day of events share a label.</param>
/// <param name="Hour">Its hour of the day; 0 where periods are days or longer.</param>
/// <param name="Length">In hours for events, and otherwise 1.</param>
/// <param name="Offer">What was on offer at its start.</param>
/// <param name="SoldOut">The products that ran out in it, in rising order. Each sold something.</param>
/// <param name="Outcomes">What was sold, by rising product, and last any visits less those units, which baskets can make negative.</param>
internal sealed record ShelfPeriod(
    int Label,
    int Hour,
    double Length,
    OfferSet Offer,
    int[] SoldOut,
    OutcomeCount[] Outcomes
)
{
    public double Customers { get; } = Outcomes.Sum(outcome => outcome.Count);

    /// <summary>The products that the store did not mean to carry, in rising order. They are not out of stock.</summary>
    public int[] Unlisted { get; init; } = [];

    /// <summary>The products that had a delivery, and sold at least all that they opened with. Known only for days.</summary>
    public OpeningStock[] Restocked { get; init; } = [];

    /// <summary>The products on offer that a record has out of stock for a known part of the period.</summary>
    public KnownGap[] KnownGaps { get; init; } = [];

    public bool IsListed(int product) => !Unlisted.AsSpan().Contains(product);

    public double Sold(int outcome)
    {
        foreach (OutcomeCount seen in Outcomes)
        {
            if (seen.Outcome == outcome)
            {
                return seen.Count;
            }
        }

        return 0;
    }

    /// <summary>Whether a listed product was missing for all of the period or a part of it.</summary>
    public bool Misses(int product) =>
        Offer.Has(product) ? SoldOut.Contains(product) || HasGap(product) : IsListed(product);

    private bool HasGap(int product)
    {
        foreach (KnownGap gap in KnownGaps)
        {
            if (gap.Product == product)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>
/// One store's day, whose periods share one shock to traffic. Where periods are
/// longer than a day or have no dates, each is a "day" of its own.
/// </summary>
/// <param name="Number">Days since 1 January of the year 1, a Monday; without dates, its place in order.</param>
/// <param name="Periods">Those in which the shop was open.</param>
internal sealed record ShelfDay(int Number, IReadOnlyList<ShelfPeriod> Periods)
{
    /// <summary>The share of a store's days that count as stocked up. It is wide enough to miss few that were meant to be.</summary>
    public const double ShareStockedUp = 0.15;

    public double Customers { get; } = Periods.Sum(period => period.Customers);

    /// <summary>Its store's place among the panel's.</summary>
    public int Store { get; init; }

    /// <summary>How busy the whole store was, in any measure; 0 if that is unknown.</summary>
    public float StoreSales { get; init; }

    /// <summary>Whether the shelf had more to sell than usual, by the stock's numbers.</summary>
    public bool IsStockedUp { get; init; }

    /// <summary>Monday is 0.</summary>
    public int Weekday => Number % ShelfCalendar.DaysInWeek;

    public bool HasSellOuts => Periods.Any(period => period.SoldOut.Length > 0);
}

/// <summary>
/// The dates that a panel covers.
/// </summary>
/// <param name="FirstDay">The number of the first open day.</param>
/// <param name="LastDay">That of the last.</param>
/// <param name="Grain">What its periods are.</param>
internal sealed record ShelfCalendar(int FirstDay, int LastDay, Grain Grain)
{
    public const int DaysInWeek = 7;
    public const int HoursInDay = 24;

    public int Step => Grain.Step;

    public bool HasHours => Grain.HasHours;

    public bool IsDated => Grain != Grain.Undated;
}

/// <summary>The sales of one or more stores over time, with what was on the shelf: the sales and the events layouts.</summary>
/// <param name="Products">In ordinal order.</param>
/// <param name="Labels">The periods as users know them, in order, with those in which the shop was closed.</param>
/// <param name="HasVisits">Whether those who bought nothing were counted.</param>
/// <param name="Calendar">Its dates.</param>
/// <param name="Days">The open days, by store and then in order.</param>
internal sealed record Panel(
    IReadOnlyList<string> Products,
    IReadOnlyList<string> Labels,
    bool HasVisits,
    ShelfCalendar Calendar,
    IReadOnlyList<ShelfDay> Days
)
{
    /// <summary>Their names, in ordinal order. A single shop is one store without a name.</summary>
    public IReadOnlyList<string> Stores { get; init; } = [""];

    /// <summary>Whether the table has a column of stores, though it may name just one.</summary>
    public bool IsPooled { get; init; }

    /// <summary>What is known of which products are alike.</summary>
    public IReadOnlyList<ProductAttribute> Attributes { get; init; } = [];

    /// <summary>Whether the table had no record of stock, so that stock-outs show only as pauses in the sales.</summary>
    public bool InfersAvailability { get; init; }

    /// <summary>Whether there are neither visits nor times, so that only a period's total tells leaving from switching.</summary>
    public bool HasOnlyTotals => !HasVisits && !Calendar.HasHours;

    /// <summary>Whether the counts are of customers, as timed sales are, and not of units.</summary>
    public bool CountsCustomers => Calendar.Grain == Grain.Events;

    /// <summary>What a label stands for.</summary>
    public string Unit => Calendar.Grain.Unit;

    /// <summary>Whether a label names a time of day. Timed sales are labelled by their day.</summary>
    public bool LabelsTimes => Calendar.HasHours && !CountsCustomers;

    /// <summary>Null unless prices or features were read.</summary>
    public PriceLevels? PriceLevels { get; init; }

    /// <summary>
    /// By store and product, the store's usual price over the chain's. The periods' prices have been divided by it. Empty
    /// without prices.
    /// </summary>
    public IReadOnlyList<double[]> PriceFactors { get; init; } = [];

    /// <summary>The outcome after the last product.</summary>
    public int NoPurchase => Products.Count;

    public IEnumerable<ShelfPeriod> Periods => Days.SelectMany(day => day.Periods);

    public bool HasSellOuts => Days.Any(day => day.HasSellOuts);

    /// <summary>How many of the labels were open.</summary>
    public long OpenPeriods => Periods.Select(period => period.Label).Distinct().Count();

    /// <summary>The customers seen with each outcome, leaving last.</summary>
    public double[] Totals()
    {
        double[] totals = new double[NoPurchase + 1];
        foreach (ShelfPeriod period in Periods)
        {
            foreach ((int outcome, double count) in period.Outcomes)
            {
                totals[outcome] += count;
            }
        }

        return totals;
    }

    public double PriceFactor(int store, int product) => PriceFactors.Count > 0 ? PriceFactors[store][product] : 1;

    /// <summary>When the period of a label begins; null if the periods are not dates.</summary>
    public DateTime? StartOf(string label) => Calendar.IsDated ? PeriodLabels.StartOf(label) : null;

    public string? StoreName(int store) => IsPooled ? Stores[store] : null;

    /// <summary>For each store, where its days lie.</summary>
    public Range[] DaysOfStores()
    {
        var ranges = new Range[Stores.Count];
        int first = 0;
        foreach ((int store, int days) in Days.CountBy(day => day.Store))
        {
            ranges[store] = first..(first + days);
            first += days;
        }

        return ranges;
    }

    /// <summary>The same panel with each store's days changed. Days without periods go, and so do stores without days.</summary>
    public Panel WithEachStore(Func<IReadOnlyList<ShelfDay>, IEnumerable<ShelfDay>> change)
    {
        ShelfDay[][] stores = [.. Days.GroupBy(day => day.Store).Select(store => store.ToArray())];
        Cores.For(stores.Length, worthSpreading: true, store =>
            stores[store] = [.. change(stores[store]).Where(day => day.Periods.Count > 0)]
        );
        ShelfDay[][] open = [.. stores.Where(days => days.Length > 0)];
        ShelfDay[] all = [.. open.SelectMany((days, store) => days.Select(day => day with { Store = store }))];
        return this with
        {
            Stores = [.. open.Select(days => Stores[days[0].Store])],
            Days = all,
            PriceFactors = PriceFactors.Count > 0 ? [.. open.Select(days => PriceFactors[days[0].Store])] : [],
            Calendar = Calendar with { FirstDay = all.Min(day => day.Number), LastDay = all.Max(day => day.Number) },
        };
    }

    public double Sales() => Totals().SkipLast(1).Sum();

    public Panel WithPeriods(Func<ShelfPeriod, ShelfPeriod> change) =>
        this with
        {
            Days = [.. Days.Select(day => day with { Periods = [.. day.Periods.Select(change)] })],
        };

    public bool WasEverMissing(int product) => Periods.Any(period => period.Misses(product));
}
