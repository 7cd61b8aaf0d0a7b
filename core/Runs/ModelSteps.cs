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
    private readonly Trade trade = Trade.Of(dataset, options);
    private readonly ReadingNotes notes = dataset.Notes;

    /// <summary>What there is to fit, in words.</summary>
    public string Size => trade.Size;

    /// <summary>The further fits of a run, each known by a number: first the folds, then the bootstrap resamples.</summary>
    public static int Refits(FitOptions options) => options.Folds + options.Bootstrap;

    /// <summary>Goes on with a shelf's demand model alone, which the model's own fit and the further ones all start from.</summary>
    public FitState Settle(FitState state, Func<FitState, bool> pause) =>
        trade.IsSettled(state) ? state : trade.Settle(state, pause);

    /// <summary>Goes on with the model's own fit until it is done or asked to pause.</summary>
    public FitState Fit(FitState state, Func<FitState, bool> pause)
    {
        bool paused = false;
        state = Settle(state, reached => paused = pause(reached));
        return paused ? state : new Fitter(trade.Observations(state), options).Run(state, pause);
    }

    public Checkpoint Standing(FitState state)
    {
        if (state.Current is not { } current)
        {
            return Checkpoint.Of(state);
        }

        Observations data = trade.Observations(state);
        return Checkpoint.Of(state) with
        {
            Types = current.Mixture.CustomerTypes(data),
            LogLikelihood = current.LogLikelihood + Likelihood.ArrivalTerms(data),
        };
    }

    /// <summary>Goes on with one of the further fits. There is a result once it is done.</summary>
    /// <param name="index">Its number.</param>
    /// <param name="settled">A state of the model's own fit, from when its observations were ready or later.</param>
    /// <param name="state">Its own state.</param>
    /// <param name="pause">Asked after each step.</param>
    public (FitState State, Refit? Result) Refit(
        int index,
        FitState settled,
        FitState state,
        Func<FitState, bool> pause
    )
    {
        Observations data = trade.Observations(settled);
        var resampling = new Resampling(data, options);
        bool isFold = index < options.Folds;
        Observations sample = isFold ? resampling.Training(index) : resampling.Resample(index - options.Folds);
        if (sample.Purchases == 0)
        {
            return (state, new Refit(Fold: null, Figures: null, TimedOut: false));
        }

        // The further fits share the time limit.
        FitOptions shared = options with { TimeLimit = options.TimeLimit / Refits(options) };
        state = new Fitter(sample, shared) { WantProof = false }.Run(state, pause);
        if (state.Next() != Step.Done)
        {
            return (state, null);
        }

        TypeMixture types = state.Current!.Mixture;
        FittedModels? fold = isFold
            ? Stacking.FitFold(new ForecastData(sample), state.Current, Members.For(data), options.Seed)
            : null;
        return (
            state,
            new Refit(
                fold,
                trade.FiguresOf(types, sample, isFold),
                TimedOut: state.Stopped == StopReason.TimeLimit,
                types.Customers(sample)
            )
        );
    }

    /// <param name="fit">The finished fit.</param>
    /// <param name="refits">The results of the further fits, in order.</param>
    /// <param name="run">What is known of the run apart from its data.</param>
    public ModelResult Conclude(FitState fit, IReadOnlyList<Refit> refits, RunDocument run)
    {
        Findings findings = Find(fit, refits);
        findings.RequirePossible(notes.Segment is null ? run.Source : $"The segment {Wording.Quote(notes.Segment)}");
        string[] warnings = [.. FitWarnings.Of(findings), .. FitWarnings.Of(options, fit, findings.Stack, refits)];
        return ModelResult.Of(findings, run.With(notes with { Warnings = [.. notes.Warnings, .. warnings] }));
    }

    private Findings Find(FitState fit, IReadOnlyList<Refit> refits)
    {
        Observations data = trade.Observations(fit);
        Estimate estimate = fit.Current!;
        DemandFindings demand = trade.Demand(fit, refits);
        Stack stack = Stack(data, fit, refits);
        ArrivalModel forecast = stack.Model(ModelName.Forecast);
        return new Findings
        {
            Data = demand.Data,
            Fit = FitSummary.Of(
                fit,
                demand.ArrivalRate,
                Likelihood.ArrivalTerms(data),
                Likelihood.Aicc(estimate, data)
            ),
            Stack = stack with { ShowsSubstitution = demand.ShowsSubstitution ?? stack.ShowsSubstitution },
            Intervals = demand.Intervals,
            Demand = demand.Products,
            Substitution = new SubstitutionMatrix(stack.Forecast.AtUsualPrices(data.PriceLevels), demand.Data),
            Calibration = Calibration.Of(forecast, data),
            Support = TypeSupport.Of(
                stack.Forecast.Types,
                [.. refits.Select(refit => refit.Types).OfType<TypesModel>()]
            ),
            Prices = data.PriceLevels?.HasPrices == true ? PriceFindings.Of(data, forecast, demand.Data.Sales) : null,
            Shelf = demand.Shelf,
        };
    }

    /// <summary>Either every fold had enough to fit, or none is used.</summary>
    private Stack Stack(Observations data, FitState fit, IReadOnlyList<Refit> refits)
    {
        FittedModels[] fitted = [.. refits.Select(refit => refit.Fold).OfType<FittedModels>()];
        var resampling = new Resampling(data, options);
        SecondChoiceModel? demand = trade.DemandModel(fit);
        IEnumerable<Fold> folds = fitted.Select(
            (models, fold) => new Fold(models, new ForecastData(resampling.HeldOut(fold), demand))
        );
        return Stacking.Of(
            new ForecastData(data, demand),
            fit.Current!,
            fitted.Length < options.Folds ? [] : [.. folds],
            options.Seed
        );
    }
}
