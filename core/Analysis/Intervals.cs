using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Analysis;

/// <summary>The figures of one refit, by product number.</summary>
internal sealed record RefitFigures(
    double ArrivalRate,
    IReadOnlyList<double> FirstChoiceShares,
    IReadOnlyList<double> LostSales
)
{
    public static RefitFigures Of(double arrivalRate, IReadOnlyList<ProductDemand> demand)
    {
        double[] shares = [.. demand.Select(product => product.FirstChoiceShare)];
        double[] lost = [.. demand.Select(product => product.LostSales)];
        return new RefitFigures(arrivalRate, shares, lost);
    }
}

internal sealed record Interval(double Low, double High);

internal sealed record ProductIntervals(Interval FirstChoiceShare, Interval LostSales);

/// <summary>The 90% intervals of a model's figures. The products are in the model's order.</summary>
internal sealed record Intervals(
    int Refits,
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
        if (draws.Count < 2)
        {
            return null;
        }

        Interval Around(Func<RefitFigures, double> figure)
        {
            // The Weibull definition of a quantile (R's type 6) keeps the level right with few resamples.
            double low = draws.Select(figure).QuantileCustom(Tail, QuantileDefinition.Weibull);
            double high = draws.Select(figure).QuantileCustom(1 - Tail, QuantileDefinition.Weibull);
            return new Interval(low, high);
        }

        ProductIntervals OfProduct(int product) =>
            new(Around(draw => draw.FirstChoiceShares[product]), Around(draw => draw.LostSales[product]));

        ProductIntervals[] products = [.. Enumerable.Range(0, draws[0].LostSales.Count).Select(OfProduct)];
        return new Intervals(
            draws.Count,
            Around(draw => draw.ArrivalRate),
            Around(draw => draw.LostSales.Sum()),
            products
        );
    }
}
