using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.SideTables;

/// <summary>A small table beside the sales, such as a plan. A column goes by its role's name, or by the one that it has in the sales.</summary>
internal sealed class SideTable : IDisposable
{
    private readonly Table table;
    private readonly FitOptions options;
    private readonly Roles plain;
    private readonly Roles named;
    private readonly HashSet<int> used = [];

    /// <param name="input">The table.</param>
    /// <param name="given">How the sales are read.</param>
    /// <param name="columns">Its own kinds of column, by which its header is told from a title.</param>
    public SideTable(Input input, FitOptions given, params string[] columns)
    {
        options = given with { Sheet = null };
        Func<string, bool> isKnown = Roles.KnownNames(options);
        table = TableOpener.Open(input, options, name =>
            isKnown(name) || columns.Any(column => Headers.Key(column) == Headers.Key(name))
        );
        named = new Roles(table, options);
        plain = new Roles(table, options with { Columns = null });
    }

    public string Name => table.Name;

    public string Place => table.Locate(table.Position);

    public IReadOnlyList<string> ColumnNames => table.ColumnNames;

    /// <summary>The columns that nobody has asked for.</summary>
    public string[] Unused => [.. table.ColumnNames.Where((_, index) => !used.Contains(index))];

    public Column Products() => Select(IndexesOf(Roles.Product), Folding.Names, needsAll: false);

    /// <summary>Null if there is none.</summary>
    public Column? Stores() =>
        (plain.Named("store") ?? (options.Store is { } store ? plain.Named(store) : null)) is { } index
            ? table.Select(Use(index), new Vocabulary(missingText: null, Folding.Names))
            : null;

    public Column Texts(string name) =>
        Select([plain.RequireNamed(name, "for its rows")], Folding.Names, needsAll: true);

    /// <summary>Null if there is none.</summary>
    public ValueColumn? Numbers(string role, ValueParser parse) =>
        (named.Find(role) ?? plain.Named(role)) is { } index ? new ValueColumn(table, Use(index), parse) : null;

    public Column Dates()
    {
        string? role = Array.Find([Roles.Period, Roles.Time], role =>
            (named.Find(role) ?? plain.Find(role)) is not null
        );
        int[] indexes = role is null
            ? [plain.RequireNamed("date", $"or {Wording.Quote(Roles.Period)}")]
            : IndexesOf(role);
        return Select(indexes, Folding.Keys, needsAll: true);
    }

    /// <summary>Each date of a column, by its code. It reads the table once, so all columns must have been asked for.</summary>
    public Dictionary<int, DateOnly> DatesIn(Column column)
    {
        Dictionary<int, int> firstRows = [];
        while (Read())
        {
            firstRows.TryAdd(column.Code, table.Position);
        }

        var clock = new ShopClock(table.Name, column, options);
        Dictionary<int, WrittenTime?> times = clock.ReadPeriods(firstRows.Keys)
            ?? throw new InputException(clock.Settle()!);
        foreach ((int code, int position) in firstRows.Where(date => times[date.Key] is null))
        {
            string problem = $"{Wording.Quote(column.Vocabulary.Text(code))} is not a date. Write it as 2025-01-31.";
            throw new InputException(new RowFault("no date", column.Name, problem).At(table.Locate(position)));
        }

        table.Restart();
        return times.ToDictionary(date => date.Key, date => DateOnly.FromDateTime(date.Value!.Value.Clock));
    }

    /// <summary>Moves to the next row.</summary>
    public bool Read()
    {
        bool hasRow = table.Read();
        Refuse(hasRow ? table.Fault : null);
        return hasRow;
    }

    /// <summary>The current row's value; null where it is blank, or there is no such column.</summary>
    public double? Value(ValueColumn? column)
    {
        RowFault? fault = null;
        double? value = column is { IsMissing: false } ? column.Read(ref fault) : null;
        Refuse(fault);
        return value;
    }

    public string Required(Column column)
    {
        Refuse(
            column.Code == Vocabulary.Missing
                ? new RowFault("a blank", column.Name, "the cell is blank. Fill it in, or remove the row.")
                : null
        );
        return column.Text;
    }

    public static string? Optional(Column? column) => column is { Code: not Vocabulary.Missing } ? column.Text : null;

    public void Dispose() => table.Dispose();

    private int[] IndexesOf(string role) => (named.Find(role) is null ? plain : named).RequireAll(role);

    private int Use(int index)
    {
        used.Add(index);
        return index;
    }

    private Column Select(int[] indexes, Folding folding, bool needsAll) =>
        table.Select(Array.ConvertAll(indexes, Use), table.NewVocabulary(folding), CellKind.Value, needsAll);

    private void Refuse(RowFault? fault)
    {
        if (fault is not null)
        {
            throw new InputException(fault.At(Place));
        }
    }
}
