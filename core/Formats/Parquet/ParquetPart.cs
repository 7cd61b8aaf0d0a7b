using System.Text;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// One open Parquet file, read a row group at a time. Partition folders in its path, such as store=12/, are columns
/// too.
/// </summary>
internal sealed class ParquetPart : IDisposable
{
    private const string HiveNull = "__HIVE_DEFAULT_PARTITION__";
    private readonly Stream stream;
    private readonly ParquetFooter footer;
    private readonly (string Name, string Value)[] partitions;
    private IEnumerator<(int Rows, ColumnChunkPlace[] Chunks)>? groups;
    private ColumnCursor[] cursors = [];
    private int leftInGroup;

    public ParquetPart(InputFile file, string folder)
    {
        stream = file.Open();
        try
        {
            footer = new ParquetFooter(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }

        string[] folders = file.Name[Math.Min(folder.Length, file.Name.Length)..].Split('/', '\\')[..^1];
        partitions =
        [
            .. folders
                .Select(name => name.Split('=', 2))
                .Where(pair => pair.Length == 2)
                .Select(pair => (pair[0], Uri.UnescapeDataString(pair[1]))),
        ];
        ColumnNames =
        [
            .. footer.Columns.Select(column => column.Name),
            .. partitions.Select(partition => partition.Name).Except(footer.Columns.Select(column => column.Name)),
        ];
    }

    public IReadOnlyList<string> ColumnNames { get; }

    public long Rows => footer.Rows;

    /// <summary>The column being decoded, for errors.</summary>
    public Column? Busy { get; private set; }

    /// <summary>Finds the columns by name, since parts need not keep them in one order.</summary>
    public void Bind(IEnumerable<Column> columns)
    {
        List<(ParquetLeaf Leaf, Column Column)> bound = [];
        foreach (Column column in columns)
        {
            Busy = column;
            int index = footer.Columns.FindIndex(candidate => candidate.Name == column.Name);
            if (index >= 0)
            {
                bound.Add((Leaf(index, column), column));
                continue;
            }

            string value = partitions.FirstOrDefault(partition => partition.Name == column.Name).Value
                ?? throw new NotSupportedException(
                    $"lacks the column {Wording.Quote(column.Name)}, which the first part has. "
                        + "Give all parts the same columns."
                );
            column.SetText(Encoding.UTF8.GetBytes(value == HiveNull ? "" : value));
        }

        cursors = [.. bound.Select(pair => new ColumnCursor(pair.Leaf, pair.Column))];
        groups = footer.RowGroups([.. bound.Select(pair => pair.Leaf)]).GetEnumerator();
    }

    public bool Read()
    {
        if (leftInGroup == 0 && !NextGroup())
        {
            return false;
        }

        leftInGroup--;
        foreach (ColumnCursor cursor in cursors)
        {
            try
            {
                cursor.ReadRow();
            }
            catch (CellException)
            {
                Busy = cursor.Column;
                throw;
            }
        }

        return true;
    }

    public void Dispose()
    {
        groups?.Dispose();
        stream.Dispose();
    }

    private ParquetLeaf Leaf(int index, Column column) =>
        footer.Columns[index].Leaf is { } leaf && (column.IsList || leaf.MaxRepetition == 0)
            ? leaf
            : throw new NotSupportedException(
                $"has nested values in the column {Wording.Quote(column.Name)}. "
                    + $"Flatten it to {(column.IsList ? "a list of product names" : "one value a row")}."
            );

    private bool NextGroup()
    {
        Damage.Unless(cursors.All(cursor => cursor.IsExhausted), "a column has more rows than the footer says");
        if (!groups!.MoveNext())
        {
            return false;
        }

        leftInGroup = groups.Current.Rows;
        for (int i = 0; i < cursors.Length; i++)
        {
            cursors[i].Load(stream, groups.Current.Chunks[i]);
        }

        return true;
    }
}
