using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Runs;

/// <summary>Puts a fit's progress into words.</summary>
internal static class Narration
{
    public static void Tell(FitState before, FitState after, Observations data, Action<string>? tell)
    {
        if (tell is null)
        {
            return;
        }

        string Standing() =>
            $"{Wording.Count(after.Current!.Mixture.CustomerTypes(data), "type")}, log-likelihood {Wording.Number(after.Current.LogLikelihood + Likelihood.ArrivalTerms(data), 2)}.";

        if (before.Current is null)
        {
            tell($"Start: {Standing()}");
        }
        else if (after.Rounds.Length > before.Rounds.Length)
        {
            Round round = after.Rounds[^1];
            tell($"Round {after.Rounds.Length}: {(round.Accepted ? "accepted" : "rejected")} (LR {Wording.Number(round.LrStatistic, 1)}); {Standing()}");
        }
        else if (before.Refinement is not null && (after.Refinement is null || after.Current!.Mixture.Types.Length / 10 < before.Current.Mixture.Types.Length / 10))
        {
            tell($"{(after.Refinement is null ? "Refined" : "Refining")}: {Standing()}");
        }
    }
}
