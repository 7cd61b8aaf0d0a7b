using System.Runtime.CompilerServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Numerics;
using Parquet.Meta;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// A chunk's dictionary as text. An entry enters the vocabulary only when a row uses it, as categoricals list unused
/// ones too.
/// </summary>
internal sealed class PageDictionary
{
    private readonly SequenceTable<byte> texts = new();
    private readonly List<int> textOfEntry = [];
    private readonly int[] codesPlusOne;
    private readonly Vocabulary vocabulary;

    public PageDictionary(Page page, ParquetLeaf leaf, Vocabulary vocabulary)
    {
        Damage.Unless(
            page.Count <= Limits.DistinctValues,
            "a dictionary has more entries than the limit on distinct values"
        );
        NextValue next = ValueDecoders.For(Encoding.PLAIN, leaf, page.Values);
        Span<byte> scratch = stackalloc byte[64];
        for (int entry = 0; entry < page.Count; entry++)
        {
            textOfEntry.Add(texts.Number(leaf.Text(next(), scratch)));
        }

        codesPlusOne = new int[page.Count];
        this.vocabulary = vocabulary;
    }

    public ReadOnlySpan<byte> Text(int entry)
    {
        Damage.Unless((uint)entry < (uint)textOfEntry.Count, "a value points outside its dictionary");
        return texts[textOfEntry[entry]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Code(int entry) =>
        (uint)entry < (uint)codesPlusOne.Length && codesPlusOne[entry] > 0 ? codesPlusOne[entry] - 1 : Learn(entry);

    public void AddItems(ReadOnlySpan<int> entries, Column column)
    {
        foreach (int entry in entries)
        {
            column.AddItem(Code(entry));
        }
    }

    private int Learn(int entry)
    {
        int code = vocabulary.Code(Text(entry));
        codesPlusOne[entry] = code + 1;
        return code;
    }
}
