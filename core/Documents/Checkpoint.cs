using System.Text.Json.Serialization;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Documents;

/// <summary>What a stored fit calls for next, as an orchestration's history spells it.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<NextStep>))]
internal enum NextStep
{
    Estimate,
    Discover,
    Refine,
    Done,
}

/// <summary>
/// Where a fit stands, and the step that its state calls for next. Runs in flight hold these in their history.
/// </summary>
internal sealed record Checkpoint(int Steps, NextStep Next, int Rounds, int? Types, double? LogLikelihood)
{
    public static Checkpoint Start { get; } = Of(new FitState());

    public static Checkpoint Of(FitState state)
    {
        NextStep next = state.Next() switch
        {
            Step.Done => NextStep.Done,

            Step.Estimate => NextStep.Estimate,
            Step.Discover => NextStep.Discover,
            _ => NextStep.Refine,
        };
        return new Checkpoint(state.Steps, next, state.Rounds.Length, Types: null, LogLikelihood: null);
    }
}
