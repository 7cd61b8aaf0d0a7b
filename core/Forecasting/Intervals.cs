using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Forecasting;

/// <summary>The figures of one bootstrap fit, by product number.</summary>
internal sealed record BootstrapDraw(double ArrivalRate, IReadOnlyList<double> FirstChoiceShares, IReadOnlyList<double> LostSales)
{
    public static BootstrapDraw Of(TypeMixture mixture, Observations data)
    {
        ProductDemand[] demand = Demand.Of(mixture, data);
        return new BootstrapDraw(mixture.ArrivalRate(data), [.. demand.Select(product => product.FirstChoiceShare)], [.. demand.Select(product => product.LostSales)]);
    }
}

internal sealed record Interval(double Low, double High);

internal sealed record ProductIntervals(string Product, Interval FirstChoiceShare, Interval LostSales);

/// <summary>Percentile intervals from the bootstrap.</summary>
internal sealed record Intervals(double Level, int Resamples, Interval ArrivalRate, Interval LostSales, IReadOnlyList<ProductIntervals> Products)
{
    private const double Tail = 0.05;

    public static Intervals? Of(IReadOnlyList<BootstrapDraw> draws, IReadOnlyList<string> products)
    {
        // The Weibull definition of a quantile (R's type 6) keeps the level right with few resamples.
        Interval Around(Func<BootstrapDraw, double> figure) =>
            new(draws.Select(figure).QuantileCustom(Tail, QuantileDefinition.Weibull), draws.Select(figure).QuantileCustom(1 - Tail, QuantileDefinition.Weibull));

        return draws.Count < 2 ? null : new Intervals(
            1 - (2 * Tail),
            draws.Count,
            Around(draw => draw.ArrivalRate),
            Around(draw => draw.LostSales.Sum()),
            [.. products.Select((name, j) => new ProductIntervals(name, Around(draw => draw.FirstChoiceShares[j]), Around(draw => draw.LostSales[j])))]);
    }
}
