using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// One open Parquet file, read a row group at a time. Pages are decoded in this folder rather than by Parquet.Net, for
/// the reasons in docs/development.md. Rows count from 1.
/// </summary>
internal sealed class ParquetPart : TablePart
{
    private readonly string name;
    private readonly Stream stream;
    private readonly ParquetFooter footer;
    private IEnumerator<(int Rows, ColumnChunkPlace[] Chunks)>? groups;
    private ColumnCursor[] cursors = [];
    private int leftInGroup;
    private int busy;

    public ParquetPart(InputFile file)
    {
        name = file.Name;
        stream = file.Open();
        try
        {
            footer = new ParquetFooter(stream);
        }
        catch (Exception fault)
        {
            stream.Dispose();
            if (Explain(fault) is { } explained)
            {
                throw explained;
            }

            throw;
        }

        ColumnNames = [.. footer.Columns.Select(column => column.Name)];
    }

    public override IReadOnlyList<string> ColumnNames { get; }

    public override ColumnShape ShapeOf(int index) =>
        footer.Columns[index].Leaf switch
        {
            null => ColumnShape.Nested,
            { MaxRepetition: 0 } => ColumnShape.Plain,
            _ => ColumnShape.List,
        };

    public override long? FieldIdOf(int index) => footer.Columns[index].FieldId;

    public override void Bind(IReadOnlyList<(int Index, Column Column)> columns)
    {
        if (footer.Rows > Limits.Rows)
        {
            throw Limits.TooManyRows(name);
        }

        ParquetLeaf[] leaves = [.. columns.Select(pair => Leaf(pair.Index, pair.Column))];
        cursors = [.. leaves.Zip(columns, (leaf, pair) => new ColumnCursor(leaf, pair.Column))];
        groups = footer.RowGroups(leaves).GetEnumerator();
        foreach ((ParquetLeaf leaf, ColumnCursor cursor) in leaves.Zip(cursors))
        {
            cursor.Column.IsUtc = leaf.IsUtc;
        }
    }

    public override bool Read()
    {
        try
        {
            if (leftInGroup == 0 && !NextGroup())
            {
                return false;
            }

            leftInGroup--;
            Row++;
            for (busy = 0; busy < cursors.Length; busy++)
            {
                cursors[busy].ReadRow();
            }

            return true;
        }
        catch (Exception fault) when (Explain(fault) is { } explained)
        {
            throw explained;
        }
    }

    public override void Dispose()
    {
        groups?.Dispose();
        stream.Dispose();
    }

    private ParquetLeaf Leaf(int index, Column column)
    {
        bool isList = column.Kind is CellKind.List or CellKind.Slots;
        if (footer.Columns[index].Leaf is { } leaf && (isList || leaf.MaxRepetition == 0))
        {
            return leaf;
        }

        string flat = isList ? "a list of product names" : "one value a row";
        throw new InputException(
            $"{name} has nested values in the column {Wording.Quote(column.Name)}. "
                + $"Name one field, as in item.sku, or flatten it to {flat}."
        );
    }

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

    // Faults of the stream itself pass through: they may be transient, and the file is not to blame.
    private InputException? Explain(Exception fault) =>
        fault switch
        {
            InvalidDataException => new(
                $"{name} is damaged, cut off or not Parquet: {fault.Message}. Export or upload it again.",
                fault
            ),
            NotSupportedException => new($"{name} {fault.Message}", fault),
            CellException cell => cell.At($"{name}, row {Row}", cursors[busy].Column),
            _ => null,
        };
}
