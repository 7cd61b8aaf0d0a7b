using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace MarketDiscovery.Data;

/// <summary>A customer type: the products that it would buy, by number, best first. It leaves rather than buy any other.</summary>
internal sealed class Ranking : IEquatable<Ranking>, IComparable<Ranking>
{
    [JsonConstructor]
    public Ranking(ImmutableArray<int> products)
    {
        if (products.Any(product => product < 0) || products.Distinct().Count() != products.Length)
        {
            throw new ArgumentException("A ranking lists product numbers, each at most once.", nameof(products));
        }

        Products = products;
    }

    public static Ranking NeverBuyer { get; } = new([]);

    public ImmutableArray<int> Products { get; }

    [JsonIgnore]
    public int Length => Products.Length;

    /// <summary>What this type buys from an offer set, or the given outcome if it leaves.</summary>
    public int Choose(ReadOnlySpan<ulong> offer, int noPurchase)
    {
        foreach (int product in Products)
        {
            if (Bits.Has(offer, product))
            {
                return product;
            }
        }

        return noPurchase;
    }

    public string[] Names(IReadOnlyList<string> products) => [.. Products.Select(product => products[product])];

    public bool Equals(Ranking? other) => other is not null && Products.AsSpan().SequenceEqual(other.Products.AsSpan());

    public override bool Equals(object? obj) => Equals(obj as Ranking);

    public override int GetHashCode() => Products.Aggregate(Length, HashCode.Combine);

    /// <summary>Shorter first, then by product number: the order in which ties break.</summary>
    public int CompareTo(Ranking? other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return Length != other.Length ? Length - other.Length : Products.AsSpan().SequenceCompareTo(other.Products.AsSpan());
    }

    public override string ToString() => $"({string.Join(',', Products)})";
}
