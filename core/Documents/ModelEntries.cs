using MarketDiscovery.Analysis;
using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Documents;

internal sealed record TypeEntry(IReadOnlyList<string> Ranking, double Probability)
{
    public static TypeEntry[] All(TypesModel model, IReadOnlyList<string> products) =>
        [.. model.Types.Select(type => new TypeEntry(type.Ranking.Names(products), type.Probability))];
}

/// <summary>
/// The forecast's mixing weight, whether folds chose it, and its logit, with weights in the order of the products.
/// </summary>
internal sealed record ForecastEntry(
    double TypesWeight,
    bool Validated,
    IReadOnlyList<double> LogitWeights,
    double LogitScale
)
{
    public static ForecastEntry Of(Stack stack) =>
        new(stack.Forecast.TypesWeight, stack.Validated, stack.Forecast.Logit.Weights, stack.Forecast.Logit.Scale);

    public bool IsSound(int products) =>
        TypesWeight is >= 0 and <= 1
        && LogitScale > 0
        && LogitWeights.Count == products
        && LogitWeights.All(weight => weight > 0);
}

/// <summary>One model's row in the comparison. The held-out figures are null without folds.</summary>
internal sealed record ScoreEntry(
    string Model,
    double LogLikelihood,
    double? Aicc,
    double? HeldOutLogLikelihood,
    double? HeldOutRmse,
    long? HeldOutImpossible
)
{
    public static ScoreEntry Of(ModelScore score) =>
        new(
            score.Name.Key,
            score.LogLikelihood,
            score.Aicc,
            score.HeldOut?.LogLikelihood,
            score.HeldOut?.Rmse,
            score.HeldOut?.Impossible
        );
}

internal sealed record IntervalEntry(double Low, double High)
{
    public static IntervalEntry Of(Interval interval) => new(interval.Low, interval.High);
}

internal sealed record ProductIntervalsEntry(string Product, IntervalEntry FirstChoiceShare, IntervalEntry LostSales)
{
    public static ProductIntervalsEntry Of(string product, ProductIntervals intervals) =>
        new(product, IntervalEntry.Of(intervals.FirstChoiceShare), IntervalEntry.Of(intervals.LostSales));
}

internal sealed record IntervalsEntry(
    double Level,
    int Resamples,
    IntervalEntry ArrivalRate,
    IntervalEntry LostSales,
    IReadOnlyList<ProductIntervalsEntry> Products
)
{
    public static IntervalsEntry? Of(Intervals? intervals, IReadOnlyList<string> products) =>
        intervals is null
            ? null
            : new(
                Intervals.Level,
                intervals.Refits,
                IntervalEntry.Of(intervals.ArrivalRate),
                IntervalEntry.Of(intervals.LostSales),
                [.. products.Zip(intervals.Products, ProductIntervalsEntry.Of)]
            );
}
