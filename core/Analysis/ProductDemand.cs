namespace MarketDiscovery;

/// <summary>Where one product's demand went. Sales = first-choice demand - lost - diverted + recaptured.</summary>
public sealed class ProductDemand
{
    internal ProductDemand(string product) => Product = product;

    /// <summary>The product's name.</summary>
    public string Product { get; }

    /// <summary>The sales observed, to the nearest whole one.</summary>
    public long Sales => (long)Math.Round(UnitsSold);

    /// <summary>The sales observed, with any fraction.</summary>
    public double UnitsSold { get; internal init; }

    /// <summary>The customers who wanted this product most, whether it was on offer or not.</summary>
    public double FirstChoiceDemand { get; internal init; }

    /// <summary>The first-choice demand as a share of all arriving customers.</summary>
    public double FirstChoiceShare { get; internal init; }

    /// <summary>Of the first-choice demand, those who found it missing and bought nothing.</summary>
    public double LostSales { get; internal init; }

    /// <summary>The lost sales in money, at the prices of their time; null without prices.</summary>
    public double? LostRevenue { get; internal init; }

    /// <summary>The lost sales at their margins; null without costs and prices.</summary>
    public double? LostMargin { get; internal init; }

    /// <summary>Of the first-choice demand, those who found it missing and bought another product.</summary>
    public double DivertedSales { get; internal init; }

    /// <summary>Those who found it missing and came back for it the next day. They are among its sales.</summary>
    public double DelayedSales { get; internal init; }

    /// <summary>All who found it missing: the lost, the diverted and the delayed sales.</summary>
    public double MissedDemand => LostSales + DivertedSales + DelayedSales;

    /// <summary>Its sales to customers whose first choice was missing.</summary>
    public double RecapturedSales { get; internal init; }

    /// <summary>What the data cannot tell about these figures, if anything.</summary>
    public string? Note { get; internal init; }
}

/// <summary>Where a share of one product's buyers goes when it alone is gone from the full range.</summary>
public sealed class Substitution
{
    internal Substitution(string product, string? substitute, double share, string? note)
    {
        Product = product;
        Substitute = substitute;
        Share = share;
        Note = note;
    }

    /// <summary>The product that is gone.</summary>
    public string Product { get; }

    /// <summary>What they buy instead; null if they leave.</summary>
    public string? Substitute { get; }

    /// <summary>The share of the product's buyers. A product's shares sum to 1.</summary>
    public double Share { get; }

    /// <summary>Its 90% range; null for single choices.</summary>
    public (double Low, double High)? Range { get; internal init; }

    /// <summary>What the data cannot tell about this figure, if anything.</summary>
    public string? Note { get; }
}
