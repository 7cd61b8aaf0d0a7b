using System.Buffers.Binary;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>Gives a page's next value as its plain bytes, which last until the next call.</summary>
internal delegate ReadOnlySpan<byte> NextValue();

/// <summary>
/// Every Parquet encoding but the dictionary. Values are decoded one at a time, so no stated count sizes a buffer.
/// </summary>
internal static class ValueDecoders
{
    public static NextValue For(Encoding encoding, ParquetLeaf leaf, ReadOnlyMemory<byte> page) =>
        (encoding, leaf.Type) switch
        {
            (Encoding.PLAIN, PhysicalType.BOOLEAN) => PackedFlags(page),
            (Encoding.PLAIN, _) => Plain(new ByteReader(page), leaf.Width),
            (Encoding.RLE, PhysicalType.BOOLEAN) => RunsOfFlags(page),
            (Encoding.DELTA_BINARY_PACKED, PhysicalType.INT32 or PhysicalType.INT64) => DeltaNumbers(page, leaf.Width),
            (Encoding.DELTA_LENGTH_BYTE_ARRAY, PhysicalType.BYTE_ARRAY) => DeltaLengths(page),
            (Encoding.DELTA_BYTE_ARRAY, PhysicalType.BYTE_ARRAY or PhysicalType.FIXED_LEN_BYTE_ARRAY) => SharedPrefixes(
                page
            ),
            (Encoding.BYTE_STREAM_SPLIT, _) when leaf.Width > 0 && leaf.Width <= page.Length => SplitStreams(
                page,
                leaf.Width
            ),
            _ => throw new NotSupportedException(
                $"stores {leaf.Type} values in the unknown encoding {encoding}. "
                    + "Write it with plain or dictionary encoding."
            ),
        };

    private static NextValue Plain(ByteReader reader, int width) =>
        width > 0 ? () => reader.Take(width).Span : () => reader.TakePrefixed().Span;

    private static ReadOnlySpan<byte> Flag(bool isSet) => isSet ? "\u0001"u8 : "\0"u8;

    private static NextValue PackedFlags(ReadOnlyMemory<byte> page)
    {
        long bit = 0;
        return () => Flag(ByteReader.IsSet(page.Span, bit++));
    }

    private static NextValue RunsOfFlags(ReadOnlyMemory<byte> page)
    {
        var runs = new HybridDecoder(new ByteReader(page).TakePrefixed(), 1);
        int[] flag = new int[1];
        return () =>
        {
            runs.Read(flag);
            return Flag(flag[0] != 0);
        };
    }

    private static NextValue DeltaNumbers(ReadOnlyMemory<byte> page, int width)
    {
        var numbers = new DeltaDecoder(page);
        byte[] value = new byte[8];
        return () =>
        {
            BinaryPrimitives.WriteInt64LittleEndian(value, numbers.Next());
            return value.AsSpan(0, width);
        };
    }

    private static NextValue DeltaLengths(ReadOnlyMemory<byte> page)
    {
        var lengths = new DeltaDecoder(page);
        var bytes = new ByteReader(DeltaDecoder.After(page));
        return () => bytes.Take((int)lengths.Next()).Span;
    }

    private static NextValue SharedPrefixes(ReadOnlyMemory<byte> page)
    {
        var prefixLengths = new DeltaDecoder(page);
        NextValue suffixes = DeltaLengths(DeltaDecoder.After(page));
        byte[] value = [];
        int length = 0;
        return () =>
        {
            int shared = (int)prefixLengths.Next();
            Damage.Unless(shared >= 0 && shared <= length, "a value shares more than the one before it has");
            ReadOnlySpan<byte> suffix = suffixes();
            length = shared + suffix.Length;
            if (length > value.Length)
            {
                Array.Resize(ref value, 2 * length);
            }

            suffix.CopyTo(value.AsSpan(shared));
            return value.AsSpan(0, length);
        };
    }

    private static NextValue SplitStreams(ReadOnlyMemory<byte> page, int width)
    {
        int count = page.Length / width;
        byte[] value = new byte[width];
        int next = 0;
        return () =>
        {
            Damage.Unless(next < count, "a page has fewer values than it says");
            for (int i = 0; i < width; i++)
            {
                value[i] = page.Span[(i * count) + next];
            }

            next++;
            return value;
        };
    }
}
