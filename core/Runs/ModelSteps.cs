using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>
/// The steps from one data set to its result. The command line takes them in a row, and the pipeline an activity at a
/// time.
/// </summary>
internal sealed class ModelSteps(Dataset dataset, FitOptions options)
{
    private readonly Observations data = dataset.Usable();

    /// <summary>
    /// The further fits of a run, each known by a number: first the folds, then the bootstrap resamples.
    /// </summary>
    public static int Refits(FitOptions options) => options.Folds + options.Bootstrap;

    /// <summary>Goes on with the model's own fit until it is done or asked to pause.</summary>
    public FitState Fit(FitState state, Func<FitState, bool> pause) => new Fitter(data, options).Run(state, pause);

    public Checkpoint Standing(FitState state) =>
        Checkpoint.Of(state) with
        {
            Types = state.Current!.Mixture.CustomerTypes(data),
            LogLikelihood = state.Current.LogLikelihood + Likelihood.ArrivalTerms(data),
        };

    /// <summary>Goes on with one of the further fits. There is a result once it is done.</summary>
    public (FitState State, Refit? Result) Refit(int index, FitState state, Func<FitState, bool> pause)
    {
        var resampling = new Resampling(data, options);
        bool isFold = index < options.Folds;
        Observations sample = isFold ? resampling.Training(index) : resampling.Resample(index - options.Folds);
        if (sample.Purchases == 0)
        {
            return (state, new Refit(Fold: null, Figures: null, TimedOut: false));
        }

        FitOptions sharingTime = options with { TimeLimit = options.TimeLimit / Refits(options) };
        state = new Fitter(sample, sharingTime) { WantProof = false }.Run(state, pause);
        if (state.Next() != Step.Done)
        {
            return (state, null);
        }

        TypeMixture types = state.Current!.Mixture;
        FittedModels? fold = isFold ? FittedModels.Beside(types, sample) : null;
        RefitFigures? figures = isFold ? null : RefitFigures.Of(types.ArrivalRate(sample), Demand.Of(types, sample));
        return (state, new Refit(fold, figures, TimedOut: state.Stopped == StopReason.TimeLimit));
    }

    /// <param name="fit">The finished fit.</param>
    /// <param name="refits">The results of the further fits, in order.</param>
    /// <param name="run">What is known of the run apart from its data.</param>
    public ModelResult Conclude(FitState fit, IReadOnlyList<Refit> refits, RunDocument run)
    {
        var models = FittedModels.Beside(fit.Current!.Mixture, data);
        Stack stack = Stacking.Of(models, data, Folds(refits));
        return ModelResult.Of(Findings.Of(data, options, fit, stack, refits), run.With(dataset.Notes));
    }

    /// <summary>All the folds, or none if any had too little to fit.</summary>
    private Fold[] Folds(IReadOnlyList<Refit> refits)
    {
        FittedModels[] fitted = [.. refits.Select(refit => refit.Fold).OfType<FittedModels>()];
        var resampling = new Resampling(data, options);
        return fitted.Length < options.Folds
            ? []
            : [.. fitted.Select((models, fold) => new Fold(models, resampling.HeldOut(fold)))];
    }
}
