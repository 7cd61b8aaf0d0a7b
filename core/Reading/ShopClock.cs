using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using NodaTime;

namespace MarketDiscovery.Reading;

/// <summary>
/// Turns the texts of one column into the shop's wall clock. It settles the order of day and month from the texts
/// themselves.
/// </summary>
internal sealed class ShopClock(string file, Column column, FitOptions options)
{
    private readonly DateTimeZone? zone = options.TimeZone is { } name ? Zone(name) : null;
    private DateOrder[] possible = options.DateOrder is { } given
        ? [given]
        : [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
    private readonly List<string> inDoubt = [];

    /// <summary>Whether further texts could tell no more.</summary>
    public bool IsSettled => possible.Length == 1;

    /// <summary>
    /// Whether a time came with an offset or in UTC, and was taken as it stood for want of a time zone.
    /// </summary>
    public bool LacksZone { get; private set; }

    public string ZoneMend =>
        $"{Place} has times in UTC or with an offset, and traffic follows the shop's own clock. "
        + "Name its zone, such as --time-zone Europe/Paris, or --time-zone UTC to take the times as they "
        + "stand.";

    private string Place => $"{file}, column {Wording.Quote(column.Name)},";

    public static DateTimeZone? Zone(string name) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(name);

    /// <summary>Rules out the orders in which this text is no date, unless that is all of them.</summary>
    public void Consider(string text)
    {
        const int MostRemembered = 5_000;
        WrittenTime?[] readings = Array.ConvertAll(possible, order => DateText.Parse(text, order));
        if (readings.Distinct().Count() == 1)
        {
            return;
        }

        possible = [.. possible.Where((_, index) => readings[index] is not null)];
        if (inDoubt.Count < MostRemembered && !inDoubt.Contains(text.Split(' ')[0]))
        {
            inDoubt.Add(text.Split(' ')[0]);
        }
    }

    /// <summary>
    /// Ends the considering. With two digits for the year, the order that scatters the days over decades is ruled out.
    /// </summary>
    /// <returns>The question to ask if the order is still open.</returns>
    public string? Settle()
    {
        const int Decade = 3_650;
        DateOrder[] plausible = [.. possible.Where(order => DaysSpanned(order) < Decade)];
        possible = plausible.Length > 0 ? plausible : possible;
        string? open = inDoubt
            .Order(StringComparer.Ordinal)
            .FirstOrDefault(text => possible.DistinctBy(order => DateText.Parse(text, order)).Count() > 1);
        if (open is null)
        {
            return null;
        }

        IEnumerable<string> choices = possible.Select(order =>
            FormattableString.Invariant(
                $"--date-order {order.ToString().ToLowerInvariant()} ({DateText.Parse(open, order)?.Clock:d MMMM yyyy})"
            )
        );
        return $"{Place} has dates such as {Wording.Quote(open)}, whose day and month cannot be told apart. "
            + $"Say which is meant: {string.Join(" or ", choices)}.";
    }

    public WrittenTime? Read(string text) => DateText.Parse(text, possible[0]) is { } written ? OnWall(written) : null;

    public DateTime? Read(ReadOnlySpan<byte> text) =>
        DateText.ParsePlain(text) is { } plain
            ? OnWall(new WrittenTime(plain)).Clock
            : Read(Names.Canonical(System.Text.Encoding.UTF8.GetString(text)))?.Clock;

    private double DaysSpanned(DateOrder order)
    {
        DateTime[] dates = [.. inDoubt.Select(text => DateText.Parse(text, order)?.Clock).OfType<DateTime>()];
        return dates.Length == 0 ? 0 : (dates.Max() - dates.Min()).TotalDays;
    }

    private WrittenTime OnWall(WrittenTime written)
    {
        if (written.Offset is null && !column.IsUtc)
        {
            return written;
        }

        if (zone is null)
        {
            LacksZone = true;
            return written;
        }

        DateTime utc = DateTime.SpecifyKind(written.Clock - (written.Offset ?? TimeSpan.Zero), DateTimeKind.Utc);
        return written with { Clock = Instant.FromDateTimeUtc(utc).InZone(zone).ToDateTimeUnspecified() };
    }
}
