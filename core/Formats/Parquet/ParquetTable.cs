using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// A Parquet file, or a folder of parts, as one table. Pages are decoded in this folder rather than by Parquet.Net,
/// for the reasons in docs/development.md. Rows count from 1 in each part.
/// </summary>
internal sealed class ParquetTable : Table
{
    private readonly Input input;
    private readonly List<Column> selected = [];
    private readonly List<int> rowsBeforePart = [0];
    private ParquetPart part;
    private bool bound;

    public ParquetTable(Input input)
        : base(input.Name)
    {
        this.input = input;
        try
        {
            part = OpenPart();
        }
        catch (Exception fault) when (Explain(fault) is { } explained)
        {
            throw explained;
        }

        ColumnNames = part.ColumnNames;
    }

    public override IReadOnlyList<string> ColumnNames { get; }

    public override string? MissingText => null;

    public override NumberStyle Numbers => NumberStyle.Invariant;

    private InputFile File => input.Files[rowsBeforePart.Count - 1];

    public override Column Select(int index, Vocabulary vocabulary, bool isList = false)
    {
        selected.Add(new Column(ColumnNames[index], vocabulary, isList));
        return selected[^1];
    }

    public override bool Read()
    {
        try
        {
            while (!bound || !part.Read())
            {
                if (!NextPart())
                {
                    return false;
                }
            }

            Position++;
            return true;
        }
        catch (Exception fault) when (Explain(fault) is { } explained)
        {
            throw explained;
        }
    }

    public override string Locate(int position)
    {
        int index = rowsBeforePart.FindLastIndex(before => before < position);
        return $"{input.Files[index].Name}, row {position - rowsBeforePart[index]}";
    }

    public override void Dispose() => part.Dispose();

    private ParquetPart OpenPart()
    {
        var opened = new ParquetPart(File, input.Name);
        if (Position + opened.Rows > Limits.Rows)
        {
            opened.Dispose();
            throw Limits.Passed(Name, Limits.Rows, "rows", "Collapse equal rows into one with a count.");
        }

        return opened;
    }

    private bool NextPart()
    {
        if (bound)
        {
            if (rowsBeforePart.Count == input.Files.Count)
            {
                return false;
            }

            part.Dispose();
            rowsBeforePart.Add(Position);
            part = OpenPart();
        }

        part.Bind(selected);
        bound = true;
        return true;
    }

    // Faults of the stream itself pass through: they may be transient, and the file is not to blame.
    private InputException? Explain(Exception fault) =>
        fault switch
        {
            InvalidDataException => new(
                $"{File.Name} is damaged, cut off or not Parquet: {fault.Message}. Export or upload it again.",
                fault
            ),
            NotSupportedException => new($"{File.Name} {fault.Message}", fault),
            CellException cell => cell.At(Locate(Position + 1), part.Busy!),
            _ => null,
        };
}
