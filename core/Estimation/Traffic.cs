using System.Collections.Immutable;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>One calendar effect's part in a day's log traffic.</summary>
/// <param name="Effect">Its place among the weekdays followed by the season's knots.</param>
/// <param name="Weight">How much of it the day gets.</param>
internal readonly record struct CalendarTerm(int Effect, double Weight);

/// <summary>
/// How busy a shop is, relative to usual: the exponential of weekday + season + hour, times a shock for each day that
/// is gamma with mean 1. A part that the data does not support is empty.
/// </summary>
/// <param name="Weekdays">Log factors, Monday first.</param>
/// <param name="Season">
/// Log factors at evenly spaced knots from the first day to the last, joined by straight lines.
/// </param>
/// <param name="Hours">Log factors for each hour of the day.</param>
/// <param name="ShockVariance">One over the gamma's shape. 0 means that days differ by the calendar alone.</param>
internal sealed record Traffic(
    ImmutableArray<double> Weekdays,
    ImmutableArray<double> Season,
    ImmutableArray<double> Hours,
    double ShockVariance
)
{
    private const int DaysBetweenKnots = 28;
    private const int FewestDatesBetweenKnots = 6;
    private const int FewestDaysForWeekdays = 14;
    private const int FewestSpansInSeason = 2;
    private const double StartingVariance = 0.1;

    public static Traffic Constant { get; } = new([], [], [], ShockVariance: 0);

    public int CalendarEffects => Weekdays.Length + Season.Length;

    /// <summary>Flat traffic with every part that a calendar is long enough for.</summary>
    public static Traffic Start(ShelfCalendar calendar)
    {
        int span = calendar.LastDay - calendar.FirstDay + 1;
        bool hasWeekdays = calendar.Step == 1 && span >= FewestDaysForWeekdays;
        int spans = span / Math.Max(DaysBetweenKnots, FewestDatesBetweenKnots * calendar.Step);
        bool hasSeason = calendar.IsDated && spans >= FewestSpansInSeason;
        return new Traffic(
            [.. new double[hasWeekdays ? ShelfCalendar.DaysInWeek : 0]],
            [.. new double[hasSeason ? spans + 1 : 0]],
            [.. new double[calendar.HasHours ? ShelfCalendar.HoursInDay : 0]],
            StartingVariance
        );
    }

    public CalendarTerm[] Terms(ShelfCalendar calendar, ShelfDay day)
    {
        CalendarTerm[] weekday = Weekdays.IsEmpty ? [] : [new(day.Weekday, 1)];
        if (Season.IsEmpty)
        {
            return weekday;
        }

        double elapsed = (double)(day.Number - calendar.FirstDay) / (calendar.LastDay - calendar.FirstDay);
        double position = elapsed * (Season.Length - 1);
        int knot = Math.Min((int)position, Season.Length - 2);
        double past = position - knot;
        return [.. weekday, new(Weekdays.Length + knot, 1 - past), new(Weekdays.Length + knot + 1, past)];
    }

    public double Effect(int effect) => effect < Weekdays.Length ? Weekdays[effect] : Season[effect - Weekdays.Length];

    public double LogCalendar(ReadOnlySpan<CalendarTerm> terms)
    {
        double sum = 0;
        foreach ((int effect, double weight) in terms)
        {
            sum += weight * Effect(effect);
        }

        return sum;
    }

    public double LogHour(int hour) => Hours.IsEmpty ? 0 : Hours[hour];

    /// <summary>The traffic that each of a day's periods expects, before the day's shock.</summary>
    public double[] Exposures(ShelfCalendar calendar, ShelfDay day)
    {
        double logDay = LogCalendar(Terms(calendar, day));
        return [.. day.Periods.Select(period => period.Length * Math.Exp(logDay + LogHour(period.Hour)))];
    }

    /// <summary>The mean of a day's shock, given its sales and those that the calendar alone expects.</summary>
    public double Shock(double sales, double expected) =>
        (1 + (ShockVariance * sales)) / (1 + (ShockVariance * expected));

    /// <summary>What a day's expected sales take off the log-likelihood, with its shock integrated out.</summary>
    public double CostOfExpecting(double sales, double expected) =>
        ShockVariance == 0 ? expected : ((1 / ShockVariance) + sales) * Logarithms.OfOnePlus(ShockVariance * expected);

    /// <summary>The rest of that integral, which depends on the shock's variance and the day's sales alone.</summary>
    public double ShockTerms(double sales)
    {
        if (ShockVariance == 0)
        {
            return 0;
        }

        double shape = 1 / ShockVariance;
        return SpecialFunctions.GammaLn(shape + sales) - SpecialFunctions.GammaLn(shape) - (sales * Math.Log(shape));
    }
}
