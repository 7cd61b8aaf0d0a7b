using System.IO.Hashing;
using System.Numerics;
using Parquet.Meta;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>A decompressed page, which lasts until the next is read. A dictionary page has no levels.</summary>
internal sealed record Page(
    bool IsDictionary,
    int Count,
    Encoding Encoding,
    ReadOnlyMemory<byte> Values,
    HybridDecoder? Repetitions = null,
    HybridDecoder? Definitions = null
);

/// <summary>Walks the pages of one column, a row group's chunk at a time, in buffers that it reuses.</summary>
internal sealed class PageReader(ParquetLeaf leaf)
{
    private byte[] chunk = [];
    private byte[] inflated = [];
    private ByteReader pages = new(ReadOnlyMemory<byte>.Empty);
    private ColumnChunkPlace place = new(0, 0, CompressionCodec.UNCOMPRESSED, 0, 0);
    private long valuesLeft;

    public void Load(Stream stream, ColumnChunkPlace next)
    {
        PageCodec.RequireSupported(next.Codec);
        if (chunk.Length < next.Length)
        {
            chunk = GC.AllocateUninitializedArray<byte>(next.Length + (next.Length / 8));
        }

        stream.Position = next.Start;
        stream.ReadExactly(chunk, 0, next.Length);
        place = next;
        valuesLeft = next.Values;
        pages = new ByteReader(chunk.AsMemory(0, next.Length));
    }

    /// <summary>The next page, or null after the chunk's last value.</summary>
    public Page? Next()
    {
        if (valuesLeft == 0)
        {
            return null;
        }

        var header = new ThriftStruct(pages);
        int size = header.Size(PageField.UncompressedPageSize);
        ReadOnlyMemory<byte> stored = pages.Take(header.Size(PageField.CompressedPageSize));
        Damage.Unless(
            size <= Math.Max(place.UncompressedLength, stored.Length),
            "a page is said to be larger than its column"
        );
        Damage.Unless(
            header.OptionalNumber(PageField.Crc) is not { } checksum
                || (uint)checksum == Crc32.HashToUInt32(stored.Span),
            "a page fails its checksum"
        );
        Page page = (PageType)header.Size(PageField.Type) switch
        {
            PageType.DICTIONARY_PAGE => new Page(
                IsDictionary: true,
                header.Struct(PageField.DictionaryPageHeader).Size(DictionaryPageField.NumValues),
                Encoding.PLAIN,
                Inflate(stored, size)
            ),
            PageType.DATA_PAGE => FirstVersion(header.Struct(PageField.DataPageHeader), stored, size),
            PageType.DATA_PAGE_V2 => SecondVersion(header.Struct(PageField.DataPageHeaderV2), stored, size),
            _ => throw new InvalidDataException("a page is of an unknown kind"),
        };

        valuesLeft -= page.IsDictionary ? 0 : page.Count;
        Damage.Unless(valuesLeft >= 0, "a column has more values than the footer says");
        return page;
    }

    private static HybridDecoder Levels(ReadOnlyMemory<byte> bytes, int highest) =>
        new(bytes, 32 - BitOperations.LeadingZeroCount((uint)highest));

    private static HybridDecoder PrefixedLevels(ByteReader body, int highest, long encoding)
    {
        if (highest > 0 && encoding != (long)Encoding.RLE)
        {
            throw new NotSupportedException(
                "stores its levels in the deprecated BIT_PACKED encoding. Write it again with a current library."
            );
        }

        return Levels(highest > 0 ? body.TakePrefixed() : default, highest);
    }

    private ReadOnlyMemory<byte> Inflate(ReadOnlyMemory<byte> stored, int size) =>
        PageCodec.Decompress(place.Codec, stored, size, ref inflated);

    private Page FirstVersion(ThriftStruct header, ReadOnlyMemory<byte> stored, int size)
    {
        var body = new ByteReader(Inflate(stored, size));
        HybridDecoder repetitions = PrefixedLevels(
            body,
            leaf.MaxRepetition,
            header.Number(DataPageField.RepetitionLevelEncoding)
        );
        HybridDecoder definitions = PrefixedLevels(
            body,
            leaf.MaxDefinition,
            header.Number(DataPageField.DefinitionLevelEncoding)
        );
        return new Page(
            IsDictionary: false,
            header.Size(DataPageField.NumValues),
            (Encoding)header.Size(DataPageField.Encoding),
            body.Peek(),
            repetitions,
            definitions
        );
    }

    // Here the levels stand uncompressed before the values, with their lengths in the header.
    private Page SecondVersion(ThriftStruct header, ReadOnlyMemory<byte> stored, int size)
    {
        var body = new ByteReader(stored);
        HybridDecoder repetitions = Levels(
            body.Take(header.Size(DataPageV2Field.RepetitionLevelsByteLength)),
            leaf.MaxRepetition
        );
        HybridDecoder definitions = Levels(
            body.Take(header.Size(DataPageV2Field.DefinitionLevelsByteLength)),
            leaf.MaxDefinition
        );
        int valuesSize = size - (stored.Length - body.Remaining);
        Damage.Unless(valuesSize >= 0, "a page is smaller than its levels");
        ReadOnlyMemory<byte> values =
            header.OptionalNumber(DataPageV2Field.IsCompressed) == 0 ? body.Peek() : Inflate(body.Peek(), valuesSize);
        return new Page(
            IsDictionary: false,
            header.Size(DataPageV2Field.NumValues),
            (Encoding)header.Size(DataPageV2Field.Encoding),
            values,
            repetitions,
            definitions
        );
    }
}
