using System.IO.Compression;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;
using MarketDiscovery.Domain;
using Parquet.Meta;
using Snappier;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// Decompresses pages. A page must come out at exactly its stated size, so a decoder that fails quietly is caught.
/// </summary>
internal static class PageCodec
{
    /// <summary>LZ4 (not LZ4_RAW) is deprecated because writers frame it in ways that cannot be told apart.</summary>
    public static void RequireSupported(CompressionCodec codec)
    {
        if (codec is CompressionCodec.LZO or CompressionCodec.LZ4 || !Enum.IsDefined(codec))
        {
            string name = codec == CompressionCodec.LZ4 ? "LZ4 (the deprecated Hadoop kind)" : codec.ToString();
            throw new NotSupportedException(
                $"uses the codec {name}, which cannot be read safely. "
                    + "Write it with Snappy, Zstd, Gzip, Brotli or LZ4_RAW."
            );
        }
    }

    public static ReadOnlyMemory<byte> Decompress(
        CompressionCodec codec,
        ReadOnlyMemory<byte> page,
        int size,
        ref byte[] buffer
    )
    {
        if (codec == CompressionCodec.UNCOMPRESSED || size == 0)
        {
            Damage.Unless(size == 0 || size == page.Length, "a page is not of its stated size");
            return page[..size];
        }

        if (size > Limits.PageBytes)
        {
            throw new NotSupportedException(
                $"has a page above the limit of {Limits.PageBytes >> 20} MB. Write it with smaller pages or row groups."
            );
        }

        Damage.Unless(
            codec != CompressionCodec.SNAPPY || new ByteReader(page).Varint() == (ulong)size,
            "a page is not of its stated size"
        );
        if (buffer.Length < size)
        {
            buffer = GC.AllocateUninitializedArray<byte>(size + (size / 8));
        }

        Damage.Unless(Inflate(codec, page, buffer.AsSpan(0, size)) == size, "a page is not of its stated size");
        return buffer.AsMemory(0, size);
    }

    private static int Inflate(CompressionCodec codec, ReadOnlyMemory<byte> page, Span<byte> target)
    {
        try
        {
            return codec switch
            {
                CompressionCodec.SNAPPY => Snappy.Decompress(page.Span, target),
                CompressionCodec.LZ4_RAW => LZ4Codec.Decode(page.Span, target),
                CompressionCodec.BROTLI => BrotliDecoder.TryDecompress(page.Span, target, out int written)
                    ? written
                    : -1,
                CompressionCodec.ZSTD => Zstd(page.Span, target),
                _ => Gzip(page, target),
            };
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // Each library has its own exceptions for bad data, and none of them does any I/O here.
            throw new InvalidDataException($"a page is not valid {codec}", fault);
        }
    }

    private static int Zstd(ReadOnlySpan<byte> page, Span<byte> target)
    {
        using var zstd = new ZstdSharp.Decompressor();
        return zstd.Unwrap(page, target);
    }

    private static int Gzip(ReadOnlyMemory<byte> page, Span<byte> target)
    {
        MemoryMarshal.TryGetArray(page, out ArraySegment<byte> bytes);
        using var gzip = new GZipStream(
            new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count),
            CompressionMode.Decompress
        );
        int written = gzip.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        return gzip.ReadByte() < 0 ? written : -1;
    }
}
