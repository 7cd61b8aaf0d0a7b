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

        HashSet<FileDay> found =
        [
            // Later rows, with blank units, are a plan.
            .. rows.Times()
                .Select(time => new FileDay(
                    table.PartNumber,
                    Timeline.DayNumber(time),
                    IsPlan: rows.Units is { IsMissing: true }
                )),
        ];
        HashSet<int> days = [.. found.Where(day => !day.IsPlan).Select(day => day.Number)];
        HashSet<int> ofSales = [.. days.Except(StrayDays.Among(days))];
        int first = ofSales.DefaultIfEmpty().Max() - length + 1;
        if (!rows.HasStock && export.Stock is null && export.Options.Availability == Availability.Recorded)
        {
            return export with { FirstDay = first };
        }

        NoteLastDays(export.Sales, table, found, ofSales);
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

    /// <summary>Further files can only move the window on, so what lies before it by the known ones does so by all.</summary>
    public static Input WithoutEarlyFiles(
        Input input,
        FitOptions options,
        IDictionary<string, (int OfAnyRow, int OfSales)> lastDays
    )
    {
        if (options.Window is not { } length)
        {
            return input;
        }

        string[] known = [.. input.Files.Select(file => file.Name).Where(lastDays.ContainsKey)];
        int first = known.Select(name => lastDays[name].OfSales).DefaultIfEmpty().Max() - length + 1;
        string[] early = Array.FindAll(known, name => lastDays[name].OfAnyRow < first);
        return input with
        {
            Files = [.. input.Files.ExceptBy(early, file => file.Name)],
            Unread = early,
            LastDays = lastDays,
        };
    }

    private static void NoteLastDays(Input input, Table table, HashSet<FileDay> found, HashSet<int> ofSales)
    {
        string[] names = [.. table.Parts.Select(part => part.File.Name)];
        foreach (IGrouping<int, FileDay> file in found.GroupBy(day => day.File))
        {
            int lastSale = file.Max(day => !day.IsPlan && ofSales.Contains(day.Number) ? day.Number : 0);
            input.LastDays?[names[file.Key]] = (file.Max(day => day.Number), lastSale);
        }
    }

    private readonly record struct FileDay(int File, int Number, bool IsPlan);
}
