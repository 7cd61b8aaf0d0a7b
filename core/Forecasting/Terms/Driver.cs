using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting.Terms;

/// <summary>Something that moves sales and is known ahead. It has a few keys, of which at most one acts on an occasion.</summary>
/// <param name="name">What results call it.</param>
/// <param name="keys">What they call each key.</param>
internal abstract class Driver(string name, IReadOnlyList<string> keys)
{
    public const int None = -1;

    public string Name => name;

    public IReadOnlyList<string> Keys => keys;

    /// <summary>Whether one of its keys acts on every occasion, so that their mean cannot be told from a level.</summary>
    public virtual bool AlwaysActs => false;

    public abstract int KeyOn(Occasion occasion);

    /// <summary>What the key's value is multiplied by, for a product.</summary>
    public virtual double Amount(Occasion occasion, int product) => 1;

    protected static string[] Numbered(int count) => [.. Enumerable.Range(1, count).Select(number => $"{number:D2}")];
}

internal sealed class Weekdays() : Driver("weekday", Enum.GetNames<DayOfWeek>())
{
    public override bool AlwaysActs => true;

    public override int KeyOn(Occasion occasion) => (int)occasion.Date.DayOfWeek;
}

/// <summary>Wages and benefits are paid by them.</summary>
internal sealed class DaysOfMonth() : Driver("day of the month", Numbered(31))
{
    public override bool AlwaysActs => true;

    public override int KeyOn(Occasion occasion) => occasion.Date.Day - 1;
}

/// <summary>The year's months or, for shorter periods, its 52 equal parts.</summary>
internal sealed class TimesOfYear(PeriodGrid grid) : Driver("time of the year", Numbered(grid.IsMonthly ? 12 : 52))
{
    /// <summary>A date's part, counted on through the years.</summary>
    public int PartOf(DateOnly date)
    {
        int daysInYear = DateTime.IsLeapYear(date.Year) ? 366 : 365;
        int inYear = grid.IsMonthly ? date.Month - 1 : (date.DayOfYear - 1) * Keys.Count / daysInYear;
        return (date.Year * Keys.Count) + inYear;
    }

    public override int KeyOn(Occasion occasion) => PartOf(occasion.Date) % Keys.Count;
}

/// <summary>What the demand model's response to a promotion leaves over. That knows nothing of the dip after one, and little of wild days.</summary>
internal sealed class Promotions() : Driver("promotion", [""])
{
    public override int KeyOn(Occasion occasion) => occasion.Promoted is null ? None : 0;

    public override double Amount(Occasion occasion, int product) => occasion.Promoted![product];
}

/// <summary>Customers who stocked up in a promotion buy less in the week after it.</summary>
internal sealed class EndedPromotions() : Driver("after a promotion", [""])
{
    public override int KeyOn(Occasion occasion) => occasion.Ended is null ? None : 0;

    public override double Amount(Occasion occasion, int product) => occasion.Ended![product];
}
