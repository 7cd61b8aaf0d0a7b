using System.Buffers.Binary;
using MarketDiscovery.Domain;
using Parquet.Meta;

namespace MarketDiscovery.Formats.Parquet;

/// <summary>A Parquet file's top-level columns, and where their chunks lie.</summary>
internal sealed class ParquetFooter
{
    private const int DeepestSchema = 64;
    private const int MostColumns = 100_000;
    private readonly ThriftStruct metadata;
    private readonly long fileLength;
    private int leafCount;

    public ParquetFooter(Stream stream)
    {
        fileLength = stream.Length;
        metadata = new ThriftStruct(new ByteReader(ReadBytes(stream)));
        if (metadata.Has(FileField.EncryptionAlgorithm))
        {
            throw Encrypted();
        }

        using IEnumerator<ThriftStruct> schema = metadata.Structs(FileField.Schema).GetEnumerator();
        for (int left = Next(schema).Size(SchemaField.NumChildren); left > 0; left--)
        {
            List<(Level Field, ParquetLeaf Leaf)> leaves = [];
            ThriftStruct element = Next(schema);
            string name = element.Text(SchemaField.Name);
            long? id = element.OptionalNumber(SchemaField.FieldId);
            Walk(schema, element, new Level(name, id, Depth: 0, Definition: 0, Repetition: 0), leaves);
            Columns.Add((name, leaves is [{ Leaf.MaxRepetition: <= 1 } only] ? only.Leaf : null, id));
            Columns.AddRange(
                leaves
                    .Where(field => field.Field.Path != name && field.Leaf.MaxRepetition <= 1)
                    .Select(field => (field.Field.Path, (ParquetLeaf?)field.Leaf, field.Field.Id))
            );
        }

        Rows = metadata.Number(FileField.NumRows);
        Damage.Unless(
            Rows >= 0
                && Rows == metadata.Structs(FileField.RowGroups).Sum(group => (long)group.Size(RowGroupField.NumRows)),
            "its row groups do not add up to its row count"
        );
    }

    /// <summary>
    /// The leaf is null where a column is neither plain values nor a list of them. A struct's fields follow it, as
    /// item.sku.
    /// </summary>
    public List<(string Name, ParquetLeaf? Leaf, long? FieldId)> Columns { get; } = [];

    public long Rows { get; }

    public IEnumerable<(int Rows, ColumnChunkPlace[] Chunks)> RowGroups(IReadOnlyList<ParquetLeaf> wanted)
    {
        foreach (
            ThriftStruct group in metadata
                .Structs(FileField.RowGroups)
                .Where(group => group.Size(RowGroupField.NumRows) > 0)
        )
        {
            ThriftStruct[] chunks = [.. group.Structs(RowGroupField.Columns).Take(leafCount + 1)];
            Damage.Unless(chunks.Length == leafCount, "a row group does not have the schema's columns");
            yield return (
                group.Size(RowGroupField.NumRows),
                [.. wanted.Select(leaf => Place(chunks[leaf.Index], leaf))]
            );
        }
    }

    private static NotSupportedException Encrypted() =>
        new("is encrypted. Decrypt it, or export it without Parquet encryption.");

    private static byte[] ReadBytes(Stream stream)
    {
        Damage.Unless(stream.Length >= 12, "it is too short to be Parquet");
        byte[] tail = new byte[8];
        stream.Position = stream.Length - tail.Length;
        stream.ReadExactly(tail);
        if (tail.AsSpan(4).SequenceEqual("PARE"u8))
        {
            throw Encrypted();
        }

        Damage.Unless(tail.AsSpan(4).SequenceEqual("PAR1"u8), "it does not end as Parquet does");
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        Damage.Unless(length > 0 && length <= stream.Length - 12, "its footer is said to be longer than the file");
        if (length > Limits.FooterBytes)
        {
            throw new NotSupportedException(
                $"has a footer above the limit of {Limits.FooterBytes >> 20} MB. "
                    + "Write it with larger row groups or fewer columns."
            );
        }

        byte[] footer = new byte[length];
        stream.Position = stream.Length - tail.Length - length;
        stream.ReadExactly(footer);
        return footer;
    }

    private static ThriftStruct Next(IEnumerator<ThriftStruct> schema) =>
        schema.MoveNext() ? schema.Current : throw new InvalidDataException("its schema ends early");

    private void Walk(
        IEnumerator<ThriftStruct> schema,
        ThriftStruct element,
        Level above,
        List<(Level Field, ParquetLeaf Leaf)> leaves
    )
    {
        Damage.Unless(
            above.Depth < DeepestSchema && leafCount + Columns.Count < 2 * MostColumns,
            "its schema is too deep or too wide"
        );
        var repetition = (FieldRepetitionType)(element.OptionalNumber(SchemaField.RepetitionType) ?? 0);
        int maxDefinition = above.Definition + (repetition == FieldRepetitionType.REQUIRED ? 0 : 1);
        int maxRepetition = above.Repetition + (repetition == FieldRepetitionType.REPEATED ? 1 : 0);
        long children = element.OptionalNumber(SchemaField.NumChildren) ?? 0;
        if (children == 0 && element.Has(SchemaField.Type))
        {
            leaves.Add((above, new ParquetLeaf(leafCount, element, maxDefinition, maxRepetition)));
            leafCount++;
        }

        for (long left = children; left > 0; left--)
        {
            // A list's or a map's own wrappers are no part of a field's name.
            ThriftStruct child = Next(schema);
            bool repeats = child.OptionalNumber(SchemaField.RepetitionType) == (long)FieldRepetitionType.REPEATED;
            bool isWrapper = children == 1 && (repeats || repetition == FieldRepetitionType.REPEATED);
            string path = isWrapper ? above.Path : $"{above.Path}.{child.Text(SchemaField.Name)}";
            long? id = isWrapper ? above.Id : child.OptionalNumber(SchemaField.FieldId);
            Walk(schema, child, new Level(path, id, above.Depth + 1, maxDefinition, maxRepetition), leaves);
        }
    }

    private ColumnChunkPlace Place(ThriftStruct chunk, ParquetLeaf leaf)
    {
        ThriftStruct column = chunk.Struct(ChunkField.MetaData);
        Damage.Unless(column.Number(ColumnField.Type) == (long)leaf.Type, "a column's type differs from the schema's");
        long firstData = column.Number(ColumnField.DataPageOffset);
        long dictionary = column.OptionalNumber(ColumnField.DictionaryPageOffset) ?? 0;

        // Some writers put 0 for a page that is not there.
        bool dictionaryFirst = dictionary > 0 && (dictionary < firstData || firstData == 0);
        long start = dictionaryFirst ? dictionary : firstData;
        long length = column.Number(ColumnField.TotalCompressedSize);
        Damage.Unless(
            start >= 4 && length >= 0 && length <= fileLength - start,
            "a column is said to lie outside the file"
        );
        return length <= Limits.ColumnChunkBytes
            ? new ColumnChunkPlace(
                start,
                (int)length,
                (CompressionCodec)column.Size(ColumnField.Codec),
                column.Number(ColumnField.NumValues),
                column.Number(ColumnField.TotalUncompressedSize)
            )
            : throw new NotSupportedException(
                $"has a column chunk above the limit of {Limits.ColumnChunkBytes >> 20} MB. "
                    + "Write it with smaller row groups."
            );
    }

    private readonly record struct Level(string Path, long? Id, int Depth, int Definition, int Repetition);
}

/// <summary>One column of one row group.</summary>
internal sealed record ColumnChunkPlace(
    long Start,
    int Length,
    CompressionCodec Codec,
    long Values,
    long UncompressedLength
);
