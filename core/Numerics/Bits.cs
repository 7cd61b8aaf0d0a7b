using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarketDiscovery.Numerics;

/// <summary>Sets of any size, packed 64 members to a word.</summary>
internal static class Bits
{
    public static int WordsFor(int members) => (members + 63) >> 6;

    public static ulong[] Of(IEnumerable<int> members, int size)
    {
        ulong[] set = new ulong[WordsFor(size)];
        foreach (int member in members)
        {
            Add(set, member);
        }

        return set;
    }

    public static bool Has(ReadOnlySpan<ulong> set, int member) => (set[member >> 6] & (1UL << member)) != 0;

    public static void Add(Span<ulong> set, int member) => set[member >> 6] |= 1UL << member;

    public static void Remove(Span<ulong> set, int member) => set[member >> 6] &= ~(1UL << member);

    public static int Count(ReadOnlySpan<ulong> set)
    {
        int count = 0;
        foreach (ulong word in set)
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(Span<ulong> set, ReadOnlySpan<ulong> removed)
    {
        Span<Vector<ulong>> vectors = MemoryMarshal.Cast<ulong, Vector<ulong>>(set);
        ReadOnlySpan<Vector<ulong>> removedVectors = MemoryMarshal.Cast<ulong, Vector<ulong>>(removed)[
            ..vectors.Length
        ];
        for (int i = 0; i < vectors.Length; i++)
        {
            vectors[i] = Vector.AndNot(vectors[i], removedVectors[i]);
        }

        for (int word = vectors.Length * Vector<ulong>.Count; word < set.Length; word++)
        {
            set[word] &= ~removed[word];
        }
    }

    /// <summary>The bits of one word that belong to the members from start up to, but not including, end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Window(int word, int start, int end)
    {
        ulong fromStart = word == start >> 6 ? ulong.MaxValue << start : ulong.MaxValue;
        return word == end >> 6 ? fromStart & ((1UL << end) - 1) : fromStart;
    }

    public static MemberEnumerator Members(ReadOnlySpan<ulong> set) => new(set);

    /// <summary>Walks the members in rising order without allocating.</summary>
    public ref struct MemberEnumerator(ReadOnlySpan<ulong> set)
    {
        private readonly ReadOnlySpan<ulong> words = set;
        private int word = -1;
        private ulong rest;

        public int Current { get; private set; }

        public readonly MemberEnumerator GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            while (rest == 0)
            {
                word++;
                if (word >= words.Length)
                {
                    return false;
                }

                rest = words[word];
            }

            Current = (word << 6) + BitOperations.TrailingZeroCount(rest);
            rest &= rest - 1;
            return true;
        }
    }
}
