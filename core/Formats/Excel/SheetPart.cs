using System.Globalization;
using System.Text;
using ExcelDataReader;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Excel;

/// <summary>
/// One sheet of a workbook. A cell reads as its value and not as it is shown, and rows are numbered as in the sheet.
/// </summary>
internal sealed class SheetPart : TablePart
{
    private const int RowsSearched = 50;
    private readonly string name;
    private readonly IExcelDataReader reader;
    private readonly string[] names;
    private (int Index, Column Column)[] selected = [];
    private HashSet<(int Row, int Column)> errors = [];
    private readonly Func<HashSet<(int Row, int Column)>> findErrors;

    // The library needs a code page of the older format even to open the newer one.
    static SheetPart() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public SheetPart(InputFile file, FitOptions options, Func<string, bool> isKnownColumn)
    {
        name = file.Name;
        MissingText = options.Missing ?? "NA";
        Stream stream = file.Open();
        try
        {
            reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(stream));
            Sheet sheet = Choose(Guarded(() => Sheets(isKnownColumn)), options.Sheet);
            names = sheet.Header;
            findErrors = () => ErrorCells.Of(file, sheet.Name);
            Guarded(() => MoveTo(sheet));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override IReadOnlyList<string> ColumnNames => names;

    public override string MissingText { get; }

    public override void Bind(IReadOnlyList<(int Index, Column Column)> columns)
    {
        selected = [.. columns];
        errors = Guarded(findErrors);
    }

    public override bool Read()
    {
        if (!Guarded(NextFilledRow))
        {
            return false;
        }

        foreach ((int index, Column column) in selected)
        {
            try
            {
                column.SetText(Encoding.UTF8.GetBytes(Text(index)));
            }
            catch (CellException fault)
            {
                throw fault.At($"{name}, row {Row}", column);
            }
        }

        return true;
    }

    public override void Dispose() => reader.Dispose();

    // Faults of the stream itself pass through: they may be transient, and the file is not to blame.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault
                    is ExcelDataReader.Exceptions.ExcelReaderException
                        or InvalidDataException
                        or System.Xml.XmlException
                        or FormatException
                        or ArgumentException
                        or OverflowException
                        or InvalidOperationException
                        or NotSupportedException
                        or EndOfStreamException
            )
        {
            throw new InputException(
                $"{name} is a workbook that is damaged or has a password. Save it again without one, or as CSV.",
                fault
            );
        }
    }

    private string Text(int index) =>
        (index < reader.FieldCount ? reader.GetValue(index) : "") switch
        {
            null => errors.Contains((Row, index)) ? "#N/A" : "",
            DateTime { Year: 1899 } time => ToSecond(time).ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            DateTime { TimeOfDay.Ticks: 0 } date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime time => ToSecond(time).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            double number when double.IsInteger(number) => number.ToString("F0", CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>A sheet keeps a time as a fraction of a day, so 09:00 may lie a hair before it.</summary>
    private static DateTime ToSecond(DateTime time) =>
        new((time.Ticks + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);

    private bool NextFilledRow()
    {
        while (reader.Read())
        {
            Row++;
            if (Enumerable.Range(0, reader.FieldCount).Any(index => !string.IsNullOrWhiteSpace(Text(index))))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Each sheet that is not empty. Its header is the first row with the most known names, or else with the most
    /// cells.
    /// </summary>
    private List<Sheet> Sheets(Func<string, bool> isKnownColumn)
    {
        List<Sheet> sheets = [];
        for (int number = 0; number < reader.ResultsCount; number++)
        {
            List<Sheet> rows = [];
            for (Row = 0; rows.Count < RowsSearched && NextFilledRow(); )
            {
                string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(Text)];
                rows.Add(new Sheet(number, reader.Name, Row, cells, cells.Count(isKnownColumn)));
            }

            sheets.AddRange(
                rows.OrderByDescending(row =>
                        (row.Known, row.Known > 0 ? 0 : row.Header.Count(cell => cell.Length > 0))
                    )
                    .Take(1)
            );
            reader.NextResult();
        }

        return sheets;
    }

    private Sheet Choose(List<Sheet> sheets, string? asked)
    {
        // One known name alone, such as "product" in a list of them, does not make a table.
        Sheet[] likely =
        [
            .. sheets.Where(sheet =>
                asked is null
                    ? sheet.Known > 1 || sheets.Count == 1
                    : sheet.Name.Equals(asked, StringComparison.OrdinalIgnoreCase)
            ),
        ];
        return (likely, sheets.Count) switch
        {
            ([var only], _) => only,
            (_, 0) => throw new InputException(
                $"{name} is a workbook with only empty sheets. Export it again with its data."
            ),
            _ => throw new InputException(
                $"{name} has the sheets {Wording.List(sheets.Select(sheet => sheet.Name))}. "
                    + "Name the one to read with --sheet."
            ),
        };
    }

    private bool MoveTo(Sheet sheet)
    {
        reader.Reset();
        for (int number = 0; number < sheet.Number; number++)
        {
            reader.NextResult();
        }

        Row = 0;
        while (Row < sheet.HeaderRow && reader.Read())
        {
            Row++;
        }

        return true;
    }

    private sealed record Sheet(int Number, string Name, int HeaderRow, string[] Header, int Known);
}
