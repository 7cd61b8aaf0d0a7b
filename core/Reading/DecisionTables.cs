using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The small tables that go with a question to a model: offer sets to predict, and revenues.</summary>
internal static class DecisionTables
{
    public static IEnumerable<(string Place, string[] Products)> Offers(Input input, FitOptions options, IReadOnlyList<string> known)
    {
        using Table table = Roles.OpenTable(input, options);
        var roles = new Roles(table, options);
        var products = new ProductNames(table, options);
        var offers = OfferColumns.Listed(table, roles, products, known.Contains);
        string column = table.ColumnNames[roles.Require(Roles.Offered)];
        while (table.Read())
        {
            RowFault? fault = table.Fault;
            int[] codes = offers.Read(ref fault).ToArray();
            Refuse(table, fault);
            yield return (
                $"{table.Locate(table.Position)}, column {Wording.Quote(column)}",
                [.. codes.Select(products.Name)]
            );
        }
    }

    public static IEnumerable<(string Place, string Product, double Revenue)> Revenues(Input input, FitOptions options)
    {
        using Table table = Roles.OpenTable(input, options);
        var roles = new Roles(table, options);
        Column product = table.Select(roles.Require(Roles.Product), new Vocabulary(missingText: null));
        Column revenue = table.Select(roles.Require(Roles.Revenue), new Vocabulary(missingText: null));
        HashSet<int> seen = [];
        while (table.Read())
        {
            (double value, string? problem) = table.Numbers.Parse(revenue.Text);
            Refuse(table, table.Fault);
            Refuse(table, problem is null ? null : new RowFault("a bad revenue", revenue.Name, problem));
            Refuse(
                table,
                seen.Add(product.Code)
                    ? null
                    : new RowFault(
                        "a product twice",
                        product.Name,
                        $"{Wording.Quote(product.Text)} has a second revenue. Keep one."
                    )
            );
            yield return ($"{table.Locate(table.Position)}, column {Wording.Quote(product.Name)}", product.Text, value);
        }
    }

    private static void Refuse(Table table, RowFault? fault)
    {
        if (fault is not null)
        {
            throw new InputException(fault.At(table.Locate(table.Position)));
        }
    }
}
