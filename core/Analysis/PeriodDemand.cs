using MarketDiscovery.Demand.Results;

namespace MarketDiscovery;

/// <summary>
/// Where one product's demand went in one period. The figures mean what they do in <see cref="ProductDemand"/>.
/// </summary>
public sealed class PeriodDemand
{
    private readonly HistoryPeriod period;
    private readonly int product;

    internal PeriodDemand(HistoryPeriod period, int product, string name)
    {
        this.period = period;
        this.product = product;
        Product = name;
    }

    /// <summary>The period's date or name.</summary>
    public string Period => period.Label;

    /// <summary>When the period begins, by the shop's clock; null if the periods are not dates.</summary>
    public DateTime? Date => period.Start;

    /// <summary>The product's name.</summary>
    public string Product { get; }

    /// <summary>The sales observed.</summary>
    public double Sales => period.Sales(product);

    /// <summary>The customers who wanted this product most.</summary>
    public double FirstChoiceDemand => period.FirstChoiceDemand(product);

    /// <summary>Of those, the ones who found it missing and bought nothing.</summary>
    public double LostSales => period.Lost(product);

    /// <summary>Of those, the ones who found it missing and bought another product.</summary>
    public double DivertedSales => period.Diverted(product);

    /// <summary>Those who found it missing and came back for it the next day.</summary>
    public double DelayedSales => period.MissOf(product).Delayed;

    /// <summary>All who found it missing: the lost, the diverted and the delayed sales.</summary>
    public double MissedDemand => period.MissOf(product).Units;

    /// <summary>Its sales to customers whose first choice was missing.</summary>
    public double RecapturedSales => period.Recaptured(product);

    /// <summary>The share of the period's customers who found it on offer; null if the shop was closed.</summary>
    public double? AvailableShare => period.AvailableShare(product);

    /// <summary>Whether the store meant to carry it; null if the shop was closed.</summary>
    public bool? Listed => period.IsListed(product);

    /// <summary>The lost sales at their margin; null without costs and prices.</summary>
    public double? LostMargin { get; internal init; }

    /// <summary>The store's name; null unless the fit is pooled.</summary>
    public string? Store { get; internal init; }
}
