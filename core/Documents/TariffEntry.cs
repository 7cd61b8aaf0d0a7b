using System.Runtime.InteropServices;
using System.Text.Json;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Documents;

/// <summary>A product in a ranking, and the price that it must be under; null for any price.</summary>
internal sealed record RankedEntry(string Product, double? Under);

/// <summary>
/// One product's price and then its features: usually, at least and at most. Its limits are the prices at which types
/// may change.
/// </summary>
internal sealed record ProductTariffEntry(double[] Usual, double[] Lowest, double[] Highest, LimitEntry[] Limits);

/// <summary>A limit, and the nearest prices that were seen on either side of it.</summary>
internal sealed record LimitEntry(double Under, double SeenBelow, double SeenAbove);

/// <summary>What a model knows of prices and features. The products are in the model's order.</summary>
internal sealed record TariffEntry(
    bool HasPrices,
    IReadOnlyList<string> Features,
    bool LogPrices,
    double[] Scales,
    IReadOnlyList<ProductTariffEntry> Products,
    bool PurchasesOnly
)
{
    public static TariffEntry? Of(Tariff? tariff, bool purchasesOnly)
    {
        ProductTariffEntry OfProduct(int product)
        {
            Range own = (product * tariff.Width)..((product + 1) * tariff.Width);
            return new(
                tariff.Usual[own],
                tariff.Lowest[own],
                tariff.Highest[own],
                [
                    .. tariff
                        .Limits.Where(limit => limit.Product == product)
                        .Select(limit => new LimitEntry(limit.Under, limit.SeenBelow, limit.SeenAbove)),
                ]
            );
        }

        return tariff is null
            ? null
            : new(
                tariff.HasPrices,
                tariff.Features,
                tariff.LogPrices,
                tariff.Scales,
                [.. Enumerable.Range(0, tariff.Products).Select(OfProduct)],
                purchasesOnly
            );
    }

    public static void Write(Tariff? tariff, BinaryWriter writer) =>
        writer.Write(JsonSerializer.Serialize(Of(tariff, purchasesOnly: false)!, StoredJson.Generated.TariffEntry));

    public static Tariff? Read(BinaryReader reader) =>
        JsonSerializer.Deserialize(reader.ReadString(), StoredJson.Generated.TariffEntry)?.ToTariff();

    public static Conditions ReadConditions(BinaryReader reader, Tariff tariff)
    {
        double[] values = new double[tariff.Usual.Length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return new Conditions(values, tariff);
    }

    public bool IsSound(int products)
    {
        bool IsWhole(ProductTariffEntry? product) =>
            product is not null
            && product.Limits.All(limit => limit is not null)
            && new[] { product.Usual, product.Lowest, product.Highest }.All(values =>
                values.Length == Scales.Length && values[0] > 0
            );

        return Scales.Length == 1 + Features.Count
            && Scales.All(scale => scale > 0)
            && Products.Count == products
            && Products.All(IsWhole);
    }

    public Tariff ToTariff() =>
        new(
            HasPrices,
            Features,
            LogPrices,
            [.. Products.SelectMany(product => product.Usual)],
            [.. Products.SelectMany(product => product.Lowest)],
            [.. Products.SelectMany(product => product.Highest)],
            Scales,
            [
                .. Products.SelectMany(
                    (product, number) =>
                        product.Limits.Select(limit => new PriceLimit(
                            number,
                            limit.Under,
                            limit.SeenBelow,
                            limit.SeenAbove
                        ))
                ),
            ]
        );
}
