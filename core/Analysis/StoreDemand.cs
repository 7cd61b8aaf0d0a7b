namespace MarketDiscovery;

/// <summary>What stock-outs cost one store of a chain.</summary>
public sealed class StoreDemand
{
    internal StoreDemand(string store) => Store = store;

    /// <summary>The store's name.</summary>
    public string Store { get; }

    /// <summary>The units that it sold.</summary>
    public double Sales { get; internal init; }

    /// <summary>The units that it lost.</summary>
    public double LostSales { get; internal init; }

    /// <summary>The low end of their 90% range.</summary>
    public double LostSalesLow { get; internal init; }

    /// <summary>The high end.</summary>
    public double LostSalesHigh { get; internal init; }

    /// <summary>The units that its customers found missing, whatever they did then.</summary>
    public double MissedDemand { get; internal init; }
}

/// <summary>
/// What a product is worth to a store, in units in an average period, with all that the store now carries in stock.
/// </summary>
public sealed class RangeOption
{
    internal RangeOption(string store, string product)
    {
        Store = store;
        Product = product;
    }

    /// <summary>The store's name.</summary>
    public string Store { get; }

    /// <summary>The product's name.</summary>
    public string Product { get; }

    /// <summary>Whether the store listed it in its last period.</summary>
    public bool Carried { get; internal init; }

    /// <summary>What it would sell there.</summary>
    public double ExpectedSales { get; internal init; }

    /// <summary>The part of that which the shelf would not sell without it: what dropping it costs, or adding it gains.</summary>
    public double IncrementalSales { get; internal init; }

    /// <summary>Whether the store, or most of the chain, has delisted it.</summary>
    internal bool IsGivenUp { get; init; }
}
