using System.Collections;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Accounts;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.Shapes;

/// <summary>Finds the rows before the last days that --window keeps.</summary>
internal static class Window
{
    /// <returns>
    /// The export without them. Where the stock has to be worked out from the movements they stay, and the export has the
    /// window's first day, since the balance must be carried in.
    /// </returns>
    public static Export Of(Export export)
    {
        if (export.Options.Window is not { } length)
        {
            return export;
        }

        using Table table = Roles.OpenTable(export.Sales, export.Options);
        var rows = new DatedRows(table, export.Options, withFurther: false);

        // Later rows, with blank units, are a plan.
        HashSet<int> days =
        [
            .. rows.Times().Where(_ => rows.Units is not { IsMissing: true }).Select(Timeline.DayNumber),
        ];
        int first = days.Except(StrayDays.Among(days)).DefaultIfEmpty().Max() - length + 1;
        if (!rows.HasStock && export.Stock is null && export.Options.Availability == Availability.Recorded)
        {
            return export with { FirstDay = first };
        }

        var before = new BitArray(table.RowNumber + 1);
        foreach (DateTime time in days.Any(day => day < first) ? rows.Times() : [])
        {
            before[table.RowNumber] = Timeline.DayNumber(time) < first;
        }

        return export with
        {
            Sales = export.Sales with { PassedOver = [.. export.Sales.PassedOver, (Reasons.BeforeWindow, before)] },
        };
    }
}
