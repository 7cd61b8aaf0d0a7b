namespace MarketDiscovery.Formats.Tables;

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

    public Vocabulary NewVocabulary() => new(MissingText);

    /// <summary>
    /// Asks for a column, before the first row is read. A list column is a real list, or text split on '|'.
    /// </summary>
    public abstract Column Select(int index, Vocabulary vocabulary, bool isList = false);

    /// <summary>Moves to the next row and fills the selected columns.</summary>
    public abstract bool Read();

    /// <summary>The file and row of a position, as a user would look them up.</summary>
    public abstract string Locate(int position);

    public abstract void Dispose();
}
