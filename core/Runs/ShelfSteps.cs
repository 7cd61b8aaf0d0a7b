using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>The steps for a shelf: the sales and the events layouts.</summary>
internal sealed class ShelfSteps(Panel shelf, ReadingNotes notes, FitOptions options) : ModelSteps(notes, options)
{
    // Scores and the history are worked out once, so they can afford more draws than the fit's many steps.
    private const int DrawsInResults = 8;

    public override string Size =>
        $"{Wording.Count(shelf.Products.Count, "product")}, {Wording.Count(shelf.OpenPeriods, shelf.Unit)}";

    public override FitState Fit(FitState state, Func<FitState, bool> pause) =>
        new ShelfFitter(shelf, Options).Run(state, pause);

    public override Checkpoint Standing(FitState state) =>
        Checkpoint.Of(state) with
        {
            Types = state.Current!.Mixture.Types.Length,
            LogLikelihood = state.Current.LogLikelihood,
        };

    public override (FitState State, Refit? Result) Refit(int index, FitState state, Func<FitState, bool> pause)
    {
        var resampling = new DayResampling(shelf, Options);
        bool isFold = index < Options.Folds;
        Panel sample = isFold ? resampling.Training(index) : resampling.Resample(index - Options.Folds);
        if (sample.Sales() == 0 || (isFold && shelf.Days.Count < Options.Folds))
        {
            return (state, Empty);
        }

        state = new ShelfFitter(sample, RefitOptions) { WantProof = false }.Run(state, pause);
        if (state.Next() != Step.Done)
        {
            return (state, null);
        }

        // The question is what was lost on the real days, so each refit answers for all of them.
        ShelfEvidence all = Draw(shelf, state.Current!, state, ShelfFitter.DrawsFor(shelf));
        ArrivalModel model = all.ModelOf(state.Current!);
        var history = new History(shelf, all.Days, model);
        var figures = RefitFigures.Of(history.ArrivalRate, history.Demand(DataSummary.Of(shelf)));
        return (
            state,
            new Refit(
                isFold ? FitFold(sample, state) : null,
                figures,
                TimedOut: state.Stopped == StopReason.TimeLimit,
                (TypesModel)model.Choices
            )
        );
    }

    protected override Findings Find(FitState fit, IReadOnlyList<FittedModels> folds, IReadOnlyList<Refit> refits)
    {
        Estimate estimate = fit.Current!;
        double dispersion = fit.Shelf!.Dispersion;
        var resampling = new DayResampling(shelf, Options);
        Fold[] heldOut =
        [
            .. folds.Select(
                (models, fold) => new Fold(models, Draw(resampling.HeldOut(fold), models.Types, fit, DrawsInResults))
            ),
        ];
        ShelfEvidence all = Draw(shelf, estimate, fit, DrawsInResults);
        Stack stack = Stacking.Of(all, estimate, heldOut, Options.Seed);
        var summary = DataSummary.Of(shelf);
        var history = new History(shelf, all.Days, stack.Model(ModelName.Types));
        ProductDemand[] demand = history.Demand(summary);
        var own = RefitFigures.Of(history.ArrivalRate, demand);
        var intervals = Intervals.Around(own, FiguresOf(refits), fromFolds: Options.Bootstrap == 0, chance: dispersion);
        if (!stack.ShowsSubstitution && folds.Count > 0)
        {
            intervals = intervals?.ReachingDownTo(LeastLoss(all, stack, folds));
        }

        return new Findings
        {
            Data = summary,
            Fit = FitSummary.Of(
                fit,
                history.ArrivalRate,
                arrivals: 0,
                all.Aicc(estimate.LogLikelihood, estimate.Mixture.Types.Length)
            ),
            Stack = stack,
            Intervals = intervals,
            Demand = demand,
            Substitution = new SubstitutionMatrix(stack.Forecast.AtUsualPrices(shelf.Tariff), summary),
            Calibration = Calibration.Of(stack.Model(ModelName.Forecast), shelf, all.Days),
            Shelf = shelf.ChoicePeriods is null ? ShelfFindings.Of(shelf, history, dispersion) : null,
            Prices =
                shelf.Tariff?.HasPrices == true
                    ? PriceFindings.Of(shelf, all.Days, stack.Model(ModelName.Forecast), dispersion)
                    : null,
        };
    }

    private ShelfEvidence Draw(Panel days, Estimate types, FitState fit, int draws) =>
        new(days, types, fit.Shelf!.Dispersion, draws, Options.Seed);

    /// <summary>
    /// No sign of substitution is no proof that there is none. The logit has a single measure of it, and the low end of
    /// its range is what the data cannot rule out.
    /// </summary>
    private double LeastLoss(ShelfEvidence all, Stack stack, IReadOnlyList<FittedModels> folds)
    {
        RefitFigures Figures(ArrivalModel model) =>
            new(model.Arrivals, [0], [History.LostInAll(shelf, all.Days, model)]);
        RefitFigures InFold(FittedModels models)
        {
            WeightFit logit = models.Member(ModelName.Logit)!.Fit;
            return Figures(new ArrivalModel(logit.Model, logit.Arrivals, models.Types.Traffic));
        }

        return Intervals
            .Around(Figures(stack.Model(ModelName.Logit)), [.. folds.Select(InFold)], fromFolds: true, chance: 0)!
            .LostSales.Low;
    }

    private FittedModels FitFold(Panel sample, FitState fit)
    {
        ShelfEvidence training = Draw(sample, fit.Current!, fit, ShelfFitter.DrawsFor(shelf));
        return Stacking.FitFold(
            training,
            fit.Current!,
            Members.Affordable(shelf.Products.Count, training.Pairs.Offers),
            Options.Seed
        );
    }
}
