using ParquetSharp;
using ParquetSharp.IO;
using ParquetSharp.Schema;

namespace MarketDiscovery.Tests;

/// <summary>
/// Parquet files from Apache Arrow's C++ writer, which is the one behind pandas and shares no code with our reader.
/// </summary>
internal static class ArrowFiles
{
    // Neighbours share a prefix that ends inside a character, which a reader that counts characters gets wrong.
    private static readonly string[] Names = ["thé vert", "thè noir", "007"];

    public static Dictionary<string, Action<WriterPropertiesBuilder>> Writers { get; } =
        new()
        {
            ["dictionary"] = writer => writer.Compression(Compression.Uncompressed),
            ["plain, snappy"] = writer => writer.DisableDictionary().Compression(Compression.Snappy),
            ["tiny pages, zstd"] = writer =>
                writer.DataPagesize(16).WriteBatchSize(50).DictionaryPagesizeLimit(8).Compression(Compression.Zstd),
            ["version 2 pages, gzip"] = writer =>
                writer.DataPageVersion(ParquetDataPageVersion.V2).Compression(Compression.Gzip),
            ["checksums, lz4"] = writer => writer.EnablePageChecksum().Compression(Compression.Lz4),
            ["shared prefixes"] = writer =>
                writer
                    .DisableDictionary()
                    .DataPageVersion(ParquetDataPageVersion.V2)
                    .Compression(Compression.Uncompressed)
                    .Encoding(Encoding.DeltaByteArray)
                    .Encoding("count", Encoding.DeltaBinaryPacked)
                    .Encoding("arrived", Encoding.Rle),
            ["delta lengths, brotli"] = writer =>
                writer
                    .DisableDictionary()
                    .Compression(Compression.Brotli)
                    .Encoding(Encoding.DeltaLengthByteArray)
                    .Encoding("count", Encoding.ByteStreamSplit)
                    .Encoding("arrived", Encoding.Plain),
        };

    public static (string[] Offered, string? Chosen, bool Arrived, long Count)[] Rows(int count)
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    string[] offered = [.. Names.Where(_ => random.Next(3) > 0)];
                    string? chosen = offered.ElementAtOrDefault(random.Next(4));
                    return (offered, chosen, chosen is not null || random.Next(2) == 0, (long)random.Next(1, 100_000));
                }),
        ];
    }

    public static byte[] Periods(Action<WriterPropertiesBuilder> configure, int count = 60)
    {
        var rows = Rows(count);
        Column[] columns =
        [
            new Column<string[]>("offered"),
            new Column<string>("chosen"),
            new Column<bool>("arrived"),
            new Column<long>("count"),
        ];
        return Write(
            (stream, properties) => new ParquetFileWriter(stream, columns, properties),
            configure,
            writer =>
            {
                foreach (var batch in rows.Chunk((count + 1) / 2))
                {
                    using RowGroupWriter group = writer.AppendRowGroup();
                    group.Put([.. batch.Select(row => row.Offered)]);
                    group.Put([.. batch.Select(row => row.Chosen)]);
                    group.Put([.. batch.Select(row => row.Arrived)]);
                    group.Put([.. batch.Select(row => row.Count)]);
                }
            }
        );
    }

    public static byte[] Table(Column[] columns, Action<RowGroupWriter> fill) =>
        Write((stream, properties) => new ParquetFileWriter(stream, columns, properties), _ => { }, OneGroup(fill));

    public static byte[] Table(Node[] fields, Action<RowGroupWriter> fill) =>
        Write(
            (stream, properties) =>
                new ParquetFileWriter(stream, new GroupNode("schema", Repetition.Required, fields), properties),
            _ => { },
            OneGroup(fill)
        );

    public static void Put<T>(this RowGroupWriter group, T[] values)
    {
        using LogicalColumnWriter<T> column = group.NextColumn().LogicalWriter<T>();
        column.WriteBatch(values);
    }

    private static Action<ParquetFileWriter> OneGroup(Action<RowGroupWriter> fill) =>
        writer =>
        {
            using RowGroupWriter group = writer.AppendRowGroup();
            fill(group);
        };

    private static byte[] Write(
        Func<OutputStream, WriterProperties, ParquetFileWriter> open,
        Action<WriterPropertiesBuilder> configure,
        Action<ParquetFileWriter> fill
    )
    {
        using var builder = new WriterPropertiesBuilder();
        configure(builder);
        using WriterProperties properties = builder.Build();
        using var bytes = new MemoryStream();
        using var stream = new ManagedOutputStream(bytes, leaveOpen: true);
        using ParquetFileWriter writer = open(stream, properties);
        fill(writer);
        writer.Close();
        return bytes.ToArray();
    }
}
