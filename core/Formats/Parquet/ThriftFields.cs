namespace MarketDiscovery.Formats.Parquet;

// The fields that we read, with the names and numbers that parquet.thrift gives them. There is an enum for each struct.

internal enum FileField
{
    Schema = 2,
    NumRows = 3,
    RowGroups = 4,
    EncryptionAlgorithm = 8,
}

internal enum SchemaField
{
    Type = 1,
    TypeLength = 2,
    RepetitionType = 3,
    Name = 4,
    NumChildren = 5,
    ConvertedType = 6,
    Scale = 7,
    FieldId = 9,
    LogicalType = 10,
}

internal enum LogicalTypeField
{
    Decimal = 5,
    Date = 6,
    Time = 7,
    Timestamp = 8,
    Integer = 10,
    Uuid = 14,
    Float16 = 15,
}

internal enum DecimalField
{
    Scale = 1,
}

internal enum TimeField
{
    IsAdjustedToUtc = 1,
    Unit = 2,
}

internal enum TimeUnitField
{
    Millis = 1,
    Micros = 2,
    Nanos = 3,
}

internal enum IntegerField
{
    IsSigned = 2,
}

internal enum RowGroupField
{
    Columns = 1,
    NumRows = 3,
}

internal enum ChunkField
{
    MetaData = 3,
}

internal enum ColumnField
{
    Type = 1,
    Codec = 4,
    NumValues = 5,
    TotalUncompressedSize = 6,
    TotalCompressedSize = 7,
    DataPageOffset = 9,
    DictionaryPageOffset = 11,
}

internal enum PageField
{
    Type = 1,
    UncompressedPageSize = 2,
    CompressedPageSize = 3,
    Crc = 4,
    DataPageHeader = 5,
    DictionaryPageHeader = 7,
    DataPageHeaderV2 = 8,
}

internal enum DictionaryPageField
{
    NumValues = 1,
}

internal enum DataPageField
{
    NumValues = 1,
    Encoding = 2,
    DefinitionLevelEncoding = 3,
    RepetitionLevelEncoding = 4,
}

internal enum DataPageV2Field
{
    NumValues = 1,
    Encoding = 4,
    DefinitionLevelsByteLength = 5,
    RepetitionLevelsByteLength = 6,
    IsCompressed = 7,
}
