using Parquet;
using Parquet.Schema;

namespace MarketDiscovery.Formats.Output;

/// <summary>
/// One table of several models as one Parquet file, for tools that read no lists. It holds one model's rows at a time.
/// </summary>
internal static class FlatTable
{
    /// <param name="target">Where to write.</param>
    /// <param name="run">The value of the first column.</param>
    /// <param name="parts">
    /// Each model's value of the second column, and its table as <see cref="OutputTable"/> wrote it.
    /// </param>
    /// <returns>Whether there was any part.</returns>
    public static async Task<bool> WriteAsync(
        Stream target,
        string run,
        IAsyncEnumerable<(string? Segment, byte[] Table)> parts
    )
    {
        ParquetWriter? writer = null;
        DataField[] fields = [];
        await foreach ((string? segment, byte[] table) in parts.ConfigureAwait(false))
        {
            ParquetReader reader = await ParquetReader.CreateAsync(new MemoryStream(table)).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                if (writer is null)
                {
                    IEnumerable<DataField> plain = reader
                        .Schema.Fields.OfType<DataField>()
                        .Where(field => field.Name != "segment")
                        .Select(Fresh);
                    fields = [new DataField<string>("run"), new DataField<string>("segment"), .. plain];
                    writer = await OutputTable
                        .CreateWriterAsync(new ParquetSchema(fields), target)
                        .ConfigureAwait(false);
                }

                for (int group = 0; group < reader.RowGroupCount; group++)
                {
                    await CopyAsync(reader, group, writer, fields, [run, segment]).ConfigureAwait(false);
                }
            }
        }

        if (writer is not null)
        {
            await writer.DisposeAsync().ConfigureAwait(false);
        }

        return writer is not null;
    }

    private static DataField Fresh(DataField field) =>
        field.ClrType switch
        {
            var type when type == typeof(double) => new DataField<double?>(field.Name),
            var type when type == typeof(long) => new DataField<long?>(field.Name),
            var type when type == typeof(bool) => new DataField<bool?>(field.Name),
            var type when type == typeof(DateTime) => DateColumns.Field(field.Name, DateColumns.HasTimes(field)),
            _ => new DataField<string>(field.Name),
        };

    /// <summary>A column that a part lacks is null, except that the first ones then take the given values.</summary>
    private static async Task CopyAsync(
        ParquetReader reader,
        int group,
        ParquetWriter writer,
        DataField[] fields,
        string?[] leading
    )
    {
        using ParquetRowGroupReader source = reader.OpenRowGroupReader(group);
        using ParquetRowGroupWriter copy = writer.CreateRowGroup();
        foreach ((int index, DataField field) in fields.Index())
        {
            DataField? own = reader.Schema.Fields.OfType<DataField>().FirstOrDefault(other => other.Name == field.Name);
            Task copied = field.ClrType switch
            {
                var type when type == typeof(double) => CopyAsync<double>(source, own, copy, field),
                var type when type == typeof(long) => CopyAsync<long>(source, own, copy, field),
                var type when type == typeof(bool) => CopyAsync<bool>(source, own, copy, field),
                var type when type == typeof(DateTime) => CopyAsync<DateTime>(source, own, copy, field),
                _ => CopyTextAsync(source, own, copy, field, leading.ElementAtOrDefault(index)),
            };
            await copied.ConfigureAwait(false);
        }
    }

    private static async Task CopyAsync<T>(
        ParquetRowGroupReader source,
        DataField? own,
        ParquetRowGroupWriter copy,
        DataField field
    )
        where T : struct
    {
        var values = new T?[source.RowCount];
        if (own is not null)
        {
            await source.ReadAsync<T>(own, values.AsMemory()).ConfigureAwait(false);
        }

        await copy.WriteAsync<T>(field, values).ConfigureAwait(false);
    }

    private static async Task CopyTextAsync(
        ParquetRowGroupReader source,
        DataField? own,
        ParquetRowGroupWriter copy,
        DataField field,
        string? otherwise
    )
    {
        string?[] values = [.. Enumerable.Repeat(own is null ? otherwise : null, (int)source.RowCount)];
        if (own is not null)
        {
            await source.ReadAsync(own, values.AsMemory()).ConfigureAwait(false);
        }

        await copy.WriteAsync(field, values).ConfigureAwait(false);
    }
}
