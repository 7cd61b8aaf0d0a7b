using System.Collections;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// Finds the rows that --window and --growing pass over: those before the window, and those that a later file has
/// again. A file has a row again if it has that product anywhere, and rows of that store and day from before to after it.
/// </summary>
internal sealed class RecentRows
{
    private readonly Table table;
    private readonly FitOptions options;
    private readonly Column timeColumn;
    private readonly Column productColumn;
    private readonly ValueColumn? units;
    private readonly HashSet<int> daysWithUnits = [];
    private readonly Column[] groupColumns;
    private readonly Dictionary<(int Store, int Segment, int Day), List<(int Part, long From, long To)>> spans = [];
    private readonly HashSet<(int Part, int Product)> productsOfParts = [];
    private readonly Func<DateTime?> timeOfRow;

    private RecentRows(Table table, FitOptions options)
    {
        this.table = table;
        this.options = options;
        var roles = new Roles(table, options);
        bool isTimed = roles.Recognise() == Layout.Events;
        timeColumn = isTimed
            ? table.Select(roles.RequireAll(Roles.Time), table.NewVocabulary(), CellKind.Unique)
            : table.Select(roles.RequireAll(Roles.Period), table.NewVocabulary(Folding.Keys), CellKind.Value);
        productColumn = roles.SelectProducts(table.NewVocabulary(Folding.Names));
        units = roles.Find(Roles.Units) is { } index ? new ValueColumn(table, index, Values.Units) : null;
        IEnumerable<int> groups = new[] { options.Store, options.By }
            .OfType<string>()
            .Select(roles.Named)
            .OfType<int>();
        groupColumns =
        [
            .. groups.Select(index => table.Select(index, new Vocabulary(missingText: null, Folding.Names))),
        ];
        var clock = new ShopClock(table.Name, timeColumn, options);
        timeOfRow = isTimed ? TimesOfEvents(clock) : TimesOfPeriods(clock);
    }

    public static Input Of(Input input, FitOptions options)
    {
        if (options.Window is null && !options.Growing)
        {
            return input;
        }

        using Table table = Roles.OpenTable(input, options);
        return input with { PassedOver = new RecentRows(table, options).Find() };
    }

    private Func<DateTime?> TimesOfEvents(ShopClock clock)
    {
        clock.SettleEvents(table);
        return () => clock.Read(timeColumn.Unique);
    }

    private Func<DateTime?> TimesOfPeriods(ShopClock clock)
    {
        HashSet<int> codes = [];
        while (table.Read())
        {
            codes.Add(timeColumn.Code);
        }

        Dictionary<int, WrittenTime?> times = clock.ReadPeriods(codes) ?? throw new InputException(clock.Settle()!);
        return () => times[timeColumn.Code]?.Clock;
    }

    private (int Store, int Segment, int Day) KeyOf(DateTime time) =>
        (
            groupColumns.ElementAtOrDefault(0)?.Code ?? 0,
            groupColumns.ElementAtOrDefault(1)?.Code ?? 0,
            Timeline.DayNumber(time)
        );

    /// <summary>A row without a date is left for the reader to name.</summary>
    private BitArray Find()
    {
        var passedOver = new BitArray(Survey());
        int[] days = [.. spans.Keys.Select(key => key.Day).Distinct()];
        if (days.Length == 0 && passedOver.Length > 0)
        {
            throw new InputException(
                $"{table.Name}, column {Wording.Quote(timeColumn.Name)}, has no dates, which --window and --growing need."
            );
        }

        // Later rows, with blank units, are a plan.
        int lastDay = daysWithUnits.Except(StrayDays.Among(days)).DefaultIfEmpty().Max();
        table.Restart();
        for (int row = 0; table.Read(); row++)
        {
            passedOver[row] =
                timeOfRow() is { } time && (lastDay - Timeline.DayNumber(time) >= options.Window || ComesAgain(time));
        }

        return passedOver;
    }

    /// <returns>How many rows there are.</returns>
    private int Survey()
    {
        int rows = 0;
        for (table.Restart(); table.Read(); rows++)
        {
            if (timeOfRow() is not { } time)
            {
                continue;
            }

            if (units is not { IsMissing: true })
            {
                daysWithUnits.Add(Timeline.DayNumber(time));
            }

            productsOfParts.Add((table.PartNumber, productColumn.Code));
            if (!spans.TryGetValue(KeyOf(time), out List<(int Part, long From, long To)>? ofDay))
            {
                ofDay = [];
                spans[KeyOf(time)] = ofDay;
            }

            if (ofDay.Count == 0 || ofDay[^1].Part != table.PartNumber)
            {
                ofDay.Add((table.PartNumber, time.Ticks, time.Ticks));
            }

            ofDay[^1] = (table.PartNumber, Math.Min(ofDay[^1].From, time.Ticks), Math.Max(ofDay[^1].To, time.Ticks));
        }

        return rows;
    }

    private bool ComesAgain(DateTime time) =>
        options.Growing
        && spans[KeyOf(time)]
            .Exists(span =>
                span.Part > table.PartNumber
                && span.From <= time.Ticks
                && time.Ticks <= span.To
                && productsOfParts.Contains((span.Part, productColumn.Code))
            );
}
