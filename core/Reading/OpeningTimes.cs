using MarketDiscovery.Domain;

namespace MarketDiscovery.Reading;

/// <summary>
/// Takes out the times at which the shop was closed, since nobody was lost then. A time without sales is closed if so
/// many were due in it that chance cannot explain their absence.
/// </summary>
internal sealed class OpeningTimes
{
    // Chance gives no sale where 7 are due once in a thousand times.
    private const double DueInClosedTime = 7;

    // The start and the end of every day are tried, so they must clear more.
    private const double DueInClosedPartOfDay = 10;
    private readonly Panel panel;
    private readonly double[] productRates;
    private readonly double[] hourFactors = new double[ShelfCalendar.HoursInDay];

    private OpeningTimes(Panel panel)
    {
        this.panel = panel;
        ShelfPeriod[] trading = [.. panel.Days.Where(day => day.Customers > 0).SelectMany(day => day.Periods)];
        double meanRate = trading.Sum(period => period.Customers) / trading.Sum(period => period.Length);
        foreach (IGrouping<int, ShelfPeriod> hour in trading.GroupBy(period => period.Hour))
        {
            hourFactors[hour.Key] = hour.Sum(period => period.Customers) / hour.Sum(period => period.Length) / meanRate;
        }

        double[] exposures = new double[panel.NoPurchase];
        foreach (ShelfPeriod period in trading)
        {
            foreach (int product in period.Offer)
            {
                exposures[product] += Exposure(period);
            }
        }

        productRates = [.. panel.Totals().Zip(exposures, (sales, exposure) => sales > 0 ? sales / exposure : 0)];
    }

    /// <param name="panel">A shelf on which something was sold.</param>
    public static Panel Of(Panel panel)
    {
        IEnumerable<ShelfDay> cut = panel.HasVisits
            ? panel.Days.Select(day => new ShelfDay(day.Number, [.. day.Periods.Where(period => period.Customers > 0)]))
            : new OpeningTimes(panel).OpenDays();
        ShelfDay[] open = [.. cut.Where(day => day.Periods.Count > 0)];
        return panel with
        {
            Days = open,
            Calendar = panel.Calendar with { FirstDay = open[0].Number, LastDay = open[^1].Number },
        };
    }

    private double Exposure(ShelfPeriod period) => period.Length * hourFactors[period.Hour];

    private double Due(ShelfPeriod period) =>
        Exposure(period) * period.Offer.ToArray().Sum(product => productRates[product]);

    private IEnumerable<ShelfDay> OpenDays()
    {
        HashSet<(int Weekday, int Hour)> neverOpen = ClosedEveryWeek();
        foreach (ShelfDay day in panel.Days)
        {
            ShelfPeriod[] usual =
            [
                .. day.Periods.Where(period =>
                    hourFactors[period.Hour] > 0 && !neverOpen.Contains((day.Weekday, period.Hour))
                ),
            ];
            bool closed = day.Customers == 0 && usual.Sum(Due) >= DueInClosedTime;
            yield return new ShelfDay(day.Number, closed ? [] : usual[Silent(usual)..^Silent(usual.Reverse())]);
        }
    }

    /// <summary>Many exports show no stock on a closed day, so here the sales due are those of a full shelf.</summary>
    private HashSet<(int Weekday, int Hour)> ClosedEveryWeek()
    {
        const int FewestWeeks = 3;
        bool IsClosed(IEnumerable<(ShelfDay Day, ShelfPeriod Period)> times) =>
            times.All(time => time.Period.Customers == 0)
            && times.DistinctBy(time => time.Day.Number).Count() >= FewestWeeks
            && times.Sum(time => Exposure(time.Period)) * productRates.Sum() >= DueInClosedTime;

        IEnumerable<(ShelfDay Day, ShelfPeriod Period)> all = panel.Days.SelectMany(day =>
            day.Periods.Select(period => (day, period))
        );
        return panel.Calendar.Step == 1
            ? [.. all.GroupBy(time => (time.Day.Weekday, time.Period.Hour)).Where(IsClosed).Select(times => times.Key)]
            : [];
    }

    /// <summary>
    /// How many periods, from one end of a day, were closed because the shop opened late or shut early.
    /// </summary>
    private int Silent(IEnumerable<ShelfPeriod> fromOneEnd)
    {
        ShelfPeriod[] silent = [.. fromOneEnd.TakeWhile(period => period.Customers == 0)];
        return silent.Sum(Due) >= DueInClosedPartOfDay ? silent.Length : 0;
    }
}
