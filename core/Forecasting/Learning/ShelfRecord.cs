using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting.Terms;

namespace MarketDiscovery.Forecasting.Learning;

/// <summary>What one product sold in one period of a forecast, and for how much of it the product was there.</summary>
/// <param name="Units">The sales.</param>
/// <param name="Share">The part of the traffic that is known to have found it, or may have.</param>
/// <param name="SoldOut">Whether it also ran out at a moment that nobody recorded.</param>
internal readonly record struct Sale(float Units, float Share, bool SoldOut)
{
    public bool WasInStock => Share == 1 && !SoldOut;
}

/// <summary>Reads a panel's days as the periods of a forecast, which adds up their hours.</summary>
/// <param name="panel">The panel.</param>
/// <param name="grid">Numbers the periods.</param>
/// <param name="hours">By hour of the day, its traffic; empty if all are alike.</param>
/// <param name="lorry">The share of a day's traffic that comes before the delivery.</param>
internal sealed class ShelfRecord(Panel panel, PeriodGrid grid, double[] hours, double lorry)
{
    private readonly Func<int, int> periodOf = grid.PeriodsOf(panel);
    private readonly Range[] daysOfStores = panel.DaysOfStores();

    /// <summary>What a stated share of a period in stock means.</summary>
    public ShareOfTraffic Shares { get; init; }

    public Panel Panel => panel;

    public PeriodGrid Grid => grid;

    public int PeriodOf(ShelfDay day) => periodOf(day.Number);

    public ShelfDay[] DaysOf(int store) => [.. panel.Days.Take(daysOfStores[store])];

    /// <summary>A day of many periods has the prices of its middle one, and carries what any of them does.</summary>
    public Occasion OccasionOf(ShelfDay day)
    {
        int[] unlisted = day.Periods[0].Unlisted;
        foreach (ShelfPeriod later in day.Periods.Skip(1))
        {
            unlisted = later.Unlisted == unlisted ? unlisted : [.. unlisted.Intersect(later.Unlisted)];
        }

        int period = periodOf(day.Number);
        return new Occasion(
            day.Store,
            period,
            grid.DateOf(period),
            unlisted,
            day.Periods[day.Periods.Count / 2].Offer.OfferPrices
        );
    }

    /// <summary>Fills in a day's sales by product.</summary>
    /// <param name="day">The day.</param>
    /// <param name="usualSales">By product, about what a day sells, which tells how long its opening stock lasted.</param>
    /// <param name="sales">Gets them.</param>
    public void Read(ShelfDay day, ReadOnlySpan<double> usualSales, Span<Sale> sales)
    {
        Span<double> units = stackalloc double[sales.Length + 1];
        Span<double> there = stackalloc double[sales.Length];
        double traffic = 0;
        foreach (ShelfPeriod period in day.Periods)
        {
            double exposure = period.Length * (hours.Length > 0 ? hours[period.Hour] : 1);
            traffic += exposure;
            AddPresence(period, exposure, usualSales, there);
            foreach ((int outcome, double count) in period.Outcomes)
            {
                units[outcome] += count;
            }
        }

        for (int product = 0; product < sales.Length; product++)
        {
            sales[product] = new Sale((float)units[product], (float)(there[product] / traffic), SoldOut: false);
        }

        foreach (int product in panel.Calendar.HasHours ? [] : day.Periods[0].SoldOut)
        {
            sales[product] = sales[product] with { SoldOut = true };
        }
    }

    private void AddPresence(ShelfPeriod period, double exposure, ReadOnlySpan<double> usualSales, Span<double> there)
    {
        foreach (int product in period.Offer)
        {
            there[product] += exposure;
        }

        foreach (KnownGap stated in period.KnownGaps)
        {
            KnownGap gap = Shares.Of(stated);
            there[gap.Product] -= period.Offer.Has(gap.Product) ? exposure * (gap.To - gap.From) : 0;
        }

        // Within an hour, the moment of a sell-out hardly matters.
        foreach (int product in panel.Calendar.HasHours ? period.SoldOut : [])
        {
            there[product] -= exposure / 2;
        }

        foreach ((int product, float opening) in usualSales.IsEmpty || lorry == 0 ? [] : period.Restocked)
        {
            double lasted = opening > 0 ? opening / usualSales[product] : 0;
            there[product] -= period.Offer.Has(product) ? exposure * Math.Max(0, lorry - lasted) : 0;
        }
    }
}
