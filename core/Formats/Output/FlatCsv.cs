using System.Globalization;
using MarketDiscovery.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace MarketDiscovery.Formats.Output;

/// <summary>What <see cref="FlatTable"/> writes, as CSV.</summary>
internal static class FlatCsv
{
    /// <returns>Whether there was any part.</returns>
    public static async Task<bool> WriteAsync(
        Stream target,
        string run,
        IAsyncEnumerable<(string? Segment, byte[] Table)> parts
    )
    {
        StreamWriter? text = null;
        await foreach ((string? segment, byte[] table) in parts.ConfigureAwait(false))
        {
            ParquetReader reader = await ParquetReader.CreateAsync(new MemoryStream(table)).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>()];
                string?[] leading = fields.Any(field => field.Name == "segment") ? [run] : [run, segment];
                if (text is null)
                {
                    text = new StreamWriter(target, TextEncodings.Utf8, leaveOpen: true);
                    await WriteRowAsync(text, ((string[])["run", "segment"]).Union(fields.Select(field => field.Name)))
                        .ConfigureAwait(false);
                }

                for (int group = 0; group < reader.RowGroupCount; group++)
                {
                    using ParquetRowGroupReader rows = reader.OpenRowGroupReader(group);
                    await WriteGroupAsync(text, rows, fields, leading).ConfigureAwait(false);
                }
            }
        }

        if (text is not null)
        {
            await text.DisposeAsync().ConfigureAwait(false);
        }

        return text is not null;
    }

    private static Task WriteRowAsync(StreamWriter text, IEnumerable<string?> cells) =>
        text.WriteAsync(
            string.Join(',', cells.Select(cell => OutputTable.CsvField(cell ?? "", guardFormulas: true))) + "\n"
        );

    private static async Task WriteGroupAsync(
        StreamWriter text,
        ParquetRowGroupReader rows,
        DataField[] fields,
        string?[] leading
    )
    {
        List<string?[]> columns = [];
        foreach (DataField field in fields)
        {
            Task<string?[]> cells = field.ClrType switch
            {
                var type when type == typeof(double) => ReadAsync<double>(rows, field, number =>
                    number.ToString(CultureInfo.InvariantCulture)
                ),
                var type when type == typeof(long) => ReadAsync<long>(rows, field, number =>
                    number.ToString(CultureInfo.InvariantCulture)
                ),
                var type when type == typeof(bool) => ReadAsync<bool>(rows, field, flag => flag ? "1" : "0"),
                var type when type == typeof(DateTime) => ReadAsync<DateTime>(rows, field, time =>
                    DateColumns.Text(time, DateColumns.HasTimes(field))
                ),
                _ => ReadTextAsync(rows, field),
            };
            columns.Add(await cells.ConfigureAwait(false));
        }

        for (int row = 0; row < rows.RowCount; row++)
        {
            await WriteRowAsync(text, leading.Concat(columns.Select(column => column[row]))).ConfigureAwait(false);
        }
    }

    private static async Task<string?[]> ReadAsync<T>(
        ParquetRowGroupReader rows,
        DataField field,
        Func<T, string> format
    )
        where T : struct
    {
        var values = new T?[rows.RowCount];
        await rows.ReadAsync<T>(field, values.AsMemory()).ConfigureAwait(false);
        return Array.ConvertAll(values, value => value is { } known ? format(known) : null);
    }

    private static async Task<string?[]> ReadTextAsync(ParquetRowGroupReader rows, DataField field)
    {
        string?[] values = new string?[rows.RowCount];
        await rows.ReadAsync(field, values.AsMemory()).ConfigureAwait(false);
        return values;
    }
}
