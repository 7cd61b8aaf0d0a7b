using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.SideTables;

/// <summary>A row of --costs. The store is null where it holds for all.</summary>
internal sealed record CostRow(string Product, string? Store, double Cost, double? Price);

/// <summary>The tables of --supply and --costs.</summary>
internal static class SupplyTables
{
    public static List<Placed<SupplyTerms>> Supply(Input input, FitOptions options, ICollection<string> warnings)
    {
        using var table = new SideTable(input, options, [.. SupplyCheck.Columns]);
        Column product = table.Products();
        Column? store = table.Stores();
        IEnumerable<string> dues = table
            .ColumnNames.Select(name => Headers.Key(name).ToLowerInvariant())
            .Where(name => SupplyCheck.PeriodDue(name) is not null);
        (string Name, ValueColumn? Column)[] figures =
        [
            .. SupplyCheck.Columns.Union(dues).Select(name => (name, table.Numbers(name, Figure))),
        ];
        RefuseMisspelt(table, options, warnings);

        List<Placed<SupplyTerms>> rows = [];
        while (table.Read())
        {
            Dictionary<string, double> given = figures
                .Where(figure => figure.Column is { IsMissing: false })
                .ToDictionary(figure => figure.Name, figure => table.Value(figure.Column)!.Value);
            rows.Add(
                new(
                    table.Place,
                    SupplyCheck.TermsOf(table.Place, table.Required(product), SideTable.Optional(store), given)
                )
            );
        }

        return rows.Count > 0
            ? rows
            : throw new InputException($"{table.Name} has no rows. Give each product's {SupplyCheck.LeadTime}.");
    }

    public static List<Placed<CostRow>> Costs(Input input, FitOptions options)
    {
        using var table = new SideTable(input, options);
        Column product = table.Products();
        Column? store = table.Stores();
        ValueColumn cost = table.Numbers(Roles.Cost, Cost)
            ?? throw new InputException(
                $"{table.Name} has no column 'cost'. Its columns are {Wording.List(table.ColumnNames)}. Rename the right one."
            );
        ValueColumn? price = table.Numbers(Roles.Price, Money.Price);
        List<Placed<CostRow>> rows = [];
        while (table.Read())
        {
            double amount = table.Value(cost)
                ?? throw new InputException(
                    $"{table.Place}, column {Wording.Quote(cost.Name)}: the cost is missing. Fill it in, or remove the row."
                );
            rows.Add(
                new(
                    table.Place,
                    new CostRow(table.Required(product), SideTable.Optional(store), amount, table.Value(price))
                )
            );
        }

        return rows;
    }

    public static (double Value, string? Fault) Cost(string text, NumberStyle numbers) =>
        Money.Amount(text, numbers) switch
        {
            (< 0, null) => (0, $"the cost {Wording.Quote(text)} is below zero. Mend it."),
            var parsed => parsed,
        };

    /// <summary>A number, an amount of money or a percentage.</summary>
    private static (double Value, string? Fault) Figure(string text, NumberStyle numbers) =>
        text.EndsWith('%') && numbers.Parse(text.TrimEnd('%', ' ')) is (var percent, null)
            ? (percent / 100, null)
            : Money.Amount(text, numbers);

    /// <summary>A misspelt column would fall back on its default, and change the orders without a word.</summary>
    private static void RefuseMisspelt(SideTable table, FitOptions options, ICollection<string> warnings)
    {
        string[] ignored = [.. table.Unused.Where(name => name != options.By)];
        foreach (string name in ignored)
        {
            if (
                SupplyCheck
                    .Columns.Append(SupplyCheck.Due + 2)
                    .FirstOrDefault(column => Wording.IsNear(name, column)) is
                { } meant
            )
            {
                throw new InputException(
                    $"{table.Name} has the column {Wording.Quote(name)}. Did you mean {Wording.Quote(meant)}? Rename it, or remove it."
                );
            }
        }

        if (ignored.Length > 0)
        {
            warnings.Add(
                $"{table.Name}: the columns {Wording.List(ignored)} are ignored. Those that count are {Wording.List(SupplyCheck.Columns)}, and further dues."
            );
        }
    }
}
