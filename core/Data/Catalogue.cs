namespace MarketDiscovery.Data;

/// <summary>Finds products by the names that users give them.</summary>
internal sealed class Catalogue(IReadOnlyList<string> products)
{
    private readonly Dictionary<string, int> numbers = products.Index().ToDictionary(product => product.Item, product => product.Index);

    /// <param name="name">A product's name.</param>
    /// <param name="place">Where the user wrote it, for the error.</param>
    public int Number(string name, string place) => numbers.TryGetValue(Names.Canonical(name), out int number)
        ? number
        : throw new InputException($"{place}: {Wording.Quote(name)} is not a product in the data. {Wording.Suggest(name, products)}");

    public ulong[] Set(IEnumerable<string> names, string place) => Bits.Of(names.Select(name => Number(name, place)), products.Count);
}
