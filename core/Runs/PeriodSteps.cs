using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>The steps for periods with at most one customer each.</summary>
internal sealed class PeriodSteps(Observations data, ReadingNotes notes, FitOptions options)
    : ModelSteps(notes, options)
{
    public override string Size =>
        $"{Wording.Count(data.Products.Count, "product")}, {Wording.Count(data.Count, "distinct observation")}";

    /// <summary>It is decided on all the data, so that every fold has the same members.</summary>
    private ModelName[] Affordable =>
        field ??= Members.Affordable(
            data.Products.Count,
            [.. Enumerable.Range(0, data.Count).Select(data.Offer).Distinct()]
        );

    public override FitState Fit(FitState state, Func<FitState, bool> pause) =>
        new Fitter(data, Options).Run(state, pause);

    public override Checkpoint Standing(FitState state) =>
        Checkpoint.Of(state) with
        {
            Types = state.Current!.Mixture.CustomerTypes(data),
            LogLikelihood = state.Current.LogLikelihood + Likelihood.ArrivalTerms(data),
        };

    public override (FitState State, Refit? Result) Refit(int index, FitState state, Func<FitState, bool> pause)
    {
        var resampling = new Resampling(data, Options);
        bool isFold = index < Options.Folds;
        Observations sample = isFold ? resampling.Training(index) : resampling.Resample(index - Options.Folds);
        if (sample.Purchases == 0)
        {
            return (state, Empty);
        }

        state = new Fitter(sample, RefitOptions) { WantProof = false }.Run(state, pause);
        if (state.Next() != Step.Done)
        {
            return (state, null);
        }

        TypeMixture types = state.Current!.Mixture;
        FittedModels? fold = isFold
            ? Stacking.FitFold(new PeriodEvidence(sample), state.Current, Affordable, Options.Seed)
            : null;

        // A fold has fewer periods than the data, and none of those without an arrival.
        double scale = isFold ? (double)data.Total / sample.Total : 1;
        var figures = RefitFigures.Of(types.ArrivalRate(isFold ? data : sample), ChoiceDemand.Of(types, sample), scale);
        return (
            state,
            new Refit(fold, figures, TimedOut: state.Stopped == StopReason.TimeLimit, types.Customers(sample))
        );
    }

    protected override Findings Find(FitState fit, IReadOnlyList<FittedModels> folds, IReadOnlyList<Refit> refits)
    {
        Estimate estimate = fit.Current!;
        var resampling = new Resampling(data, Options);
        Fold[] heldOut =
        [
            .. folds.Select((models, fold) => new Fold(models, new PeriodEvidence(resampling.HeldOut(fold)))),
        ];
        Stack stack = Stacking.Of(new PeriodEvidence(data), estimate, heldOut, Options.Seed);
        var summary = DataSummary.Of(data);
        double rate = estimate.Mixture.ArrivalRate(data);
        ProductDemand[] demand = ChoiceDemand.Of(estimate.Mixture, data);
        return new Findings
        {
            Data = summary,
            Fit = FitSummary.Of(fit, rate, Likelihood.ArrivalTerms(data), Likelihood.Aicc(estimate, data)),
            Stack = stack,
            Intervals =
                Options.Bootstrap > 0
                    ? Intervals.Percentiles(FiguresOf(refits))
                    : FromFolds(RefitFigures.Of(rate, demand), FiguresOf(refits)),
            Demand = demand,
            Substitution = new SubstitutionMatrix(stack.Forecast, summary),
            Calibration = Calibration.Of(stack.Model(ModelName.Forecast), data),
        };
    }

    /// <summary>A counted arrival rate is the same in every fold, so its interval is the binomial one.</summary>
    private Intervals? FromFolds(RefitFigures own, RefitFigures[] folds)
    {
        const double StandardErrors = 1.645;
        Intervals? intervals = Intervals.Around(own, folds, fromFolds: true, chance: 0);
        if (intervals is null || data.Exposure.PeriodsWithoutArrival == 0)
        {
            return intervals;
        }

        double margin = StandardErrors * Math.Sqrt(own.ArrivalRate * (1 - own.ArrivalRate) / data.Periods);
        return intervals with
        {
            ArrivalRate = new Interval(Math.Max(0, own.ArrivalRate - margin), Math.Min(1, own.ArrivalRate + margin)),
        };
    }
}
