using MarketDiscovery.Analysis;
using MarketDiscovery.Demand.Steps;
using MathNet.Numerics;

namespace MarketDiscovery;

/// <summary>What a product is worth to a store in an average period, with all that the store now carries in stock.</summary>
public sealed class RangeOption
{
    private readonly Interval ofSales;
    private readonly Interval ofIncrement;

    /// <param name="store">The store's name.</param>
    /// <param name="product">The product's.</param>
    /// <param name="sales">What it would sell, with its relative error.</param>
    /// <param name="newShare">The part of that which the shelf would not sell without it, with the error of its log odds.</param>
    internal RangeOption(string store, string product, Measured sales, Measured newShare)
    {
        // A share of 0 or 1 has no log odds, and no data is that sure.
        const double Margin = 0.02;
        (Store, Product) = (store, product);
        ExpectedSales = sales.Value;
        IncrementalSales = sales.Value * newShare.Value;
        ofSales = Interval.AroundPositive(sales.Value, sales.Error);

        double share = Math.Clamp(newShare.Value, Margin, 1 - Margin);
        double Reach(int side)
        {
            double ofShare =
                SpecialFunctions.Logistic(
                    SpecialFunctions.Logit(share) + (side * Interval.StandardErrors * newShare.Error)
                ) / share;
            return Math.Exp(side * double.Hypot(Math.Log(ofShare), Interval.StandardErrors * sales.Error));
        }

        ofIncrement = new Interval(
            IncrementalSales * Reach(-1),
            Math.Max(IncrementalSales, Math.Min(ofSales.High, sales.Value * Math.Max(share, newShare.Value) * Reach(1)))
        );
    }

    /// <summary>The store's name; empty for a single shop.</summary>
    public string Store { get; }

    /// <summary>The product's name.</summary>
    public string Product { get; }

    /// <summary>Whether the store listed it in its last period.</summary>
    public bool Carried { get; internal init; }

    /// <summary>The units that it would sell there.</summary>
    public double ExpectedSales { get; }

    /// <summary>Their 90% range.</summary>
    public (double Low, double High) ExpectedSalesRange => (ofSales.Low, ofSales.High);

    /// <summary>The part of that which the shelf would not sell without it: what dropping it costs, or adding it gains.</summary>
    public double IncrementalSales { get; }

    /// <summary>Their 90% range.</summary>
    public (double Low, double High) IncrementalSalesRange => (ofIncrement.Low, ofIncrement.High);

    /// <summary>Its margin less that of what its buyers would take instead; null without costs and prices.</summary>
    public double? IncrementalMargin { get; internal init; }

    /// <summary>What the data cannot tell about these figures, if anything.</summary>
    public string? Note { get; internal init; }

    /// <summary>Whether the store, or most of the chain, has delisted it.</summary>
    internal bool IsGivenUp { get; init; }

    /// <summary>What it adds, in money if that is asked for, with the standard error that its range of units implies.</summary>
    internal Measured Worth(bool inMoney)
    {
        double error = (ofIncrement.High - ofIncrement.Low) / (2 * Interval.StandardErrors);
        return inMoney
            ? new Measured(IncrementalMargin!.Value, error * Math.Abs(IncrementalMargin.Value) / IncrementalSales)
            : new Measured(IncrementalSales, error);
    }
}
