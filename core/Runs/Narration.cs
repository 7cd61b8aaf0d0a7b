using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Fitting;
using MarketDiscovery.Reading;
using MarketDiscovery.Report;
using static MarketDiscovery.Domain.Wording;

namespace MarketDiscovery.Runs;

/// <summary>Puts a run's progress and its outcome into words for a terminal.</summary>
internal sealed class Narration(ModelSteps steps, Action<string>? tell)
{
    private const int TypesPrunedBetweenLines = 10;
    private FitState before = new();

    public static string OfSegment(SegmentSummary segment, int number, int segments)
    {
        string outcome = segment.Figures is { } figures ? Count(figures.Types, "type") : "failed";
        return $"Segment {number} of {segments}, {Quote(segment.Segment)}: {outcome}.";
    }

    public static IReadOnlyList<string> Conclusions(ModelResult result)
    {
        FitSummary fit = result.Findings.Fit;
        string gap = fit.TellingGap is { } bound ? $"; at most {Number(bound, 2)} below the optimum" : "";
        string aicc = fit.Aicc is { } criterion ? Number(criterion, 1) : "too few periods";
        return
        [
            $"Arrival rate: {Number(fit.ArrivalRate, 3)} {Each(result.Findings.Data.Unit)}",
            $"Log-likelihood: {Number(fit.LogLikelihood, 2)} (from {Number(fit.InitialLogLikelihood, 2)}{gap})",
            $"AICc: {aicc}",
            $"{Headlines.StopSentence(fit)}.",
            Printable(Headlines.LostSales(result.Findings).Lead),
        ];
    }

    public void Read(Dataset dataset) => tell?.Invoke($"Read {Count(dataset.Notes.RowsRead, "row")}: {steps.Size}.");

    public void Stepped(FitState after)
    {
        if (after is { Current: null, Demand.Ending: not null })
        {
            tell?.Invoke($"Demand model: {Count(after.Demand.Epochs.Sum(epoch => epoch.Steps), "step")}.");
        }
        else if (tell is not null && after.Current is not null && News(after) is { } news)
        {
            Checkpoint standing = steps.Standing(after);
            tell(
                $"{news} {Count(standing.Types ?? 0, "type")}, log-likelihood {Number(standing.LogLikelihood ?? 0, 2)}."
            );
        }

        before = after;
    }

    public void Refitting(FitOptions options)
    {
        string resamples = options.Bootstrap > 0 ? $" and {Count(options.Bootstrap, "bootstrap resample")}" : "";
        if (ModelSteps.Refits(options) > 0)
        {
            tell?.Invoke($"Fitting {Count(options.Folds, "fold")}{resamples}.");
        }
    }

    private static int Batch(FitState state) => state.Current!.Mixture.Types.Length / TypesPrunedBetweenLines;

    private string? News(FitState after)
    {
        if (after.Rounds.Length > before.Rounds.Length)
        {
            Round round = after.Rounds[^1];
            string verdict = round.Accepted ? "accepted" : "rejected";
            return $"Round {after.Rounds.Length}: {verdict} (LR {Number(round.LrStatistic, 1)});";
        }

        return before switch
        {
            { Current: null } => "Start:",

            { Refinement: null } => null,
            _ when after.Refinement is null => "Refined:",
            _ when Batch(after) < Batch(before) => "Refining:",
            _ => null,
        };
    }
}
