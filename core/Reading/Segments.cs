using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// Sends each row to its segment, and decides what a bad row costs: the run, its segment, or only itself.
/// </summary>
internal sealed class Segments
{
    private readonly Table table;
    private readonly bool skipBadRows;
    private readonly Column? by;
    private readonly Dictionary<int, Segment> ofCode = [];
    private readonly List<Segment> all = [];
    private long pairsInAll;

    public Segments(Table table, Roles roles, FitOptions options)
    {
        this.table = table;
        skipBadRows = options.SkipBadRows;
        if (options.By is null)
        {
            all.Add(new Segment(() => null, table.Name, 0));
        }
        else
        {
            // Here NA is a name like any other: it is North America as often as not.
            by = table.Select(roles.RequireSegments(options.By), new Vocabulary(missingText: null, Folding.Names));
        }
    }

    public IReadOnlyList<Segment> All => all;

    public Segment Current => by is null ? all[0] : ofCode.GetValueOrDefault(by.Code) ?? Add(by);

    /// <summary>Counts the table's current row. Gives its segment, or null if the row is not to be used.</summary>
    public Segment? OfRow()
    {
        Segment segment = Current;
        segment.RowsRead++;
        if (table.Fault is { } fault)
        {
            // A ragged row's segment cannot be trusted either, so it is not one segment's fault.
            if (!skipBadRows)
            {
                throw new InputException(Message(fault, table.Position));
            }

            Reject(segment, fault, table.Position);
            return null;
        }

        return segment.Error is null ? segment : null;
    }

    public void Reject(Segment segment, RowFault fault, int position, long rows = 1)
    {
        if (skipBadRows)
        {
            segment.Skip(fault.Kind, rows, () => fault.At(table.Locate(position)));
        }
        else
        {
            Fail(segment, Message(fault, position));
        }
    }

    /// <summary>Without --by there is no other segment to go on with, so the run ends.</summary>
    public void Fail(Segment segment, string error)
    {
        if (by is null)
        {
            throw new InputException(error);
        }

        segment.Error ??= error;
    }

    /// <summary>Does work whose failure is one segment's alone.</summary>
    public void Within(Segment segment, Action work)
    {
        try
        {
            work();
        }
        catch (InputException fault) when (by is not null)
        {
            Fail(segment, fault.Message);
        }
    }

    /// <summary>Counts an outcome, within the limits of the segment and of the file.</summary>
    public void Count(Segment segment, ReadOnlySpan<int> offered, int chosen, long count, bool arrived = true)
    {
        int before = segment.Tally.DistinctPairs;
        try
        {
            if (arrived)
            {
                segment.Tally.Add(offered, chosen, count);
            }
            else
            {
                segment.Tally.AddWithoutArrival(offered, count);
            }
        }
        catch (InputException limit) when (by is not null)
        {
            Fail(segment, limit.Message);
        }

        pairsInAll += segment.Tally.DistinctPairs - before;
        if (pairsInAll > Limits.ObservationsInAllSegments)
        {
            throw Limits.Passed(
                table.Name,
                Limits.ObservationsInAllSegments,
                "distinct observations in all its segments",
                "Split it into several files."
            );
        }
    }

    private string Message(RowFault fault, int position) =>
        $"{fault.At(table.Locate(position))} To leave such rows out, use --skip-bad-rows.";

    private Segment Add(Column column)
    {
        if (all.Count == Limits.Segments)
        {
            throw Limits.Passed(
                table.Name,
                Limits.Segments,
                $"values in the column {Wording.Quote(column.Name)}",
                "Fit by a coarser column, or split the file."
            );
        }

        int code = column.Code;
        var segment = new Segment(() => column.Vocabulary.Text(code), table.Name, all.Count);
        all.Add(segment);
        ofCode[column.Code] = segment;
        return segment;
    }
}
