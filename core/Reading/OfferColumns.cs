using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>A row's offer set, from one column of lists or from a flag for each product.</summary>
internal sealed class OfferColumns
{
    private readonly ProductNames products;
    private readonly Column? list;
    private readonly (ValueColumn Flag, int Product)[] flags;
    private int[] offered;

    private OfferColumns(ProductNames products, Column? list, (ValueColumn Flag, int Product)[] flags)
    {
        this.products = products;
        this.list = list;
        this.flags = flags;
        offered = new int[flags.Length];
    }

    public static OfferColumns Listed(Table table, Roles roles, ProductNames products) =>
        new(products, table.Select(roles.Require(Roles.Offered), products.Vocabulary, isList: true), []);

    public static OfferColumns Flagged(Table table, Roles roles, ProductNames products)
    {
        IReadOnlyList<(int Index, string Product)> columns = roles.ProductFlags();
        if (columns.Count > Limits.Products)
        {
            throw Limits.Passed(table.Name, Limits.Products, "products", "Make a file for each category.");
        }

        HashSet<int> seen = [];
        foreach ((int index, string product) in columns)
        {
            int code = product.Length < Limits.ValueBytes / 4 ? products.Vocabulary.Code(product) : Vocabulary.Missing;
            if (code == Vocabulary.Missing || !seen.Add(code))
            {
                throw new InputException(
                    $"{table.Name}, column {Wording.Quote(table.ColumnNames[index])}: "
                        + "the product's name is missing, too long or there twice. "
                        + $"Rename the column.{products.MissingTextMend}"
                );
            }
        }

        return new(
            products,
            null,
            [
                .. columns.Select(column =>
                    (ValueColumn.Flags(table, column.Index), products.Vocabulary.Code(column.Product))
                ),
            ]
        );
    }

    /// <summary>The codes of the current row's products, which last until the next row.</summary>
    public ReadOnlySpan<int> Read(ref RowFault? fault)
    {
        if (list is not null)
        {
            return ReadList(list, ref fault);
        }

        int length = 0;
        foreach ((ValueColumn flag, int product) in flags)
        {
            offered[length] = product;
            length += flag.Read(ref fault) == 1 && product != products.NoPurchase ? 1 : 0;
        }

        return offered.AsSpan(0, length);
    }

    /// <summary>The one header that is this product in other letter case, or else the product itself.</summary>
    public int HeaderFor(int product)
    {
        string name = products.Vocabulary.Text(product);
        int[] matches =
        [
            .. flags
                .Select(flag => flag.Product)
                .Where(code => products.Vocabulary.Text(code).Equals(name, StringComparison.OrdinalIgnoreCase)),
        ];
        if (matches is not [int header])
        {
            return product;
        }

        products.Respell(header, product);
        return header;
    }

    private ReadOnlySpan<int> ReadList(Column column, ref RowFault? fault)
    {
        if (column.HasMissingTextAsItem)
        {
            fault ??= new RowFault(
                "a missing value among the products",
                column.Name,
                $"a missing value stands among the products. Remove it.{products.MissingTextMend}"
            );
        }

        if (products.NoPurchase == Vocabulary.Missing)
        {
            return column.Items;
        }

        Array.Resize(ref offered, Math.Max(offered.Length, column.Items.Length));
        int length = 0;
        foreach (int code in column.Items)
        {
            offered[length] = code;
            length += code == products.NoPurchase ? 0 : 1;
        }

        return offered.AsSpan(0, length);
    }
}
