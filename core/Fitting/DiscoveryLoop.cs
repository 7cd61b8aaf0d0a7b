using System.Diagnostics;
using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Fitting;

/// <summary>
/// The steps of market discovery (the paper's section 4.3.3), for any likelihood. A step depends on the data, the
/// options and the state alone, so a fit gives the same model whether its steps run in one process or in many.
/// </summary>
internal abstract class DiscoveryLoop(FitOptions options)
{
    /// <summary>
    /// Whether to spend time on proving local search's last answer. A fold's proof would be of no use to anyone.
    /// </summary>
    public bool WantProof { get; init; } = true;

    protected FitOptions Options => options;

    /// <summary>Takes steps until the fit is done, or until asked to pause after one.</summary>
    public FitState Run(FitState state, Func<FitState, bool>? pause = null)
    {
        while (state.Next() != Step.Done)
        {
            state = Advance(state);
            if (pause?.Invoke(state) == true)
            {
                break;
            }
        }

        return state;
    }

    public FitState Advance(FitState state)
    {
        long started = Stopwatch.GetTimestamp();
        FitState next = state.Next() switch
        {
            Step.Done => throw new InvalidOperationException("The fit is done and has no next step."),
            Step.Estimate when state.Current is null => Start(state),
            Step.Estimate when state.Candidate is not null => TestCandidate(state, state.Current, state.Candidate),
            _ when SecondsLeft(state) <= 0 => state with { Stopped = StopReason.TimeLimit, Refinement = null },
            Step.Estimate => Start(state),
            Step.Discover => Discover(state, state.Current!),
            _ => Refine(state),
        };
        return next with { Steps = state.Steps + 1, Seconds = state.Seconds + SecondsSince(started) };
    }

    /// <summary>Estimates the starting types, to begin a pass of discovery.</summary>
    protected abstract FitState Start(FitState state);

    protected abstract FitState Refine(FitState state);

    protected abstract Discoverer Discoverer(FitState state);

    protected abstract DiscoveryProblem Problem(FitState state);

    /// <summary>
    /// The estimate with a discovered type, and the test's statistic, which is 0 if the type cannot help.
    /// </summary>
    protected abstract (Estimate Trial, double Statistic) Try(FitState state, Candidate candidate);

    protected abstract double? Aicc(FitState state, Estimate estimate);

    /// <summary>
    /// Whether the search passes over long rankings, so that finding nothing says no more than a failed test does.
    /// </summary>
    protected virtual bool SeeksShortRankings => false;

    protected virtual Candidate Propose(FitState state, double secondsLeft)
    {
        DiscoveryProblem problem = Problem(state);
        IReadOnlyList<Ranking> known = state.Current!.Mixture.Types;
        Random random = Seeds.Stream(options.Seed, state.Steps);
        Discovered found = state.LookHarder
            ? Discoverer(state).LookHarder(problem, known, random, secondsLeft, WantProof && !SeeksShortRankings)
            : Discoverer(state).Discover(problem, known, random, secondsLeft);
        return new Candidate(found, Seconds: 0);
    }

    /// <summary>
    /// Records what a discovery proves about the best possible fit, where the likelihood allows a proof.
    /// </summary>
    protected virtual FitState WithCeiling(FitState state, Discovered found) => state;

    protected virtual FitState WithFinalCeiling(FitState state) => state;

    private static double SecondsSince(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalSeconds;

    private double SecondsLeft(FitState state) => (options.TimeLimit ?? double.PositiveInfinity) - state.Seconds;

    private FitState Discover(FitState state, Estimate current)
    {
        int newTypes = state.Rounds.Count(round => round.Accepted);
        if (newTypes >= options.MaxNewTypes || current.Mixture.Types.Length > Limits.Types)
        {
            return Stop(WithFinalCeiling(state), StopReason.MaxNewTypes);
        }

        long started = Stopwatch.GetTimestamp();
        Candidate candidate = Propose(state, SecondsLeft(state));
        return WithCeiling(state, candidate.Found) with
        {
            Candidate = candidate with { Seconds = SecondsSince(started) },
        };
    }

    private FitState TestCandidate(FitState state, Estimate current, Candidate candidate)
    {
        long started = Stopwatch.GetTimestamp();
        Discovered found = candidate.Found;
        (Estimate trial, double statistic) = current.Mixture.Types.Contains(found.Ranking)
            ? (current, 0)
            : Try(state, candidate);
        StopReason? verdict = options.Stop switch
        {
            StopRule.Lr when statistic == 0 && SeeksShortRankings => StopReason.Lr,
            _ when statistic == 0 => found.Proven ? StopReason.Optimum : StopReason.NoBetterType,
            StopRule.Lr when statistic <= Likelihood.CriticalValue(options.Alpha) => StopReason.Lr,
            StopRule.Aicc when !(Aicc(state, trial) < Aicc(state, current)) => StopReason.Aicc,
            _ => null,
        };

        var round = new Round(
            found,
            trial.LogLikelihood,
            statistic,
            Accepted: verdict is null,
            candidate.Seconds,
            SecondsSince(started)
        );
        FitState tested = state with { Candidate = null, Rounds = state.Rounds.Add(round) };
        return verdict switch
        {
            null => tested with { Current = trial, LookHarder = false },
            _ when !found.Proven && SecondsLeft(state) <= 0 => Stop(tested, StopReason.TimeLimit),
            _ when Discoverer(state).CanLookHarder && !state.LookHarder => tested with { LookHarder = true },
            { } reason => Stop(tested, reason),
        };
    }

    // Refinement gives up likelihood for simpler types, which is not what a run to the optimum or to a cap asks for.
    private FitState Stop(FitState state, StopReason reason)
    {
        bool cutShort = reason is StopReason.MaxNewTypes or StopReason.TimeLimit;
        bool refine = options.Refine && options.Stop != StopRule.Optimum && !cutShort;
        return state with { Stopped = reason, Refinement = refine ? Refiner.Start : null };
    }
}
