using System.Runtime.InteropServices;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.Shapes;

/// <summary>How many rows one file has of one store's day.</summary>
/// <param name="File">The file's place among the table's.</param>
/// <param name="Store">The code of the store or, without a column of stores, of the segment.</param>
/// <param name="Day">The day's number.</param>
/// <param name="IsPlan">Whether their units are blank.</param>
/// <param name="Rows">How many.</param>
internal readonly record struct DayRows(int File, int Store, int Day, bool IsPlan, int Rows);

/// <summary>Which days a table has, from one pass over it.</summary>
/// <param name="Days">Empty if it has no dates, or their order of day and month is open. Its reader says so.</param>
/// <param name="DateOrder">Null unless the dates showed it.</param>
internal sealed record DaySurvey(DayRows[] Days, DateOrder? DateOrder)
{
    /// <param name="table">Sales, events or choices with periods, of which nothing has been read.</param>
    /// <param name="options">How to read it.</param>
    public static DaySurvey Of(Table table, FitOptions options)
    {
        var roles = new Roles(table, options);
        bool isTimed = roles.Recognise() == Layout.Events;
        Column time = roles.SelectTimes(isTimed);
        ValueColumn? units = roles.Find(Roles.Units) is null ? null : roles.SelectUnits();
        Column? store =
            (options.Store ?? options.By) is { } name && roles.Named(name) is { } index
                ? table.Select(index, new Vocabulary(missingText: null, Folding.Names))
                : null;
        var clock = new ShopClock(table.Name, time, options);

        // A period is counted by its code, since its date is known only once all the texts have been seen.
        Dictionary<(int File, int Store, int Day, bool IsPlan), int> rows = [];
        void Count(int day) =>
            CollectionsMarshal.GetValueRefOrAddDefault(
                rows,
                (table.PartNumber, store?.Code ?? 0, day, units is { IsMissing: true }),
                out _
            )++;
        DayRows[] Counted() =>
            [.. rows.Select(own => new DayRows(own.Key.File, own.Key.Store, own.Key.Day, own.Key.IsPlan, own.Value))];

        if (isTimed)
        {
            clock.ReadEvents(table, () =>
                Count(clock.Read(time.Unique) is { } moment ? Timeline.DayNumber(moment) : 0)
            );
            return new DaySurvey(Array.FindAll(Counted(), own => own.Day > 0), clock.SettledOrder);
        }

        while (table.Read())
        {
            Count(time.Code);
        }

        Dictionary<int, WrittenTime?> times = clock.ReadPeriods(rows.Keys.Select(key => key.Day).Distinct()) ?? [];
        IEnumerable<DayRows> dated =
            from own in Counted()
            let written = times.GetValueOrDefault(own.Day)
            where written is not null
            select own with
            {
                Day = Timeline.DayNumber(written.Value.Clock),
            };
        return new DaySurvey([.. dated], clock.SettledOrder);
    }
}
