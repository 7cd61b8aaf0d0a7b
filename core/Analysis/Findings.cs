using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Analysis;

/// <summary>
/// All that is concluded from a fit and its forecast. Documents and the report only word and lay out what is here.
/// </summary>
internal sealed record Findings
{
    public required DataSummary Data { get; init; }

    public required FitSummary Fit { get; init; }

    public required Stack Stack { get; init; }

    public required Intervals? Intervals { get; init; }

    public required IReadOnlyList<ProductDemand> Demand { get; init; }

    public required SubstitutionMatrix Substitution { get; init; }

    public required IReadOnlyList<CalibrationGroup> Calibration { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public double LostSales => Demand.Sum(product => product.LostSales);

    public double DivertedSales => Demand.Sum(product => product.DivertedSales);

    public static Findings Of(
        Observations data,
        FitOptions options,
        FitState fit,
        Stack stack,
        IReadOnlyList<Refit> refits
    )
    {
        var summary = DataSummary.Of(data);
        TypeMixture mixture = fit.Current!.Mixture;
        var intervals = Intervals.Percentiles([.. refits.Select(refit => refit.Figures).OfType<RefitFigures>()]);
        return new Findings
        {
            Data = summary,
            Fit = FitSummary.Of(fit, data),
            Stack = stack,
            Intervals = intervals,
            Demand = Analysis.Demand.Of(mixture, data),
            Substitution = new SubstitutionMatrix(stack.Forecast, summary),
            Calibration = Analysis.Calibration.Of(
                new PeriodModel(stack.Forecast, mixture.ArrivalProbability(data)),
                data
            ),
            Warnings = [.. FitWarnings.Of(options, fit, stack, refits)],
        };
    }
}
