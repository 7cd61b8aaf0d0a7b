using System.Text;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>
/// A struct in Thrift's compact protocol, which is how Parquet stores its footer and page headers. Fields are asked
/// for by the enums in ThriftFields.cs. A list is decoded only as it is walked, so its stated length costs nothing.
/// </summary>
internal sealed class ThriftStruct
{
    private const int DeepestNesting = 16;
    private const int HighestField = 63;
    private readonly Dictionary<int, Value> fields = [];

    public ThriftStruct(ByteReader reader)
    {
        int id = 0;
        for (byte head = reader.Byte(); head != 0; head = reader.Byte())
        {
            // The high half of the byte is the step from the last id; 0 means that the id follows in full.
            int step = head >> 4;
            id = step == 0 ? (int)reader.ZigZag() : id + step;
            var kind = (Kind)(head & 0x0F);
            ReadOnlyMemory<byte> start = reader.Peek();
            long number = Skip(reader, kind, depth: 0);
            ReadOnlyMemory<byte> bytes = start[..(start.Length - reader.Remaining)];
            fields[Math.Clamp(id, 0, HighestField)] = new Value(kind, number, bytes);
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

    public bool Has(Enum field) => fields.ContainsKey(IdOf(field));

    /// <summary>A whole number, an enum, or a flag as 1 or 0.</summary>
    public long? OptionalNumber(Enum field) =>
        fields.GetValueOrDefault(IdOf(field)) is { Kind: <= Kind.Long } value ? value.Number : null;

    public long Number(Enum field) => OptionalNumber(field) ?? throw Lacks();

    public int Size(Enum field)
    {
        long size = Number(field);
        Damage.Unless(size is >= 0 and <= int.MaxValue, "a size is out of range");
        return (int)size;
    }

    public string Text(Enum field)
    {
        ByteReader reader = Open(field, Kind.Binary);
        return Encoding.UTF8.GetString(reader.Take((long)reader.Varint()).Span);
    }

    public ThriftStruct Struct(Enum field) => new(Open(field, Kind.Struct));

    public ThriftStruct? OptionalStruct(Enum field) => Has(field) ? Struct(field) : null;

    public IEnumerable<ThriftStruct> Structs(Enum field)
    {
        ByteReader reader = Open(field, Kind.List);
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
            case Kind.Double or Kind.Uuid:
                reader.Take(kind == Kind.Double ? 8 : 16);
                return 0;
            case Kind.Binary:
                reader.Take((long)reader.Varint());
                return 0;
            case Kind.List or Kind.Set:
                (long length, Kind item) = ListHeader(reader);
                for (long i = 0; i < length; i++)
                {
                    // In a list a flag takes a byte; in a struct it is part of the field's header.
                    Skip(reader, item is Kind.True or Kind.False ? Kind.Byte : item, depth + 1);
                }

                return 0;
            case Kind.Struct:
                for (byte head = reader.Byte(); head != 0; head = reader.Byte())
                {
                    if (head >> 4 == 0)
                    {
                        // The field's id, in full.
                        reader.ZigZag();
                    }
                    Skip(reader, (Kind)(head & 0x0F), depth + 1);
                }

                return 0;
            default:
                throw new InvalidDataException("the metadata holds an unknown kind of value");
        }
    }

    private static int IdOf(Enum field) => (int)(object)field;

    private ByteReader Open(Enum field, Kind kind)
    {
        Value? value = fields.GetValueOrDefault(IdOf(field));
        return value?.Kind == kind ? new ByteReader(value.Bytes) : throw Lacks();
    }

    private sealed record Value(Kind Kind, long Number, ReadOnlyMemory<byte> Bytes);
}
