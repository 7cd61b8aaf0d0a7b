using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace MarketDiscovery.Data.Parquet;

/// <summary>
/// A column of values, and how one reads as text. Everything becomes the text that a CSV export would show,
/// so that the product 3 is one product whether a column holds it as an integer, a float or a string.
/// </summary>
internal sealed class ParquetLeaf
{
    private readonly Meaning meaning;
    private readonly int scale;
    private readonly long unitsPerSecond;

    public ParquetLeaf(int index, ThriftStruct element, int maxDefinition, int maxRepetition)
    {
        (Index, MaxDefinition, MaxRepetition) = (index, maxDefinition, maxRepetition);
        Type = (PhysicalType)element.Size(1);
        Width = Type switch
        {
            PhysicalType.INT32 or PhysicalType.FLOAT => 4,
            PhysicalType.INT64 or PhysicalType.DOUBLE => 8,
            PhysicalType.INT96 => 12,
            PhysicalType.FIXED_LEN_BYTE_ARRAY => element.Size(2),
            _ => 0,
        };

        var converted = (ConvertedType?)element.OptionalNumber(6);
        ThriftStruct? logical = element.OptionalStruct(10);
        ThriftStruct? timeUnit = logical?.OptionalStruct(8)?.Struct(2);
        scale = (int)(element.OptionalNumber(7) ?? logical?.OptionalStruct(5)?.Number(1) ?? 0);
        unitsPerSecond = converted == ConvertedType.TIMESTAMP_MILLIS || timeUnit?.Has(1) == true ? 1_000 : timeUnit?.Has(3) == true ? 1_000_000_000 : 1_000_000;
        meaning = converted switch
        {
            _ when converted == ConvertedType.DECIMAL || logical?.Has(5) == true => Meaning.Decimal,
            _ when converted == ConvertedType.DATE || logical?.Has(6) == true => Meaning.Date,
            _ when converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS || timeUnit is not null => Meaning.Timestamp,
            >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64 => Meaning.Unsigned,
            _ when logical?.OptionalStruct(10)?.Number(2) == 0 => Meaning.Unsigned,
            _ when logical?.Has(14) == true && Width == 16 => Meaning.Uuid,
            _ when logical?.Has(15) == true && Width == 2 => Meaning.Half,
            _ => Meaning.Plain,
        };
    }

    private enum Meaning
    {
        Plain,
        Unsigned,
        Decimal,
        Date,
        Timestamp,
        Uuid,
        Half,
    }

    public int Index { get; }

    public PhysicalType Type { get; }

    /// <summary>The bytes of a value, or 0 if they vary.</summary>
    public int Width { get; }

    public int MaxDefinition { get; }

    public int MaxRepetition { get; }

    /// <summary>A value's text in UTF-8: the value itself, or something written into the scratch space.</summary>
    public ReadOnlySpan<byte> Text(ReadOnlySpan<byte> value, Span<byte> scratch)
    {
        Damage.Unless(Width == 0 || value.Length == Width, "a value has the wrong length for its type");
        return Type switch
        {
            PhysicalType.BOOLEAN => value[0] == 0 ? "false"u8 : "true"u8,
            PhysicalType.INT32 when meaning == Meaning.Unsigned => Format(BinaryPrimitives.ReadUInt32LittleEndian(value), scratch),
            PhysicalType.INT64 when meaning == Meaning.Unsigned => Format(BinaryPrimitives.ReadUInt64LittleEndian(value), scratch),
            PhysicalType.INT32 => Whole(BinaryPrimitives.ReadInt32LittleEndian(value), scratch),
            PhysicalType.INT64 => Whole(BinaryPrimitives.ReadInt64LittleEndian(value), scratch),
            PhysicalType.INT96 => LegacyTimestamp(value, scratch),
            PhysicalType.FLOAT => Real(BinaryPrimitives.ReadSingleLittleEndian(value), scratch),
            PhysicalType.DOUBLE => Real(BinaryPrimitives.ReadDoubleLittleEndian(value), scratch),
            _ when meaning == Meaning.Decimal => Decimal(new BigInteger(value[..Math.Min(value.Length, 32)], isBigEndian: true)),
            _ when meaning == Meaning.Uuid => Format(new Guid(value, bigEndian: true), scratch),
            _ when meaning == Meaning.Half => Real(BinaryPrimitives.ReadHalfLittleEndian(value), scratch),
            _ => value,
        };
    }

    private static ReadOnlySpan<byte> Format<T>(T value, Span<byte> scratch, string? format = null)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(scratch, out int length, format, CultureInfo.InvariantCulture);
        return scratch[..length];
    }

    // pandas turns whole numbers into floats as soon as one is missing, and writes NaN for it.
    private static ReadOnlySpan<byte> Real<T>(T value, Span<byte> scratch)
        where T : IFloatingPoint<T>, IUtf8SpanFormattable
    {
        if (T.IsNaN(value))
        {
            return [];
        }

        bool whole = T.IsInteger(value) && Math.Abs(double.CreateTruncating(value)) < 9e18;
        return whole ? Format(long.CreateTruncating(value), scratch) : Format(value, scratch);
    }

    private static ReadOnlySpan<byte> Moment(long seconds, long nanoseconds, Span<byte> scratch)
    {
        const long FirstSecond = -62_135_596_800;
        const long LastSecond = 253_402_300_799;
        Damage.Unless(seconds is >= FirstSecond and <= LastSecond, "a date is outside the years 1 to 9999");
        bool midnight = nanoseconds == 0 && seconds % 86_400 == 0;
        int length = Format(DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond), scratch, midnight ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss").Length;
        return scratch[..(length + (nanoseconds == 0 ? 0 : Format(nanoseconds, scratch[length..], @"\.000000000").Length))];
    }

    private static ReadOnlySpan<byte> LegacyTimestamp(ReadOnlySpan<byte> value, Span<byte> scratch)
    {
        const long JulianDayOfEpoch = 2_440_588;
        (long seconds, long nanoseconds) = Math.DivRem(BinaryPrimitives.ReadInt64LittleEndian(value), 1_000_000_000);
        long days = BinaryPrimitives.ReadInt32LittleEndian(value[8..]) - JulianDayOfEpoch;
        return Moment((days * 86_400) + seconds, nanoseconds, scratch);
    }

    private ReadOnlySpan<byte> Whole(long value, Span<byte> scratch)
    {
        long belowSecond = meaning == Meaning.Timestamp ? ((value % unitsPerSecond) + unitsPerSecond) % unitsPerSecond : 0;
        return meaning switch
        {
            Meaning.Decimal when scale != 0 => Decimal(value),
            Meaning.Date => Moment(value * 86_400, 0, scratch),
            Meaning.Timestamp => Moment((value - belowSecond) / unitsPerSecond, belowSecond * (1_000_000_000 / unitsPerSecond), scratch),
            _ => Format(value, scratch),
        };
    }

    private ReadOnlySpan<byte> Decimal(BigInteger unscaled)
    {
        Damage.Unless(scale is >= 0 and <= 76, "a decimal has an impossible scale");
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        string fraction = $".{digits[^scale..]}".TrimEnd('0').TrimEnd('.');
        return System.Text.Encoding.ASCII.GetBytes($"{(unscaled.Sign < 0 ? "-" : "")}{digits[..^scale]}{fraction}");
    }
}
