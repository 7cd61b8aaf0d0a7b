using MarketDiscovery.Formats.Csv;
using MarketDiscovery.Formats.Parquet;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>Chooses the reader for a table's format.</summary>
internal static class TableOpener
{
    /// <summary>
    /// Opens a table by what its bytes are. In a CSV file, the header is the line with the most known column names.
    /// </summary>
    public static Table Open(Input input, FitOptions options, Func<string, bool> isKnownColumn)
    {
        if (input.Files.Count == 0)
        {
            throw new InputException(
                $"{input.Name} holds no .parquet files. Give a folder of Parquet parts, or one file."
            );
        }

        InputFile first = input.Files[0];
        byte[] head = new byte[4];
        using (Stream stream = first.Open())
        {
            Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        }

        bool isParquet = first.Name.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);
        return head switch
        {
            [] => throw new InputException($"{first.Name} is empty. Export or upload it again."),
            _ when isParquet => new ParquetTable(input),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E'] => new ParquetTable(input),
            [(byte)'P', (byte)'K', 3, 4] or [0x1F, 0x8B, ..] or [0xD0, 0xCF, 0x11, 0xE0] => throw new InputException(
                $"{first.Name} is a workbook or an archive. Save the table as CSV or Parquet."
            ),
            _ => new CsvTable(first, options, isKnownColumn),
        };
    }
}
