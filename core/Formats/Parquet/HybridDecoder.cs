using System.Buffers.Binary;
using System.Numerics;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary indexes and flags.</summary>
internal sealed class HybridDecoder
{
    private readonly ByteReader reader;
    private readonly int width;
    private ReadOnlyMemory<byte> packed;
    private long nextBit;
    private long leftInRun;
    private int? repeated;

    public HybridDecoder(ReadOnlyMemory<byte> bytes, int width)
    {
        Damage.Unless(width <= 32, "packed values are wider than 32 bits");
        reader = new ByteReader(bytes);
        this.width = width;
        if (width == 0)
        {
            repeated = 0;
            leftInRun = long.MaxValue;
        }
    }

    public void Read(Span<int> values)
    {
        while (!values.IsEmpty)
        {
            if (leftInRun == 0)
            {
                values = values[ReadShortRepeats(values)..];
                StartRun();
            }

            Span<int> run = values[..(int)Math.Min(leftInRun, values.Length)];
            if (repeated is { } value)
            {
                run.Fill(value);
            }
            else
            {
                Unpack(run);
            }

            leftInRun -= run.Length;
            values = values[run.Length..];
        }
    }

    /// <summary>
    /// Some writers never bit-pack, so that nearly every value is a run of its own. This takes such runs at one store
    /// each.
    /// </summary>
    /// <returns>How many values were read, which is fewer than there is room for.</returns>
    private int ReadShortRepeats(Span<int> values)
    {
        ReadOnlySpan<byte> bytes = reader.Peek().Span;
        int runBytes = 1 + ((width + 7) / 8);
        ulong mask = (1UL << width) - 1;
        int filled = 0;
        int used = 0;
        while (filled + Vector<int>.Count < values.Length && used + 8 <= bytes.Length)
        {
            ulong run = BinaryPrimitives.ReadUInt64LittleEndian(bytes[used..]);
            int head = (byte)run;
            if ((head & 1) == 1 || head > 2 * Vector<int>.Count)
            {
                break;
            }

            new Vector<int>((int)((run >> 8) & mask)).CopyTo(values[filled..]);
            filled = filled + (head >> 1);
            used = used + runBytes;
        }

        reader.Take(used);
        return filled;
    }

    private void StartRun()
    {
        ulong head = reader.Varint();
        Damage.Unless(head <= uint.MaxValue, "a run is impossibly long");
        long length = (long)(head >> 1);
        if ((head & 1) == 0)
        {
            repeated = (int)ByteReader.Unpack(reader.Take((width + 7) / 8).Span, 0, width);
            leftInRun = length;
            return;
        }

        // Some writers leave off the padding of the last group of eight. Unpack checks the bits that are used.
        repeated = null;
        leftInRun = 8 * length;
        nextBit = 0;
        packed = reader.Peek();
        reader.Take(Math.Min(length * width, reader.Remaining));
    }

    private void Unpack(Span<int> run)
    {
        ReadOnlySpan<byte> bytes = packed.Span;
        long bit = nextBit;
        int step = width;
        ulong mask = (1UL << step) - 1;
        int i = 0;
        for (long lastWholeRead = 8L * (bytes.Length - 8); i < run.Length && bit <= lastWholeRead; i++, bit += step)
        {
            run[i] = (int)(
                (BinaryPrimitives.ReadUInt64LittleEndian(bytes.Slice((int)(bit >> 3), 8)) >> (int)(bit & 7)) & mask
            );
        }

        for (; i < run.Length; i++, bit += step)
        {
            run[i] = (int)ByteReader.Unpack(bytes, bit, step);
        }

        nextBit = bit;
    }
}
