using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Documents;

/// <summary>
/// A fit between two activities. Runs in flight depend on this shape, which leaves the working records free to change.
/// </summary>
internal sealed record FitStateDocument(
    int Steps,
    double Seconds,
    EstimateEntry? Current,
    double InitialLogLikelihood,
    double? Ceiling,
    CandidateEntry? Candidate,
    bool LookHarder,
    IReadOnlyList<RoundEntry> Rounds,
    string? Stopped,
    RefinementEntry? Refinement,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] DemandStateEntry? DemandModel = null
)
{
    /// <summary>Format 2 had another estimator for shelves and prices. Such a fit starts again from its stored data.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public JsonElement? Shelf { get; init; }

    /// <summary>So had format 3 for shelves.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public JsonElement? Demand { get; init; }

    /// <summary>That of the demand model, whose parameters lie in another order in each. Null in format 4.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? FormatOfDemand { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public OriginEntry? Origin { get; init; }

    public static byte[] Write(FitState state)
    {
        var document = new FitStateDocument(
            state.Steps,
            state.Seconds,
            EstimateEntry.Of(state.Current),
            state.InitialLogLikelihood,
            state.Ceiling,
            state.Candidate is { } candidate
                ? new(
                    FoundEntry.Of(candidate.Found),
                    candidate.Seconds,
                    candidate.Batch is null ? null : MixtureEntry.Of(candidate.Batch)
                )
                : null,
            state.LookHarder,
            [.. state.Rounds.Select(RoundEntry.Of)],
            state.Stopped is { } reason ? StoredJson.NameOf(reason) : null,
            RefinementEntry.Of(state.Refinement),
            state.Demand is { } demand ? DemandStateEntry.Of(demand) : null
        )
        {
            Origin = state.Origin is { } origin ? new OriginEntry(origin.Previous, origin.Warning) : null,
            FormatOfDemand = state.Demand is null ? null : StoredJson.NewestFormat,
        };
        return StoredJson.Bytes(document, StoredJson.Generated.FitStateDocument);
    }

    public static FitState Read(byte[] bytes)
    {
        FitStateDocument stored = JsonSerializer.Deserialize(bytes, StoredJson.Generated.FitStateDocument)!;
        if (
            (stored.Shelf ?? stored.Demand) is not null
            || stored is { DemandModel: not null, FormatOfDemand: not StoredJson.NewestFormat }
        )
        {
            // The steps go on counting, since they name what a run stores.
            return new FitState { Steps = stored.Steps };
        }

        return new FitState
        {
            Steps = stored.Steps,
            Seconds = stored.Seconds,
            Current = stored.Current?.ToEstimate(),
            InitialLogLikelihood = stored.InitialLogLikelihood,
            Ceiling = stored.Ceiling,
            Candidate = stored.Candidate?.ToCandidate(),
            LookHarder = stored.LookHarder,
            Rounds = [.. stored.Rounds.Select(round => round.ToRound())],
            Stopped = stored.Stopped is null ? null : Enum.Parse<StopReason>(stored.Stopped, ignoreCase: true),
            Refinement = stored.Refinement?.ToState(),
            Demand = stored.DemandModel?.ToState(),
            Origin = stored.Origin is { } origin ? new FitOrigin(origin.Previous, origin.Warning) : null,
        };
    }
}

internal sealed record OriginEntry(string? Previous, string? Warning);

internal sealed record RankingEntry(
    IReadOnlyList<int> Products,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Open = false
)
{
    public static RankingEntry[] All(IEnumerable<Ranking> rankings) =>
        [.. rankings.Select(ranking => new RankingEntry(ranking.Products, ranking.IsOpen))];

    public static ImmutableArray<Ranking> ToRankings(IEnumerable<RankingEntry> entries) =>
        [.. entries.Select(entry => entry.ToRanking())];

    public Ranking ToRanking() => new([.. Products]) { IsOpen = Open };
}

internal sealed record MixtureEntry(IReadOnlyList<RankingEntry> Types, IReadOnlyList<double> Shares)
{
    public static MixtureEntry Of(TypeMixture mixture) => new(RankingEntry.All(mixture.Types), mixture.Shares);

    public TypeMixture ToMixture() => new(RankingEntry.ToRankings(Types), [.. Shares]);
}

internal sealed record EstimateEntry(MixtureEntry Mixture, double LogLikelihood, bool Converged)
{
    public static EstimateEntry? Of(Estimate? estimate) =>
        estimate is null ? null : new(MixtureEntry.Of(estimate.Mixture), estimate.LogLikelihood, estimate.Converged);

    public Estimate ToEstimate() => new(Mixture.ToMixture(), LogLikelihood, Converged);
}

internal sealed record FoundEntry(RankingEntry Ranking, double Value, bool Proven)
{
    public static FoundEntry Of(Discovered found) =>
        new(new RankingEntry(found.Ranking.Products, found.Ranking.IsOpen), found.Value, found.Proven);

    public Discovered ToDiscovered() => new(Ranking.ToRanking(), Value, Proven);
}

internal sealed record CandidateEntry(
    FoundEntry Found,
    double Seconds,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] MixtureEntry? Batch = null
)
{
    public Candidate ToCandidate() => new(Found.ToDiscovered(), Seconds, Batch?.ToMixture());
}

internal sealed record RoundEntry(
    FoundEntry Found,
    double LogLikelihood,
    double LrStatistic,
    bool Accepted,
    double DiscoverySeconds,
    double EstimationSeconds
)
{
    public static RoundEntry Of(Round round) =>
        new(
            FoundEntry.Of(round.Found),
            round.LogLikelihood,
            round.LrStatistic,
            round.Accepted,
            round.DiscoverySeconds,
            round.EstimationSeconds
        );

    public Round ToRound() =>
        new(Found.ToDiscovered(), LogLikelihood, LrStatistic, Accepted, DiscoverySeconds, EstimationSeconds);
}

internal sealed record RefinementEntry(
    bool Reranking,
    IReadOnlyList<RankingEntry> Kept,
    IReadOnlyList<RankingEntry> Firm,
    bool Changed,
    int Steps
)
{
    public static RefinementEntry? Of(RefinementState? at) =>
        at is null
            ? null
            : new(at.Reranking, RankingEntry.All(at.Kept), RankingEntry.All(at.Firm), at.Changed, at.Steps);

    public RefinementState ToState() =>
        new(Reranking, RankingEntry.ToRankings(Kept), RankingEntry.ToRankings(Firm), Changed, Steps);
}
