using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace MarketDiscovery.Formats.Parquet;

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
        Index = index;
        MaxDefinition = maxDefinition;
        MaxRepetition = maxRepetition;
        Type = (PhysicalType)element.Size(SchemaField.Type);
        Width = Type switch
        {
            PhysicalType.INT32 or PhysicalType.FLOAT => 4,
            PhysicalType.INT64 or PhysicalType.DOUBLE => 8,
            PhysicalType.INT96 => 12,
            PhysicalType.FIXED_LEN_BYTE_ARRAY => element.Size(SchemaField.TypeLength),
            _ => 0,
        };

        // Older writers annotate with a converted type and newer ones with a logical type, and many with both.
        var converted = (ConvertedType?)element.OptionalNumber(SchemaField.ConvertedType);
        ThriftStruct? logical = element.OptionalStruct(SchemaField.LogicalType);
        long? logicalScale = logical?.OptionalStruct(LogicalTypeField.Decimal)?.Number(DecimalField.Scale);
        scale = (int)(element.OptionalNumber(SchemaField.Scale) ?? logicalScale ?? 0);
        unitsPerSecond = UnitsPerSecond(converted, logical);
        meaning = MeaningOf(converted, logical, Width);
        ThriftStruct? timestamp = logical?.OptionalStruct(LogicalTypeField.Timestamp);
        bool olderTimestamp = meaning == Meaning.Timestamp || Type == PhysicalType.INT96;
        IsUtc = timestamp is null ? olderTimestamp : timestamp.Number(TimeField.IsAdjustedToUtc) != 0;
    }

    private enum Meaning
    {
        Plain,
        Unsigned,
        Decimal,
        Date,
        Timestamp,
        Time,
        Uuid,
        Half,
    }

    public int Index { get; }

    public PhysicalType Type { get; }

    /// <summary>The bytes of a value, or 0 if they vary.</summary>
    public int Width { get; }

    public int MaxDefinition { get; }

    public int MaxRepetition { get; }

    /// <summary>
    /// Whether it holds instants rather than a wall clock's readings. The older timestamps always do.
    /// </summary>
    public bool IsUtc { get; }

    /// <summary>A value's text in UTF-8: the value itself, or something written into the scratch space.</summary>
    public ReadOnlySpan<byte> Text(ReadOnlySpan<byte> value, Span<byte> scratch)
    {
        Damage.Unless(Width == 0 || value.Length == Width, "a value has the wrong length for its type");
        return Type switch
        {
            PhysicalType.BOOLEAN => value[0] == 0 ? "false"u8 : "true"u8,
            PhysicalType.INT32 when meaning == Meaning.Unsigned => Format(
                BinaryPrimitives.ReadUInt32LittleEndian(value),
                scratch
            ),
            PhysicalType.INT64 when meaning == Meaning.Unsigned => Format(
                BinaryPrimitives.ReadUInt64LittleEndian(value),
                scratch
            ),
            PhysicalType.INT32 => Whole(BinaryPrimitives.ReadInt32LittleEndian(value), scratch),
            PhysicalType.INT64 => Whole(BinaryPrimitives.ReadInt64LittleEndian(value), scratch),
            PhysicalType.INT96 => LegacyTimestamp(value, scratch),
            PhysicalType.FLOAT => Real(BinaryPrimitives.ReadSingleLittleEndian(value), scratch),
            PhysicalType.DOUBLE => Real(BinaryPrimitives.ReadDoubleLittleEndian(value), scratch),
            _ when meaning == Meaning.Decimal => Decimal(
                new BigInteger(value[..Math.Min(value.Length, 32)], isBigEndian: true)
            ),
            _ when meaning == Meaning.Uuid => Format(new Guid(value, bigEndian: true), scratch),
            _ when meaning == Meaning.Half => Real(BinaryPrimitives.ReadHalfLittleEndian(value), scratch),
            _ => value,
        };
    }

    private static long UnitsPerSecond(ConvertedType? converted, ThriftStruct? logical)
    {
        ThriftStruct? clock = logical?.OptionalStruct(LogicalTypeField.Timestamp)
            ?? logical?.OptionalStruct(LogicalTypeField.Time);
        ThriftStruct? unit = clock?.Struct(TimeField.Unit);
        if (
            converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIME_MILLIS
            || unit?.Has(TimeUnitField.Millis) == true
        )
        {
            return 1_000;
        }

        return unit?.Has(TimeUnitField.Nanos) == true ? 1_000_000_000 : 1_000_000;
    }

    private static Meaning MeaningOf(ConvertedType? converted, ThriftStruct? logical, int width)
    {
        bool Is(LogicalTypeField type) => logical?.Has(type) == true;

        return converted switch
        {
            ConvertedType.DECIMAL => Meaning.Decimal,
            ConvertedType.DATE => Meaning.Date,
            ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS => Meaning.Timestamp,
            ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS => Meaning.Time,
            >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64 => Meaning.Unsigned,
            _ when Is(LogicalTypeField.Decimal) => Meaning.Decimal,
            _ when Is(LogicalTypeField.Time) => Meaning.Time,
            _ when Is(LogicalTypeField.Date) => Meaning.Date,
            _ when Is(LogicalTypeField.Timestamp) => Meaning.Timestamp,
            _ when logical?.OptionalStruct(LogicalTypeField.Integer)?.Number(IntegerField.IsSigned) == 0 =>
                Meaning.Unsigned,
            _ when Is(LogicalTypeField.Uuid) && width == 16 => Meaning.Uuid,
            _ when Is(LogicalTypeField.Float16) && width == 2 => Meaning.Half,
            _ => Meaning.Plain,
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
        DateTime moment = DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond);
        int length = Format(moment, scratch, midnight ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss").Length;
        if (nanoseconds != 0)
        {
            length += Format(nanoseconds, scratch[length..], @"\.000000000").Length;
        }

        return scratch[..length];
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
        long belowSecond =
            meaning == Meaning.Timestamp ? ((value % unitsPerSecond) + unitsPerSecond) % unitsPerSecond : 0;
        return meaning switch
        {
            Meaning.Decimal when scale != 0 => Decimal(value),
            Meaning.Time => TimeOfDay(value, scratch),
            Meaning.Date => Moment(value * 86_400, 0, scratch),
            Meaning.Timestamp => Moment(
                (value - belowSecond) / unitsPerSecond,
                belowSecond * (1_000_000_000 / unitsPerSecond),
                scratch
            ),
            _ => Format(value, scratch),
        };
    }

    private ReadOnlySpan<byte> TimeOfDay(long value, Span<byte> scratch)
    {
        Damage.Unless(value >= 0 && value <= TimeSpan.SecondsPerDay * unitsPerSecond, "a time is outside the day");
        long nanoseconds = value * (1_000_000_000 / unitsPerSecond);
        var time = new TimeOnly(nanoseconds / TimeSpan.NanosecondsPerTick % TimeSpan.TicksPerDay);
        return Format(time, scratch, "HH:mm:ss.FFFFFFF");
    }

    private ReadOnlySpan<byte> Decimal(BigInteger unscaled)
    {
        Damage.Unless(scale is >= 0 and <= 76, "a decimal has an impossible scale");
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        string fraction = $".{digits[^scale..]}".TrimEnd('0').TrimEnd('.');
        return System.Text.Encoding.ASCII.GetBytes($"{(unscaled.Sign < 0 ? "-" : "")}{digits[..^scale]}{fraction}");
    }
}
