namespace MarketDiscovery;

/// <summary>By how many percent a product's sales rise when a price does by one.</summary>
public sealed class Elasticity
{
    internal Elasticity(string product, string priceOf, double? value)
    {
        Product = product;
        PriceOf = priceOf;
        Value = value;
    }

    /// <summary>The product that sells.</summary>
    public string Product { get; }

    /// <summary>The product whose price moves.</summary>
    public string PriceOf { get; }

    /// <summary>Null if that price never varied.</summary>
    public double? Value { get; }

    /// <summary>Its 90% range; null without a value, and for single choices.</summary>
    public (double Low, double High)? Range { get; internal init; }
}

/// <summary>A part of what one product's promotions added to its sales.</summary>
public sealed class PromotionEffect
{
    internal PromotionEffect(string product, string? source, double sales, double lift)
    {
        Product = product;
        Source = source;
        Sales = sales;
        Lift = lift;
    }

    /// <summary>The product that was promoted.</summary>
    public string Product { get; }

    /// <summary>The product whose sales these were; null for customers who would have bought nothing.</summary>
    public string? Source { get; }

    /// <summary>The sales that came from there.</summary>
    public double Sales { get; }

    /// <summary>All that the promotions added, as a share of what would have sold without them.</summary>
    public double Lift { get; }
}
