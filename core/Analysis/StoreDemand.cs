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

    /// <summary>The lost sales at their margins; null without costs and prices.</summary>
    public double? LostMargin { get; internal init; }
}
