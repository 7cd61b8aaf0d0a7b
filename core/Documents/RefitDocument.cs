using System.Text.Json;
using System.Text.Json.Serialization;
using MarketDiscovery.Analysis;
using MarketDiscovery.Domain;
using MarketDiscovery.Ensembles;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Documents;

/// <summary>
/// A finished fold or bootstrap fit, until the run's results are written. Runs in flight depend on this shape.
/// </summary>
internal sealed record RefitDocument(FoldEntry? Fold, FiguresEntry? Draw, bool TimedOut)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CustomersEntry? Customers { get; init; }

    /// <summary>Stated for prices, whose refits of format 2 came from another estimator.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? FormatVersion { get; init; }

    public static bool IsCurrent(byte[] bytes) =>
        JsonSerializer.Deserialize(bytes, StoredJson.Generated.RefitDocument)!.FormatVersion is not null;

    public static byte[] Write(Refit refit, bool marked = false)
    {
        var document = new RefitDocument(FoldEntry.Of(refit.Fold), FiguresEntry.Of(refit.Figures), refit.TimedOut)
        {
            Customers = CustomersEntry.Of(refit.Types),
            FormatVersion = marked ? StoredJson.NewestFormat : null,
        };
        return StoredJson.Bytes(document, StoredJson.Generated.RefitDocument);
    }

    public static Refit Read(byte[] bytes)
    {
        RefitDocument stored = JsonSerializer.Deserialize(bytes, StoredJson.Generated.RefitDocument)!;
        return new Refit(
            stored.Fold?.ToModels(),
            stored.Draw?.ToFigures(),
            stored.TimedOut,
            stored.Customers?.ToModel()
        );
    }
}

internal sealed record LogitEntry(
    IReadOnlyList<double> Weights,
    double ArrivalProbability,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[][]? Responses = null
);

internal sealed record MemberFitEntry(
    string Model,
    double[][] Weights,
    double Arrivals,
    double Spread,
    double[][] Responses
)
{
    public static MemberFitEntry Of(Member member) =>
        new(member.Name.Key, member.Fit.Model.Weights, member.Fit.Arrivals, member.Spread, member.Fit.Model.Responses);

    public Member ToMember()
    {
        (ModelName name, WeightedModel model) = MemberEntry.Build(Model, Weights, Responses);
        return new Member(name, new WeightFit(model, Arrivals, Converged: false), Spread);
    }
}

/// <summary>Format 1 has the first three parts alone.</summary>
internal sealed record FoldEntry(MixtureEntry Independent, LogitEntry Logit, MixtureEntry Types)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<MemberFitEntry>? Members { get; init; }

    public static FoldEntry? Of(FittedModels? models)
    {
        if (models?.Member(ModelName.Logit)?.Fit is not { } logit)
        {
            return null;
        }

        MemberFitEntry[] others =
        [
            .. models.Members.Where(member => member.Name != ModelName.Logit).Select(MemberFitEntry.Of),
        ];
        var logitEntry = new LogitEntry(
            logit.Model.Weights[0][..^1],
            logit.Arrivals,
            logit.Model.IsPriced ? logit.Model.Responses : null
        );
        return new FoldEntry(
            MixtureEntry.Of(models.Independent.Mixture),
            logitEntry,
            MixtureEntry.Of(models.Types.Mixture)
        )
        {
            Members = others.Length > 0 ? others : null,
        };
    }

    public FittedModels ToModels()
    {
        // A fold's own log-likelihood, and whether it converged, are of no further use and are not stored.
        static Estimate EstimateOf(MixtureEntry mixture) => new(mixture.ToMixture(), double.NaN, Converged: false);

        var logit = new WeightFit(
            new LatentClasses(
                [
                    [.. Logit.Weights, 1],
                ],
                Logit.Responses
            ),
            Logit.ArrivalProbability,
            Converged: false
        );
        Member[] members = [new(ModelName.Logit, logit), .. (Members ?? []).Select(member => member.ToMember())];
        return new FittedModels(EstimateOf(Independent), EstimateOf(Types), members);
    }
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

internal sealed record CustomersEntry(
    int Products,
    IReadOnlyList<RankingEntry> Types,
    IReadOnlyList<double> Probabilities
)
{
    public static CustomersEntry? Of(TypesModel? model) =>
        model is null
            ? null
            : new(
                model.Products,
                RankingEntry.All(model.Types.Select(type => type.Ranking)),
                [.. model.Types.Select(type => type.Probability)]
            );

    public TypesModel ToModel() => new(Products, [.. RankingEntry.ToRankings(Types).Zip(Probabilities)]);
}
