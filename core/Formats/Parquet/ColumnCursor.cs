using System.Runtime.CompilerServices;
using MarketDiscovery.Formats.Tables;
using Parquet.Meta;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// Turns one column's pages into cells, row by row. Levels and dictionary indexes are decoded a small batch at a time.
/// </summary>
internal sealed class ColumnCursor(ParquetLeaf leaf, Column column)
{
    private const int BatchLength = 1024;
    private readonly PageReader pages = new(leaf);
    private readonly int[] repetitions = new int[BatchLength];
    private readonly int[] definitions = new int[BatchLength];
    private readonly int[] entries = new int[BatchLength];
    private readonly byte[] scratch = new byte[64];
    private readonly int present = leaf.MaxDefinition;
    private readonly bool repeated = leaf.MaxRepetition > 0;
    private readonly bool isOneCode = leaf.MaxRepetition == 0 && column.Kind == CellKind.Value;
    private Page? page;
    private PageDictionary? dictionary;
    private HybridDecoder? indexes;
    private NextValue? nextValue;
    private RecentCodes? recent;
    private int leftInPage;
    private int batchLength;
    private int slot;
    private int nextEntry;
    private bool batchIsFull;

    public Column Column => column;

    public bool IsExhausted => slot == batchLength && !NextBatch();

    public void Load(Stream stream, ColumnChunkPlace place)
    {
        pages.Load(stream, place);
        dictionary = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadRow()
    {
        Damage.Unless(!IsExhausted, "a column has fewer rows than the footer says");
        if (isOneCode)
        {
            column.Code = TakeSlot() ? NextCode() : Vocabulary.Missing;
        }
        else if (repeated)
        {
            ReadList();
        }
        else
        {
            ReadText();
        }
    }

    private void ReadText() => column.SetText(TakeSlot() ? NextText() : []);

    /// <summary>Moves past the next slot, and says whether it holds a value or a null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeSlot()
    {
        int definition = definitions[slot];
        slot++;
        return definition == present;
    }

    private void ReadList()
    {
        Damage.Unless(repetitions[slot] == 0, "a list starts in the middle");
        column.ClearItems();
        int length = 1 + repetitions.AsSpan((slot + 1)..batchLength).IndexOf(0);
        if (length > 0 && nextValue is null && batchIsFull)
        {
            // Nearly every list: it ends inside the batch, holds no nulls, and its items are in the dictionary.
            dictionary!.AddItems(entries.AsSpan(nextEntry, length), column);
            slot = slot + length;
            nextEntry = nextEntry + length;
            return;
        }

        do
        {
            bool hasValue = TakeSlot();
            column.AddItem(hasValue ? NextCode() : Vocabulary.Missing);
        } while ((slot < batchLength || NextBatch()) && repetitions[slot] != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextCode() => nextValue is null ? dictionary!.Code(entries[nextEntry++]) : recent!.Of(nextValue());

    private ReadOnlySpan<byte> NextText() =>
        nextValue is null ? dictionary!.Text(entries[nextEntry++]) : leaf.Text(nextValue(), scratch);

    private bool NextBatch()
    {
        while (leftInPage == 0)
        {
            if (!NextPage())
            {
                return false;
            }
        }

        batchLength = Math.Min(BatchLength, leftInPage);
        slot = 0;
        nextEntry = 0;
        leftInPage -= batchLength;
        Span<int> defined = definitions.AsSpan(0, batchLength);
        page!.Repetitions!.Read(repetitions.AsSpan(0, batchLength));
        page.Definitions!.Read(defined);
        Damage.Unless(!defined.ContainsAnyExceptInRange(0, present), "a level is out of range");
        int values = defined.Count(present);
        batchIsFull = values == batchLength;
        indexes?.Read(entries.AsSpan(0, values));
        return true;
    }

    private bool NextPage()
    {
        page = pages.Next();
        if (page is { IsDictionary: true })
        {
            dictionary = new PageDictionary(page, leaf, column.Vocabulary);
        }
        else if (page is { Encoding: Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY, Values.IsEmpty: false })
        {
            Damage.Unless(dictionary is not null, "a page needs a dictionary that is not there");
            leftInPage = page.Count;
            indexes = new HybridDecoder(page.Values[1..], page.Values.Span[0]);
            nextValue = null;
        }
        else if (page is not null)
        {
            // A page of nulls alone may have no bytes of values at all, whatever its encoding.
            leftInPage = page.Count;
            indexes = null;
            recent ??= new RecentCodes(leaf, column.Vocabulary);
            nextValue = ValueDecoders.For(page.Values.IsEmpty ? Encoding.PLAIN : page.Encoding, leaf, page.Values);
        }

        return page is not null;
    }
}
