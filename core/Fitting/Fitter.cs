using System.Diagnostics;
using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Fitting;

/// <summary>
/// The steps of market discovery (the paper's section 4.3.3). A step depends on the observations, the options and the
/// state alone, so a fit gives the same model whether its steps run in one process or in many.
/// </summary>
internal sealed class Fitter
{
    private readonly Observations data;
    private readonly FitOptions options;
    private readonly Ranking[] supplied;
    private readonly Discoverer discoverer;

    public Fitter(Observations data, FitOptions options)
    {
        this.data = data;
        this.options = options;
        supplied = StartingTypes.Supplied(data.Products, options);
        discoverer = new Discoverer(data, options.Pricing);
    }

    /// <summary>
    /// Whether to spend time on proving local search's last answer. A fold's proof would be of no use to anyone.
    /// </summary>
    public bool WantProof { get; init; } = true;

    /// <summary>Replaces the measured threshold of pruning, to measure it.</summary>
    public double? PruningThreshold { get; init; }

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
            Step.Estimate when state.Current is null => EstimateStart(state),
            Step.Estimate => TestCandidate(state, state.Current!, state.Candidate!),
            _ when SecondsLeft(state) <= 0 => state with { Stopped = StopReason.TimeLimit, Refinement = null },
            Step.Discover => Discover(state, state.Current!),
            Step.Refine => Refine(state),
            _ => throw new InvalidOperationException("The fit is done and has no next step."),
        };
        return next with { Steps = state.Steps + 1, Seconds = state.Seconds + SecondsSince(started) };
    }

    private static double SecondsSince(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalSeconds;

    private double SecondsLeft(FitState state) => (options.TimeLimit ?? double.PositiveInfinity) - state.Seconds;

    private FitState EstimateStart(FitState state)
    {
        Estimate start = ShareEstimator.Fit(data, StartingTypes.From(data, supplied));
        return state with { Current = start, InitialLogLikelihood = start.LogLikelihood };
    }

    private FitState Discover(FitState state, Estimate current)
    {
        int newTypes = state.Rounds.Count(round => round.Accepted);
        if (newTypes >= options.MaxNewTypes || current.Mixture.Types.Length > Limits.Types)
        {
            return Stop(WithFinalCeiling(state), StopReason.MaxNewTypes);
        }

        long started = Stopwatch.GetTimestamp();
        var problem = DiscoveryProblem.At(current.Mixture, data);
        Random random = Seeds.Stream(options.Seed, state.Steps);
        Discovered found = state.LookHarder
            ? discoverer.LookHarder(problem, current.Mixture.Types, random, SecondsLeft(state), WantProof)
            : discoverer.Discover(problem, current.Mixture.Types, random, SecondsLeft(state));
        return WithCeiling(state, found) with { Candidate = new Candidate(found, SecondsSince(started)) };
    }

    /// <summary>
    /// By concavity, no set of types adds more than W log(v / W) to the current log-likelihood. Every round's bound
    /// stays true.
    /// </summary>
    private FitState WithCeiling(FitState state, Discovered found)
    {
        double mostToGain = data.Total * Math.Log(Math.Max(1, found.Value / data.Total));
        double ceiling = state.Current!.LogLikelihood + mostToGain;
        return found.Proven ? state with { Ceiling = Math.Min(ceiling, state.Ceiling ?? ceiling) } : state;
    }

    private FitState WithFinalCeiling(FitState state)
    {
        if (!WantProof || !discoverer.CanProveQuickly)
        {
            return state;
        }

        var problem = DiscoveryProblem.At(state.Current!.Mixture, data);
        return WithCeiling(state, SubsetDp.Solve(problem));
    }

    private FitState Refine(FitState state)
    {
        FitState refined = new Refiner(data, options, discoverer, supplied, PruningThreshold).Advance(state);
        return refined.Refinement is null ? WithFinalCeiling(refined) : refined;
    }

    private FitState TestCandidate(FitState state, Estimate current, Candidate candidate)
    {
        long started = Stopwatch.GetTimestamp();
        Discovered found = candidate.Found;
        // A type in use has the value W only to within the estimator's tolerance, so a new one must clear that.
        double valueToBeat = data.Total * (1 + (4 * ShareEstimator.Tolerance));
        bool improves = found.Value > valueToBeat && !current.Mixture.Types.Contains(found.Ranking);
        Estimate trial = improves ? ShareEstimator.Fit(data, current.Mixture.With(found.Ranking, 0)) : current;
        double statistic = Math.Max(0, 2 * (trial.LogLikelihood - current.LogLikelihood));
        StopReason? verdict = options.Stop switch
        {
            _ when statistic == 0 => found.Proven ? StopReason.Optimum : StopReason.NoBetterType,
            StopRule.Lr when statistic <= Likelihood.CriticalValue(options.Alpha) => StopReason.Lr,
            StopRule.Aicc when !(Likelihood.Aicc(trial, data) < Likelihood.Aicc(current, data)) => StopReason.Aicc,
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
            _ when discoverer.CanLookHarder && !state.LookHarder => tested with { LookHarder = true },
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
