using System.Collections;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Accounts;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.Shapes;

/// <summary>
/// Finds the rows that --growing passes over because a later file has them again. A row that sums up a period is
/// replaced by one for the same store, period and product. A till's line is replaced only by a true repeat.
/// </summary>
internal sealed class Replacements
{
    // Sums may have a few further rows, as for a second place on the shelf.
    private const double MostRepeatsAmongSums = 0.1;

    private readonly DatedRows rows;
    private readonly List<Candidate> candidates = [];
    private readonly long[] rowsOfParts;
    private readonly BitArray replaced;
    private readonly Dictionary<int, long> replacedOfParts = [];

    private Replacements(DatedRows rows)
    {
        this.rows = rows;
        Table table = rows.Table;
        rowsOfParts = new long[table.Parts.Count()];

        // Only the days that several files have need a closer look.
        Dictionary<((int Store, int Segment) Group, int Day), int> firstParts = [];
        HashSet<((int Store, int Segment) Group, int Day)> shared = [];
        foreach (DateTime time in rows.Times())
        {
            rowsOfParts[table.PartNumber]++;
            ((int Store, int Segment) Group, int Day) day = (rows.Group, Timeline.DayNumber(time));
            if (!firstParts.TryAdd(day, table.PartNumber) && firstParts[day] != table.PartNumber)
            {
                shared.Add(day);
            }
        }

        replaced = new BitArray(table.RowNumber + 1);
        candidates.AddRange(
            shared.Count == 0
                ? []
                : rows.Times().Where(time => shared.Contains((rows.Group, Timeline.DayNumber(time)))).Select(Current)
        );
    }

    public static Input Of(Input input, FitOptions options)
    {
        if (!options.Growing)
        {
            return input;
        }

        using Table table = Roles.OpenTable(input, options);
        var found = new Replacements(new DatedRows(table, options, withFurther: true));
        found.Mark();
        string[] idle =
        [
            .. table.Parts.Where((_, part) => found.CountsForNothing(part)).Select(part => part.File.Name),
        ];
        return input with
        {
            PassedOver = [.. input.PassedOver, (Reasons.Replaced, found.replaced)],
            Warnings =
                idle.Length == 0
                    ? input.Warnings
                    :
                    [
                        .. input.Warnings,
                        $"These files count for nothing, since later ones replace all their rows: {Wording.List(idle)}. Files go by their names, so check that the newest sorts last.",
                    ],
        };
    }

    private bool CountsForNothing(int part) =>
        replacedOfParts.GetValueOrDefault(part) is > 0 and var count && count == rowsOfParts[part];

    private Candidate Current(DateTime time)
    {
        RowFault? unheeded = null;
        ulong slot = HashOf(
            0,
            [rows.Group.Store, rows.Group.Segment, time.Ticks, rows.Product.Code, rows.Kind?.Code ?? 0]
        );
        ulong sale = HashOf(slot, [BitConverter.DoubleToInt64Bits(rows.Units?.Read(ref unheeded) ?? 0)]);
        ulong line = rows.Further.Aggregate(sale, (hash, column) =>
            XxHash3.HashToUInt64(Spellings.Plain(column.Unique), (long)hash)
        );
        return new Candidate(slot, sale, line, rows.Table.RowNumber, rows.Table.PartNumber);
    }

    private static ulong HashOf(ulong seed, ReadOnlySpan<long> values) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values), (long)seed);

    private void Mark()
    {
        int further = candidates.Count - candidates.DistinctBy(row => (row.Slot, row.Part)).Count();
        if (!rows.IsTimed && (rows.HasStock || further <= MostRepeatsAmongSums * candidates.Count))
        {
            Replace(
                candidates.GroupBy(row => row.Slot).SelectMany(same => same.Where(row => row.Part < same.Last().Part))
            );
            return;
        }

        // A column such as the export's own date or row number differs in every repeat. Two tills seldom sell the same
        // thing at the same moment, so where most of a file's timed sales come again, the further columns do not count.
        Candidate[] sameSales = [.. Repeats(row => row.Sale)];
        Dictionary<int, int> shared = candidates.CountBy(row => row.Part).ToDictionary();
        HashSet<int> exportedAgain =
        [
            .. sameSales
                .CountBy(row => row.Part)
                .Where(part => rows.IsTimed && 2 * part.Value > shared[part.Key])
                .Select(part => part.Key),
        ];
        Replace([
            .. sameSales.Where(row => exportedAgain.Contains(row.Part)),
            .. Repeats(row => row.Line).Where(row => !exportedAgain.Contains(row.Part)),
        ]);
    }

    /// <summary>A line counts as often as the file that has it most often has it.</summary>
    private IEnumerable<Candidate> Repeats(Func<Candidate, ulong> key) =>
        candidates
            .GroupBy(key)
            .SelectMany(same =>
            {
                int kept = same.CountBy(row => row.Part).Max(part => part.Value);
                return same.SkipLast(kept);
            });

    private void Replace(IEnumerable<Candidate> outdated)
    {
        foreach (Candidate row in outdated)
        {
            replaced[row.Number] = true;
            replacedOfParts[row.Part] = replacedOfParts.GetValueOrDefault(row.Part) + 1;
        }
    }

    /// <param name="Slot">A hash of its store, segment, time, product and kind.</param>
    /// <param name="Sale">Of those and its units.</param>
    /// <param name="Line">Of those and its further columns.</param>
    /// <param name="Number">Its place in the table.</param>
    /// <param name="Part">Its file's.</param>
    private readonly record struct Candidate(ulong Slot, ulong Sale, ulong Line, int Number, int Part);
}
