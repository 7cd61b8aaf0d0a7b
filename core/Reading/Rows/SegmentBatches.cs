using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Columns;
using MarketDiscovery.Reading.SideTables;

namespace MarketDiscovery.Reading.Rows;

/// <summary>Decides which segments are read together, from a pass over the column that names them.</summary>
internal static class SegmentBatches
{
    /// <summary>Each batch's segments, by the order of their first rows. Layouts that hold no rows need no batches.</summary>
    public static HashSet<int>[] Of(Input input, FitOptions options, AttributeTable? attributes, long rowsInBatch)
    {
        using Table table = Roles.OpenTable(input, options);
        var roles = new Roles(table, options);
        if (roles.Recognise() is Layout.Periods or Layout.Wide)
        {
            return [];
        }

        var segments = new Segments(table, roles, options, attributes);
        while (table.Read())
        {
            segments.Current.RowsRead++;
        }

        // The largest segment has to fit in any case, so the others may take as much.
        long room = segments.All.Select(segment => segment.RowsRead).Append(rowsInBatch).Max();
        List<HashSet<int>> batches = [];
        long rows = room;
        foreach (Segment segment in segments.All.OrderBy(segment => segment.Name, StringComparer.Ordinal))
        {
            if (rows + segment.RowsRead > room)
            {
                batches.Add([]);
                rows = 0;
            }

            batches[^1].Add(segment.Number);
            rows += segment.RowsRead;
        }

        return [.. batches];
    }
}
