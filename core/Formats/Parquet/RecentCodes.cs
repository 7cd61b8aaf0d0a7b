using System.Buffers.Binary;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// The codes of the values that a column without a dictionary has had lately. Units and stock take few values, and
/// writing each as text to look it up would be most of the work of reading them.
/// </summary>
internal sealed class RecentCodes(ParquetLeaf leaf, Vocabulary vocabulary)
{
    private const int PlaceBits = 8;
    private const ulong Scatter = 0x9E37_79B9_7F4A_7C15;

    private readonly (ulong Bits, int CodePlusOne)[] recent = new (ulong, int)[1 << PlaceBits];
    private readonly byte[] scratch = new byte[64];

    public int Of(ReadOnlySpan<byte> value)
    {
        if (BitsOf(value) is not { } bits)
        {
            return vocabulary.Code(leaf.Text(value, scratch));
        }

        ref (ulong Bits, int CodePlusOne) known = ref recent[(bits * Scatter) >> (64 - PlaceBits)];
        if (known.CodePlusOne == 0 || known.Bits != bits)
        {
            known = (bits, vocabulary.Code(leaf.Text(value, scratch)) + 1);
        }

        return known.CodePlusOne - 1;
    }

    /// <summary>Null for a value that is no number or flag.</summary>
    private ulong? BitsOf(ReadOnlySpan<byte> value) =>
        (leaf.Width, value.Length) switch
        {
            (sizeof(ulong), sizeof(ulong)) => BinaryPrimitives.ReadUInt64LittleEndian(value),
            (sizeof(uint), sizeof(uint)) => BinaryPrimitives.ReadUInt32LittleEndian(value),
            (0, 1) => value[0],
            _ => null,
        };
}
