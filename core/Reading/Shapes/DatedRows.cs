using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.Shapes;

/// <summary>A table of sales or events, as far as its dates decide which rows are read.</summary>
internal sealed class DatedRows
{
    private readonly Column timeColumn;
    private readonly Column[] groups;
    private readonly Func<DateTime?> timeOfRow;

    /// <param name="table">A table of which nothing has been read.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="withFurther">Whether the columns without a role are wanted too.</param>
    public DatedRows(Table table, FitOptions options, bool withFurther)
    {
        Table = table;
        var roles = new Roles(table, options);
        Layout layout = roles.Recognise();
        IsTimed = layout == Layout.Events;
        timeColumn = roles.SelectTimes(IsTimed);
        Product = roles.SelectProducts(table.NewVocabulary(Folding.Names));
        Units = roles.Find(Roles.Units) is null ? null : roles.SelectUnits();
        Kind = roles.Find(Roles.Kind) is { } kind ? table.Select(kind, table.NewVocabulary(Folding.Keys)) : null;
        HasStock = Roles.OfStock.Any(role => roles.Find(role) is not null);
        groups =
        [
            .. new[] { options.Store, options.By }
                .OfType<string>()
                .Select(roles.Named)
                .OfType<int>()
                .Select(index => table.Select(index, new Vocabulary(missingText: null, Folding.Names))),
        ];
        int[] inAllParts =
        [
            .. Enumerable
                .Range(0, withFurther ? table.ColumnNames.Count : 0)
                .Where(index =>
                    table.ShapeOf(index) == ColumnShape.Plain
                    && table.Parts.All(part => part.Columns.Contains(table.ColumnNames[index]))
                ),
        ];
        Further =
        [
            .. inAllParts
                .Except(roles.Used(layout).Select(column => column.Index))
                .Select(index => table.Select(index, table.NewVocabulary(), CellKind.Unique)),
        ];
        var clock = new ShopClock(table.Name, timeColumn, options);
        timeOfRow = IsTimed ? TimesOfEvents(clock) : TimesOfPeriods(clock);
    }

    public Table Table { get; }

    public bool IsTimed { get; }

    public bool HasStock { get; }

    public Column Product { get; }

    public ValueColumn? Units { get; }

    public Column? Kind { get; }

    public Column[] Further { get; }

    /// <summary>The codes of the current row's store and segment.</summary>
    public (int Store, int Segment) Group =>
        (groups.Length > 0 ? groups[0].Code : 0, groups.Length > 1 ? groups[1].Code : 0);

    /// <summary>Goes through the table, and gives the time of each row that has one. The reader will name the others.</summary>
    public IEnumerable<DateTime> Times()
    {
        (bool hasRows, bool hasTimes) = (false, false);
        for (Table.Restart(); Table.Read(); hasRows = true)
        {
            if (timeOfRow() is { } time)
            {
                hasTimes = true;
                yield return time;
            }
        }

        if (hasRows && !hasTimes)
        {
            throw new InputException(
                $"{Table.Name}, column {Wording.Quote(timeColumn.Name)}, has no dates, which --window and --growing need."
            );
        }
    }

    private Func<DateTime?> TimesOfEvents(ShopClock clock)
    {
        clock.SettleEvents(Table);
        return () => clock.Read(timeColumn.Unique);
    }

    private Func<DateTime?> TimesOfPeriods(ShopClock clock)
    {
        HashSet<int> codes = [];
        while (Table.Read())
        {
            codes.Add(timeColumn.Code);
        }

        Dictionary<int, WrittenTime?> times = clock.ReadPeriods(codes) ?? throw new InputException(clock.Settle()!);
        return () => times[timeColumn.Code]?.Clock;
    }
}
