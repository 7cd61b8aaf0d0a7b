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

internal sealed record Interval(double Low, double High);

internal sealed record ProductIntervals(Interval FirstChoiceShare, Interval LostSales);

/// <summary>The 90% intervals of a model's figures. The products are in the model's order.</summary>
internal sealed record Intervals(
    int Refits,
    bool FromFolds,
    Interval ArrivalRate,
    Interval LostSales,
    IReadOnlyList<ProductIntervals> Products
)
{
    public const double Tail = 0.05;
    public const double Level = 1 - (2 * Tail);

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

        return Each(draws, fromFolds: false, Around, Around);
    }

    /// <summary>
    /// Student's intervals around a fit's own figures, from how far they move in the folds (the jackknife) or in
    /// resamples.
    /// </summary>
    /// <param name="estimate">The fit's own figures.</param>
    /// <param name="refits">Those of the folds or the resamples.</param>
    /// <param name="fromFolds">Which of the two they are.</param>
    /// <param name="chance">The variance that each lost sale adds, where customers who left were never seen.</param>
    public static Intervals? Around(
        RefitFigures estimate,
        IReadOnlyList<RefitFigures> refits,
        bool fromFolds,
        double chance
    )
    {
        int count = refits.Count;
        Interval Of(Func<RefitFigures, double> figure, double variancePerUnit)
        {
            // Folds share most of their data, so their figures differ far less than those of new data would.
            double variance = refits.Select(figure).Variance() * (fromFolds ? (count - 1.0) * (count - 1) / count : 1);
            double own = figure(estimate);
            double margin = StudentT.InvCDF(0, 1, count - 1, 1 - Tail) * Math.Sqrt(variance + (variancePerUnit * own));
            return new Interval(Math.Max(0, own - margin), own + margin);
        }

        return Each(refits, fromFolds, figure => Of(figure, 0), figure => Of(figure, chance));
    }

    /// <summary>Lowers the low end of all lost sales to a figure, and each product's in proportion.</summary>
    public Intervals ReachingDownTo(double lostSales)
    {
        double factor = lostSales < LostSales.Low ? lostSales / LostSales.Low : 1;
        Interval Lowered(Interval range) => range with { Low = factor * range.Low };

        return this with
        {
            LostSales = Lowered(LostSales),
            Products = [.. Products.Select(product => product with { LostSales = Lowered(product.LostSales) })],
        };
    }

    private static Intervals? Each(
        IReadOnlyList<RefitFigures> refits,
        bool fromFolds,
        Func<Func<RefitFigures, double>, Interval> ofRate,
        Func<Func<RefitFigures, double>, Interval> ofLost
    )
    {
        if (refits.Count < 2)
        {
            return null;
        }

        ProductIntervals OfProduct(int product) =>
            new(ofRate(refit => refit.FirstChoiceShares[product]), ofLost(refit => refit.LostSales[product]));

        ProductIntervals[] products = [.. Enumerable.Range(0, refits[0].LostSales.Count).Select(OfProduct)];
        return new Intervals(
            refits.Count,
            fromFolds,
            ofRate(refit => refit.ArrivalRate),
            ofLost(refit => refit.LostSales.Sum()),
            products
        );
    }
}
