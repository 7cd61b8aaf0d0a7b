using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Analysis;

/// <summary>The figures of one fit, by product number.</summary>
/// <param name="ArrivalRate">Arrivals a period.</param>
/// <param name="FirstChoiceShares">Who wants what most.</param>
/// <param name="LostSales">Who left for want of it.</param>
internal sealed record RefitFigures(
    double ArrivalRate,
    IReadOnlyList<double> FirstChoiceShares,
    IReadOnlyList<double> LostSales
)
{
    public static RefitFigures Of(double arrivalRate, IReadOnlyList<ProductDemand> demand, double scale = 1)
    {
        double[] shares = [.. demand.Select(product => product.FirstChoiceShare)];
        double[] lost = [.. demand.Select(product => scale * product.LostSales)];
        return new RefitFigures(arrivalRate, shares, lost);
    }
}

internal sealed record Interval(double Low, double High)
{
    /// <summary>A 90% range reaches this many standard errors either way.</summary>
    public const double StandardErrors = 1.645;

    public static Interval AroundShare(double share, double error) =>
        new(Math.Max(0, share - (StandardErrors * error)), Math.Min(1, share + (StandardErrors * error)));

    /// <summary>The range of a positive figure whose logarithm is normal.</summary>
    public static Interval AroundPositive(double figure, double relativeError)
    {
        // Beyond a factor of 150 either way, a range says no more than that nothing is known.
        const double Widest = 5;
        double factor = Math.Exp(Math.Min(Widest, StandardErrors * relativeError));
        return new Interval(figure / factor, figure * factor);
    }
}

/// <summary>Where ranges come from.</summary>
internal enum IntervalMethod
{
    Folds,
    Bootstrap,

    /// <summary>The curvature of a shelf's demand model.</summary>
    Posterior,
}

internal sealed record ProductIntervals(Interval FirstChoiceShare, Interval LostSales)
{
    /// <summary>Null for single choices.</summary>
    public Interval? MissedDemand { get; init; }
}

/// <summary>The 90% intervals of a model's figures. The products are in the model's order.</summary>
internal sealed record Intervals(
    int Refits,
    IntervalMethod Method,
    Interval ArrivalRate,
    Interval LostSales,
    IReadOnlyList<ProductIntervals> Products
)
{
    public const double Tail = 0.05;
    public const double Level = 1 - (2 * Tail);

    /// <summary>Null for single choices.</summary>
    public Interval? MissedDemand { get; init; }

    /// <summary>Percentile intervals from the bootstrap.</summary>
    public static Intervals? Percentiles(IReadOnlyList<RefitFigures> draws)
    {
        Interval Around(Func<RefitFigures, double> figure)
        {
            // The Weibull definition of a quantile (R's type 6) keeps the level right with few resamples.
            double low = draws.Select(figure).QuantileCustom(Tail, QuantileDefinition.Weibull);
            double high = draws.Select(figure).QuantileCustom(1 - Tail, QuantileDefinition.Weibull);
            return new Interval(low, high);
        }

        return Each(draws, IntervalMethod.Bootstrap, Around);
    }

    /// <summary>Student's intervals around a fit's own figures, from how far they move in the folds (the jackknife).</summary>
    public static Intervals? Jackknife(RefitFigures estimate, IReadOnlyList<RefitFigures> folds)
    {
        int count = folds.Count;
        Interval Of(Func<RefitFigures, double> figure)
        {
            // Folds share most of their data, so their figures differ far less than those of new data would.
            double variance = folds.Select(figure).Variance() * ((count - 1.0) * (count - 1) / count);
            double own = figure(estimate);
            double margin = StudentT.InvCDF(0, 1, count - 1, 1 - Tail) * Math.Sqrt(variance);
            return new Interval(Math.Max(0, own - margin), own + margin);
        }

        return Each(folds, IntervalMethod.Folds, Of);
    }

    private static Intervals? Each(
        IReadOnlyList<RefitFigures> refits,
        IntervalMethod method,
        Func<Func<RefitFigures, double>, Interval> around
    )
    {
        if (refits.Count < 2)
        {
            return null;
        }

        ProductIntervals OfProduct(int product) =>
            new(around(refit => refit.FirstChoiceShares[product]), around(refit => refit.LostSales[product]));

        ProductIntervals[] products = [.. Enumerable.Range(0, refits[0].LostSales.Count).Select(OfProduct)];
        return new Intervals(
            refits.Count,
            method,
            around(refit => refit.ArrivalRate),
            around(refit => refit.LostSales.Sum()),
            products
        );
    }
}
