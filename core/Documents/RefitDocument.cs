using System.Text.Json;
using MarketDiscovery.Analysis;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Documents;

/// <summary>
/// A finished fold or bootstrap fit, until the run's results are written. Runs in flight depend on this shape.
/// </summary>
internal sealed record RefitDocument(FoldEntry? Fold, FiguresEntry? Draw, bool TimedOut)
{
    public static byte[] Write(Refit refit)
    {
        var document = new RefitDocument(FoldEntry.Of(refit.Fold), FiguresEntry.Of(refit.Figures), refit.TimedOut);
        return StoredJson.Bytes(document, StoredJson.Generated.RefitDocument);
    }

    public static Refit Read(byte[] bytes)
    {
        RefitDocument stored = JsonSerializer.Deserialize(bytes, StoredJson.Generated.RefitDocument)!;
        return new Refit(stored.Fold?.ToModels(), stored.Draw?.ToFigures(), stored.TimedOut);
    }
}

internal sealed record LogitEntry(IReadOnlyList<double> Weights, double ArrivalProbability);

internal sealed record FoldEntry(MixtureEntry Independent, LogitEntry Logit, MixtureEntry Types)
{
    public static FoldEntry? Of(FittedModels? models) =>
        models is null
            ? null
            : new(
                MixtureEntry.Of(models.Independent),
                new LogitEntry(models.Logit.Weights, models.Logit.ArrivalProbability),
                MixtureEntry.Of(models.Types)
            );

    public FittedModels ToModels() =>
        new(Independent.ToMixture(), new LogitFit(Logit.Weights, Logit.ArrivalProbability), Types.ToMixture());
}

internal sealed record FiguresEntry(
    double ArrivalRate,
    IReadOnlyList<double> FirstChoiceShares,
    IReadOnlyList<double> LostSales
)
{
    public static FiguresEntry? Of(RefitFigures? figures) =>
        figures is null ? null : new(figures.ArrivalRate, figures.FirstChoiceShares, figures.LostSales);

    public RefitFigures ToFigures() => new(ArrivalRate, FirstChoiceShares, LostSales);
}
