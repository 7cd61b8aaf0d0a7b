using System.Text;

namespace MarketDiscovery.Data.Parquet;

/// <summary>
/// A struct in Thrift's compact protocol, which is how Parquet stores its footer and page headers. Fields are asked
/// for by their numbers in parquet.thrift. A list is decoded only as it is walked, so its stated length costs nothing.
/// </summary>
internal sealed class ThriftStruct
{
    private const int DeepestNesting = 16;
    private const int HighestField = 63;
    private readonly Dictionary<int, (Kind Kind, long Number, ReadOnlyMemory<byte> Bytes)> fields = [];

    public ThriftStruct(ByteReader reader)
    {
        int id = 0;
        for (byte head = reader.Byte(); head != 0; head = reader.Byte())
        {
            id = head >> 4 == 0 ? (int)reader.ZigZag() : id + (head >> 4);
            var kind = (Kind)(head & 0x0F);
            ReadOnlyMemory<byte> start = reader.Peek();
            long number = Skip(reader, kind, depth: 0);
            fields[Math.Clamp(id, 0, HighestField)] = (kind, number, start[..(start.Length - reader.Remaining)]);
        }
    }

    private enum Kind
    {
        True = 1,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
        Uuid,
    }

    public bool Has(int id) => fields.ContainsKey(id);

    /// <summary>A whole number, an enum, or a flag as 1 or 0.</summary>
    public long? OptionalNumber(int id) => fields.TryGetValue(id, out var field) && field.Kind <= Kind.Long ? field.Number : null;

    public long Number(int id) => OptionalNumber(id) ?? throw Lacks();

    public int Size(int id) => Number(id) is >= 0 and <= int.MaxValue and var size ? (int)size : throw new InvalidDataException("a size is out of range");

    public string Text(int id)
    {
        ByteReader reader = Open(id, Kind.Binary);
        return Encoding.UTF8.GetString(reader.Take((long)reader.Varint()).Span);
    }

    public ThriftStruct Struct(int id) => new(Open(id, Kind.Struct));

    public ThriftStruct? OptionalStruct(int id) => Has(id) ? Struct(id) : null;

    public IEnumerable<ThriftStruct> Structs(int id)
    {
        ByteReader reader = Open(id, Kind.List);
        (long length, Kind kind) = ListHeader(reader);
        Damage.Unless(length == 0 || kind == Kind.Struct, "a list in the metadata holds the wrong kind of value");
        for (long i = 0; i < length; i++)
        {
            yield return new ThriftStruct(reader);
        }
    }

    private static InvalidDataException Lacks() => new("the metadata lacks a required field");

    private static (long Length, Kind Kind) ListHeader(ByteReader reader)
    {
        byte head = reader.Byte();
        long length = head >> 4 == 15 ? (long)reader.Varint() : head >> 4;
        Damage.Unless(length >= 0 && length <= reader.Remaining, "a list in the metadata is longer than the metadata");
        return (length, (Kind)(head & 0x0F));
    }

    /// <returns>The value, if it is a number or a flag.</returns>
    private static long Skip(ByteReader reader, Kind kind, int depth)
    {
        Damage.Unless(depth < DeepestNesting, "the metadata is nested too deeply");
        switch (kind)
        {
            case Kind.True or Kind.False:
                return kind == Kind.True ? 1 : 0;
            case Kind.Byte:
                return (sbyte)reader.Byte();
            case Kind.Short or Kind.Int or Kind.Long:
                return reader.ZigZag();
            case Kind.Double or Kind.Uuid or Kind.Binary:
                reader.Take(kind == Kind.Double ? 8 : kind == Kind.Uuid ? 16 : (long)reader.Varint());
                return 0;
            case Kind.List or Kind.Set:
                for ((long left, Kind item) = ListHeader(reader); left > 0; left--)
                {
                    // In a list a flag takes a byte; in a struct it is part of the field's header.
                    Skip(reader, item is Kind.True or Kind.False ? Kind.Byte : item, depth + 1);
                }

                return 0;
            case Kind.Struct:
                for (byte head = reader.Byte(); head != 0; head = reader.Byte())
                {
                    _ = head >> 4 == 0 ? reader.ZigZag() : 0;
                    Skip(reader, (Kind)(head & 0x0F), depth + 1);
                }

                return 0;
            default:
                throw new InvalidDataException("the metadata holds an unknown kind of value");
        }
    }

    private ByteReader Open(int id, Kind kind) => fields.TryGetValue(id, out var field) && field.Kind == kind ? new ByteReader(field.Bytes) : throw Lacks();
}
