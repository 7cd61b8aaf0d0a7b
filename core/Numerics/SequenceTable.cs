using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarketDiscovery.Numerics;

/// <summary>
/// Numbers distinct sequences in the order first seen. All of them lie in one array, so millions cost no objects
/// and looking one up allocates nothing.
/// </summary>
internal sealed class SequenceTable<T>
    where T : unmanaged, IEquatable<T>
{
    private T[] items = new T[16];
    private int[] starts = new int[9];

    // Open addressing. A slot holds a hash above the sequence's number plus one, so most misses never touch the items.
    private ulong[] slots = new ulong[16];

    public int Count { get; private set; }

    public int TotalLength => starts[Count];

    public ReadOnlySpan<T> this[int number] => items.AsSpan(starts[number], starts[number + 1] - starts[number]);

    /// <summary>The sequence's number. A new sequence gets the count before it was added.</summary>
    public int Number(ReadOnlySpan<T> sequence)
    {
        uint hash = Hash(MemoryMarshal.AsBytes(sequence));
        int mask = slots.Length - 1;
        for (int slot = (int)hash & mask; ; slot = (slot + 1) & mask)
        {
            ulong entry = slots[slot];
            if (entry == 0)
            {
                return Add(sequence, hash, slot);
            }

            if (entry >> 32 == hash && this[(int)entry - 1].SequenceEqual(sequence))
            {
                return (int)entry - 1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Hash(ReadOnlySpan<byte> bytes)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        ulong hash = (ulong)bytes.Length;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            hash = BitOperations.RotateLeft((hash ^ MemoryMarshal.Read<ulong>(bytes)) * Odd, 29);
        }

        foreach (byte rest in bytes)
        {
            hash = BitOperations.RotateLeft(hash, 8) ^ rest;
        }

        hash *= Odd;
        return (uint)(((hash ^ (hash >> 32)) * Odd) >> 32);
    }

    private int Add(ReadOnlySpan<T> sequence, uint hash, int slot)
    {
        int end = TotalLength + sequence.Length;
        if (end > items.Length)
        {
            Array.Resize(ref items, Math.Max(end, items.Length + (items.Length / 2)));
        }

        if (Count + 1 == starts.Length)
        {
            Array.Resize(ref starts, 2 * starts.Length);
        }

        sequence.CopyTo(items.AsSpan(TotalLength));
        Count++;
        starts[Count] = end;
        slots[slot] = ((ulong)hash << 32) | (uint)Count;
        if (Count > slots.Length / 8 * 5)
        {
            DoubleSlots();
        }

        return Count - 1;
    }

    private void DoubleSlots()
    {
        ulong[] larger = new ulong[2 * slots.Length];
        int mask = larger.Length - 1;
        foreach (ulong entry in slots)
        {
            int slot = (int)(entry >> 32) & mask;
            while (entry != 0 && larger[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            larger[slot] |= entry;
        }

        slots = larger;
    }
}
