namespace MarketDiscovery.Domain;

/// <summary>Finds a shelf's products and stores in a further table, and keeps account of the names that it lacks.</summary>
/// <param name="products">The products.</param>
/// <param name="stores">The stores; null unless the fit is pooled.</param>
/// <param name="mayHaveOthers">Whether the table may rightly be about more than this shelf. Otherwise an unknown name is an error.</param>
internal sealed class ShelfNames(IReadOnlyList<string> products, IReadOnlyList<string>? stores, bool mayHaveOthers)
{
    private readonly Catalogue ofProducts = new(products);
    private readonly Catalogue ofStores = new(stores ?? []);
    private readonly SortedSet<string> unknown = new(StringComparer.Ordinal);
    private string? onlyStore;

    public IReadOnlyList<string> Products => products;

    public string? NameOf(int? store) => store is { } number ? stores![number] : null;

    /// <returns>Null for a row about another shelf. The store is null where the row is for all.</returns>
    public (int Product, int? Store)? Find(string place, string product, string? store)
    {
        if ((mayHaveOthers ? ofProducts.Find(product) : ofProducts.Number(product, place)) is not { } number)
        {
            unknown.Add(product);
            return null;
        }

        if (store is null || stores is null)
        {
            RequireOneStore(place, store);
            return (number, null);
        }

        if (ofStores.Find(store) is { } found)
        {
            return (number, found);
        }

        unknown.Add(store);
        return mayHaveOthers
            ? null
            : throw new InputException(
                $"{place}: {Wording.Quote(store)} is not a store in the data. {Wording.Suggest(store, stores)}"
            );
    }

    /// <param name="table">What the table is called in a sentence.</param>
    /// <param name="warnings">Gets the warning, if any.</param>
    public void WarnOfUnknown(string table, ICollection<string> warnings)
    {
        if (unknown.Count > 0)
        {
            warnings.Add(
                $"The {table} names {Wording.List(unknown)}, which this fit has no sales of, and those rows are passed over. Check their spelling."
            );
        }
    }

    private void RequireOneStore(string place, string? store)
    {
        onlyStore ??= store;
        if (store is not null && store != onlyStore)
        {
            throw new InputException(
                $"{place} is about the store {Wording.Quote(store)}, and an earlier row about {Wording.Quote(onlyStore!)}, but the fit has no stores. "
                    + "Keep one store's rows, or fit with --store COLUMN."
            );
        }
    }
}
