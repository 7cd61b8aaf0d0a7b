using System.Diagnostics;
using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Fitting;

/// <summary>Market discovery on periods with at most one customer each: the paper's own likelihood.</summary>
internal sealed class Fitter(Observations data, FitOptions options) : DiscoveryLoop(options)
{
    private readonly Ranking[] supplied = StartingTypes.Supplied(data.Products, options);
    private readonly Discoverer discoverer = new(data, options.Pricing);

    /// <summary>Replaces the measured threshold of pruning, to measure it.</summary>
    public double? PruningThreshold { get; init; }

    protected override FitState Start(FitState state)
    {
        Estimate start = ShareEstimator.Fit(data, StartingTypes.From(data, supplied));
        return state with { Current = start, InitialLogLikelihood = start.LogLikelihood };
    }

    protected override FitState Refine(FitState state)
    {
        var refiner = new Refiner(data, Options, discoverer, supplied, PruningThreshold);
        FitState refined = refiner.Advance(state);
        if (refined.Refinement is not null)
        {
            return refined;
        }

        bool hasRival = refiner.Charge > 0 && !SeeksShortRankings && supplied.Length == 0;
        return WithFinalCeiling(
            hasRival ? refined with { Current = refiner.Better(refined.Current!, Rival(refiner, refined)) } : refined
        );
    }

    /// <summary>
    /// Pruning long rankings and linking single products end in different local optima, so both are tried.
    /// </summary>
    private Estimate Rival(Refiner refiner, FitState ended)
    {
        TypeMixture linked = WithAllExplained(PurchaseSearch.Run(data, outOfTime: () => false));
        FitState state = ended with { Current = ShareEstimator.Fit(data, linked), Refinement = Refiner.Start };
        while (state.Refinement is not null)
        {
            state = refiner.Advance(state);
        }

        return state.Current!;
    }

    protected override Discoverer Discoverer(FitState state) => discoverer;

    /// <summary>
    /// A charge needs rewards in log-likelihood: those of a new type at a trial share, a part of the usual one.
    /// </summary>
    protected override DiscoveryProblem Problem(FitState state)
    {
        const double PartOfUsualShare = 0.25;
        TypeMixture mixture = state.Current!.Mixture;
        if (!SeeksShortRankings)
        {
            return DiscoveryProblem.At(mixture, data);
        }

        double trialShare = PartOfUsualShare * mixture.ArrivalProbability(data) / mixture.Types.Length;
        double[] rewards =
        [
            .. mixture
                .Probabilities(data)
                .Select((probability, t) => data.Counts[t] * Math.Log(1 + (trialShare / probability))),
        ];
        return new DiscoveryProblem(data, rewards) { Charge = Refiner.ChargePerProduct(data.Products.Count) };
    }

    protected override bool SeeksShortRankings =>
        data.Products.Count > SubsetDp.MostProducts
        && Options is { Pricing: Pricing.Auto, Refine: true, Stop: StopRule.Lr, MaxNewTypes: null, InitialTypes: null };

    protected override Candidate Propose(FitState state, double secondsLeft)
    {
        if (!SeeksShortRankings)
        {
            return base.Propose(state, secondsLeft);
        }

        TypeMixture mixture = state.Current!.Mixture;
        TypeMixture? batch = null;
        Ranking? found = null;
        if (state.Rounds.IsEmpty)
        {
            var clock = Stopwatch.StartNew();
            batch = PurchaseSearch.Run(data, () => clock.Elapsed.TotalSeconds > secondsLeft);
            found = batch.Types.FirstOrDefault(type => type.Length > 1);
        }

        found ??= base.Propose(state, secondsLeft).Found.Ranking;
        return new Candidate(
            new Discovered(found, DiscoveryProblem.At(mixture, data).Value(found), Proven: false),
            Seconds: 0,
            batch
        );
    }

    protected override (Estimate Trial, double Statistic) Try(FitState state, Candidate candidate)
    {
        // A type in use has the value W only to within the estimator's tolerance, so a new one must clear that.
        double valueToBeat = data.Total * (1 + (4 * ShareEstimator.Tolerance));
        Estimate current = state.Current!;
        Estimate trial = candidate switch
        {
            { Batch: { } batch } => ShareEstimator.Fit(data, WithAllExplained(batch).With(candidate.Found.Ranking, 0)),
            _ when candidate.Found.Value > valueToBeat => ShareEstimator.Fit(
                data,
                current.Mixture.With(candidate.Found.Ranking, 0)
            ),
            _ => current,
        };
        return (trial, Math.Max(0, 2 * (trial.LogLikelihood - current.LogLikelihood)));
    }

    /// <summary>
    /// A batch explains every purchase. The never-buyer explains the rest, and takes the share that is left.
    /// </summary>
    private static TypeMixture WithAllExplained(TypeMixture batch)
    {
        const double Foothold = 1e-3;
        TypeMixture all = batch.With(Ranking.NeverBuyer, Math.Max(Foothold, 1 - batch.Shares.Sum()));
        double sum = all.Shares.Sum();
        return all with { Shares = [.. all.Shares.Select(share => share / sum)] };
    }

    protected override double? Aicc(FitState state, Estimate estimate) => Likelihood.Aicc(estimate, data);

    /// <summary>
    /// By concavity, no set of types adds more than W log(v / W) to the current log-likelihood. Every round's bound
    /// stays true.
    /// </summary>
    protected override FitState WithCeiling(FitState state, Discovered found)
    {
        double mostToGain = data.Total * Math.Log(Math.Max(1, found.Value / data.Total));
        double ceiling = state.Current!.LogLikelihood + mostToGain;
        return found.Proven ? state with { Ceiling = Math.Min(ceiling, state.Ceiling ?? ceiling) } : state;
    }

    protected override FitState WithFinalCeiling(FitState state)
    {
        if (!WantProof || !discoverer.CanProveQuickly)
        {
            return state;
        }

        var problem = DiscoveryProblem.At(state.Current!.Mixture, data);
        return WithCeiling(state, SubsetDp.Solve(problem));
    }
}
