using System.Runtime.CompilerServices;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Formats.Tables;

/// <summary>The current row's cell in one selected column.</summary>
internal sealed class Column(string name, Vocabulary vocabulary, bool isList)
{
    private int[] items = new int[16];
    private int itemCount;

    public string Name => name;

    public Vocabulary Vocabulary => vocabulary;

    public bool IsList => isList;

    public int Code { get; set; }

    public string Text => vocabulary.Text(Code);

    /// <summary>A list cell's codes, without its empty items.</summary>
    public ReadOnlySpan<int> Items => items.AsSpan(0, itemCount);

    /// <summary>Whether the missing-value text stood among other items, where it may be meant as a product.</summary>
    public bool HasMissingTextAsItem { get; private set; }

    public void ClearItems() => itemCount = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddItem(int code)
    {
        if (itemCount == items.Length)
        {
            Grow();
        }

        items[itemCount] = code;
        itemCount += code == Vocabulary.Missing ? 0 : 1;
    }

    public void SetText(ReadOnlySpan<byte> text)
    {
        if (!isList)
        {
            Code = vocabulary.Code(text);
            return;
        }

        itemCount = 0;
        bool missingText = false;
        foreach (Range range in text.Split((byte)'|'))
        {
            int code = vocabulary.Code(text[range]);
            missingText |= code == Vocabulary.Missing && vocabulary.IsMissingText(text[range]);
            AddItem(code);
        }

        HasMissingTextAsItem = missingText && itemCount > 0;
    }

    private void Grow()
    {
        const int LongestList = 16 * Limits.Products;
        if (itemCount >= LongestList)
        {
            throw new CellException(
                $"the list has more than {Wording.Number(LongestList)} items, and the limit is "
                    + $"{Wording.Number(Limits.Products)} products"
            );
        }

        Array.Resize(ref items, 2 * itemCount);
    }
}

/// <summary>A cell that cannot be held. The table that was reading it adds the file, row and column.</summary>
internal sealed class CellException(string problem) : Exception(problem)
{
    public InputException At(string row, Column column) =>
        new(
            $"{row}, column {Wording.Quote(column.Name)}: {Message}. "
                + "Check that this is the right column, and mend or split the data.",
            this
        );
}
