namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// Reads through bytes that may lie about their own lengths. Going past the end is an error, never a wait or an
/// allocation.
/// </summary>
internal sealed class ByteReader(ReadOnlyMemory<byte> bytes)
{
    private int position;

    public int Remaining => bytes.Length - position;

    public byte Byte() => Take(1).Span[0];

    public ReadOnlyMemory<byte> Take(long length)
    {
        Damage.Unless(length >= 0 && length <= Remaining, "a length points past the end of its data");
        position += (int)length;
        return bytes.Slice(position - (int)length, (int)length);
    }

    public ReadOnlyMemory<byte> Peek() => bytes[position..];

    public ReadOnlyMemory<byte> TakePrefixed() =>
        Take(System.Buffers.Binary.BinaryPrimitives.ReadInt32LittleEndian(Take(4).Span));

    public ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 70; shift += 7)
        {
            byte next = Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw new InvalidDataException("a number has no end");
    }

    public long ZigZag()
    {
        ulong value = Varint();
        return (long)(value >> 1) ^ -(long)(value & 1);
    }

    public static bool IsSet(ReadOnlySpan<byte> packed, long bit)
    {
        Damage.Unless(bit >> 3 < packed.Length, "packed values end early");
        return (packed[(int)(bit >> 3)] & (1 << (int)(bit & 7))) != 0;
    }

    /// <summary>A value of up to 64 bits that starts at any bit.</summary>
    public static ulong Unpack(ReadOnlySpan<byte> packed, long firstBit, int width)
    {
        Damage.Unless(firstBit + width <= 8L * packed.Length, "packed values end early");
        UInt128 window = 0;
        int first = (int)(firstBit >> 3);
        for (int i = (int)((firstBit + width + 7) >> 3) - 1; i >= first; i--)
        {
            window = (window << 8) | packed[i];
        }

        return (ulong)((window >> (int)(firstBit & 7)) & ((UInt128.One << width) - 1));
    }
}

/// <summary>Checks on a file's structure. The table adds the file's name and the mend.</summary>
internal static class Damage
{
    public static void Unless([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool sound, string problem)
    {
        if (!sound)
        {
            Report(problem);
        }
    }

    // Out of line, so that the check itself is inlined.
    [System.Diagnostics.CodeAnalysis.DoesNotReturn]
    private static void Report(string problem) => throw new InvalidDataException(problem);
}
