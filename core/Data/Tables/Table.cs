using MarketDiscovery.Data.Csv;
using MarketDiscovery.Data.Parquet;

namespace MarketDiscovery.Data.Tables;

/// <summary>
/// A cursor over the rows of a file of any format. Only selected columns are decoded, and a cell arrives as a code
/// in a vocabulary, so that a row costs no allocation and each distinct text is interpreted once.
/// </summary>
internal abstract class Table(string name) : IDisposable
{
    public string Name => name;

    public abstract IReadOnlyList<string> ColumnNames { get; }

    /// <summary>The text that this format uses for a missing value, if it has no nulls.</summary>
    public abstract string? MissingText { get; }

    public abstract NumberStyle Numbers { get; }

    /// <summary>Identifies the current row to <see cref="Locate"/>, also after the cursor has moved on.</summary>
    public int Position { get; protected set; }

    /// <summary>Why the current row's cells cannot be trusted, if they cannot.</summary>
    public RowFault? Fault { get; protected set; }

    /// <summary>Opens a table by what its bytes are. In a CSV file, the header is the line with the most known column names.</summary>
    public static Table Open(Input input, FitOptions options, Func<string, bool> isKnownColumn)
    {
        if (input.Files.Count == 0)
        {
            throw new InputException($"{input.Name} holds no .parquet files. Give a folder of Parquet parts, or one file.");
        }

        InputFile first = input.Files[0];
        byte[] head = new byte[4];
        using (Stream stream = first.Open())
        {
            Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        }

        bool isParquet = first.Name.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);
        return head switch
        {
            [] => throw new InputException($"{first.Name} is empty. Export or upload it again."),
            _ when isParquet => new ParquetTable(input),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E'] => new ParquetTable(input),
            [(byte)'P', (byte)'K', 3, 4] or [0x1F, 0x8B, ..] or [0xD0, 0xCF, 0x11, 0xE0] =>
                throw new InputException($"{first.Name} is a workbook or an archive. Save the table as CSV or Parquet."),
            _ => new CsvTable(first, options, isKnownColumn),
        };
    }

    public Vocabulary NewVocabulary() => new(MissingText);

    /// <summary>Asks for a column, before the first row is read. A list column is a real list, or text split on '|'.</summary>
    public abstract Column Select(int index, Vocabulary vocabulary, bool isList = false);

    /// <summary>Moves to the next row and fills the selected columns.</summary>
    public abstract bool Read();

    /// <summary>The file and row of a position, as a user would look them up.</summary>
    public abstract string Locate(int position);

    public abstract void Dispose();
}
