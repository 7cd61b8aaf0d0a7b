namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// DELTA_BINARY_PACKED: whole numbers as packed differences. It also holds the lengths of delta-encoded text.
/// </summary>
internal sealed class DeltaDecoder
{
    private readonly ByteReader reader;
    private readonly int miniblocksInBlock;
    private readonly int miniblockLength;
    private long left;
    private long value;
    private bool started;
    private long leastDelta;
    private ReadOnlyMemory<byte> widths;
    private ReadOnlyMemory<byte> miniblock;
    private int width;
    private int usedOfMiniblock;

    public DeltaDecoder(ReadOnlyMemory<byte> bytes)
    {
        reader = new ByteReader(bytes);
        ulong blockLength = reader.Varint();
        ulong miniblocks = reader.Varint();
        ulong count = reader.Varint();
        Damage.Unless(
            blockLength <= 1 << 24 && miniblocks > 0 && miniblocks <= blockLength && count <= int.MaxValue,
            "a delta block has impossible sizes"
        );
        miniblocksInBlock = (int)miniblocks;
        miniblockLength = (int)(blockLength / miniblocks);
        left = (long)count;
        usedOfMiniblock = miniblockLength;
        value = reader.ZigZag();
    }

    /// <summary>The bytes after a run of delta-encoded numbers.</summary>
    public static ReadOnlyMemory<byte> After(ReadOnlyMemory<byte> bytes)
    {
        var decoder = new DeltaDecoder(bytes);
        for (long deltas = decoder.left - 1; deltas > 0; deltas -= decoder.miniblockLength)
        {
            decoder.StartMiniblock();
        }

        return decoder.reader.Peek();
    }

    public long Next()
    {
        Damage.Unless(left > 0, "a page has fewer values than it says");
        left--;
        if (!started)
        {
            started = true;
            return value;
        }

        if (usedOfMiniblock == miniblockLength)
        {
            StartMiniblock();
        }

        long delta = (long)ByteReader.Unpack(miniblock.Span, (long)usedOfMiniblock * width, width);
        usedOfMiniblock++;
        value += leastDelta + delta;
        return value;
    }

    private void StartMiniblock()
    {
        if (widths.IsEmpty)
        {
            leastDelta = reader.ZigZag();
            widths = reader.Take(miniblocksInBlock);
        }

        width = widths.Span[0];
        widths = widths[1..];
        Damage.Unless(width <= 64, "packed differences are wider than 64 bits");
        miniblock = reader.Take(Math.Min((long)miniblockLength * width / 8, reader.Remaining));
        usedOfMiniblock = 0;
    }
}
