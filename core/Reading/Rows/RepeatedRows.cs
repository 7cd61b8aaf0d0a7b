using System.IO.Hashing;
using System.Runtime.InteropServices;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading.Rows;

/// <summary>
/// Finds exports that overlap, by rows that come twice. It keeps only the rows whose hash ends in enough zeros, so that
/// its memory is fixed and both copies of a row are kept or neither.
/// </summary>
/// <param name="table">The table, at the row that is noted.</param>
/// <param name="withinFile">Whether one file cannot rightly have the same row twice, as where each lowers the stock.</param>
internal sealed class RepeatedRows(Table table, bool withinFile)
{
    private const int MostKept = 4_096;
    private const int FewestRepeats = 3;
    private const double LeastShare = 0.02;
    private readonly bool isWanted = withinFile || table.Parts.Skip(1).Any();
    private Dictionary<ulong, (int Position, int Part, int Repeat)> kept = [];
    private ulong zeros;

    public string? Warning
    {
        get
        {
            (int Position, int Part, int Repeat)[] repeated = [.. kept.Values.Where(row => row.Repeat > 0)];
            if (repeated.Length < Math.Max(FewestRepeats, LeastShare * kept.Count))
            {
                return null;
            }

            (int first, _, int second) = repeated.Min();
            return $"Many rows are identical, such as {table.Locate(first)} and {table.Locate(second)}. That looks like exports that "
                + "overlap, whose sales count twice. Remove the copies, or give the folder with --growing, which counts a day once.";
        }
    }

    public void Note(params ReadOnlySpan<double> values)
    {
        ulong hash = isWanted ? XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values)) : 0;
        if (!isWanted || (hash & zeros) != 0)
        {
            return;
        }

        if (
            !kept.TryAdd(hash, (table.Position, table.PartNumber, 0))
            && (withinFile || kept[hash].Part != table.PartNumber)
        )
        {
            kept[hash] = kept[hash] with { Repeat = table.Position };
        }

        if (kept.Count > MostKept)
        {
            zeros = (2 * zeros) + 1;
            kept = kept.Where(row => (row.Key & zeros) == 0).ToDictionary();
        }
    }
}
