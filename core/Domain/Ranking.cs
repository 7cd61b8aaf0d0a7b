using System.Collections.Immutable;

namespace MarketDiscovery.Domain;

/// <summary>
/// A customer type: the products that it would buy, by number, best first. It leaves rather than buy any other.
/// </summary>
internal sealed class Ranking : IEquatable<Ranking>, IComparable<Ranking>
{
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

    public int Length => Products.Length;

    /// <summary>What this type buys from an offer set, or the given outcome if it leaves.</summary>
    public int Choose(OfferSet offer, int noPurchase)
    {
        foreach (int product in Products)
        {
            if (offer.Has(product))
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
        int byLength = Length - other.Length;
        return byLength != 0 ? byLength : Products.AsSpan().SequenceCompareTo(other.Products.AsSpan());
    }

    public override string ToString() => $"({string.Join(',', Products)})";
}
