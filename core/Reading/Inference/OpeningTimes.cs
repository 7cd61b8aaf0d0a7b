using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading.Inference;

/// <summary>
/// Takes out the times at which the shop was closed, since nobody was lost then. A time without sales is closed if so
/// many were due in it that chance cannot explain their absence.
/// </summary>
internal sealed class OpeningTimes
{
    // Chance gives no sale where 7 are due once in a thousand times.
    public const double DueInClosedTime = 7;

    // The start and the end of every day are tried, so they must clear more.
    private const double DueInClosedPartOfDay = 10;

    // A small shop's closure shows only over a run of days, and runs of every length are tried.
    private const double DueInClosure = 20;
    private const int DaysBeside = 14;

    // Shops seldom open late or shut early. Where sales alone tell of the stock, more such days than this are sell-outs.
    private const double MostShortDays = 0.05;

    private readonly Panel panel;
    private readonly double unit;
    private readonly double[] productRates;
    private readonly double[] hourFactors = new double[ShelfCalendar.HoursInDay];

    private OpeningTimes(Panel panel, double unit)
    {
        (this.panel, this.unit) = (panel, unit);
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

        productRates = [.. panel.Totals().Zip(exposures, (sales, exposure) => sales > 0 ? sales / unit / exposure : 0)];
    }

    /// <param name="panel">A panel in which something was sold.</param>
    /// <param name="unit">The amount that counts as one customer's.</param>
    public static Panel Of(Panel panel, double unit) =>
        panel.WithEachStore(days => OfStore(panel with { Days = days }, unit));

    private static IEnumerable<ShelfDay> OfStore(Panel store, double unit)
    {
        bool IsTrading(ShelfPeriod period) =>
            period.Unlisted.Length < store.NoPurchase && (period.Customers > 0 || !store.HasVisits);
        ShelfDay[] days =
        [
            .. store
                .Days.Select(day => day with { Periods = [.. day.Periods.Where(IsTrading)] })
                .Where(day => day.Periods.Count > 0),
        ];
        if (store.Sales() == 0)
        {
            return [];
        }

        return store.HasVisits ? days : new OpeningTimes(store with { Days = days }, unit).OpenDays();
    }

    private double Exposure(ShelfPeriod period) => period.Length * hourFactors[period.Hour];

    private double Due(ShelfPeriod period)
    {
        double rate = 0;
        foreach (int product in period.Offer)
        {
            rate += productRates[product];
        }

        return Exposure(period) * rate;
    }

    private IEnumerable<ShelfDay> OpenDays()
    {
        HashSet<(int Weekday, int Hour)> neverOpen = ClosedEveryWeek();
        ShelfDay[] days =
        [
            .. panel.Days.Select(day =>
                day with
                {
                    Periods =
                    [
                        .. day.Periods.Where(period =>
                            hourFactors[period.Hour] > 0 && !neverOpen.Contains((day.Weekday, period.Hour))
                        ),
                    ],
                }
            ),
        ];
        double[] due = Array.ConvertAll(days, day => day.Periods.Sum(Due));
        bool[] closed = new bool[days.Length];
        foreach ((int first, int end) in Spans.Where(days.Length, day => days[day].Customers == 0))
        {
            double level = LevelAround(days, due, first, end);
            bool isLongClosure = level * due[first..end].Sum() >= DueInClosure;
            for (int day = first; day < end; day++)
            {
                closed[day] = level * due[day] >= DueInClosedTime || (isLongClosure && due[day] > 0);
            }
        }

        Range OpenPart(ShelfDay day, int place)
        {
            double level = day.Customers > 0 ? LevelAround(days, due, place, place + 1) : 0;
            return Silent(day.Periods, level)..^Silent(day.Periods.Reverse(), level);
        }

        Range[] open = [.. days.Select(OpenPart)];
        bool sellsOut =
            panel.InfersAvailability && open.Count(part => !part.Equals(Range.All)) > MostShortDays * days.Length;
        return days.Select(
            (day, place) =>
                day with
                {
                    Periods = closed[place] ? [] : day.Periods.ToArray()[sellsOut ? Range.All : open[place]],
                }
        );
    }

    /// <summary>
    /// How busy the weeks beside some days were, against the average. The quieter side counts, so that a low season is
    /// not taken for a closure.
    /// </summary>
    private double LevelAround(ShelfDay[] days, double[] due, int first, int end)
    {
        Range[] sides = [Math.Max(0, first - DaysBeside)..first, end..Math.Min(days.Length, end + DaysBeside)];
        return sides
            .Where(side => due[side].Sum() > 0)
            .Select(side => days[side].Sum(day => day.Customers) / unit / due[side].Sum())
            .DefaultIfEmpty(1)
            .Min();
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
    private int Silent(IEnumerable<ShelfPeriod> fromOneEnd, double level)
    {
        ShelfPeriod[] silent = [.. fromOneEnd.TakeWhile(period => period.Customers == 0)];
        return level * silent.Sum(Due) >= DueInClosedPartOfDay ? silent.Length : 0;
    }
}
