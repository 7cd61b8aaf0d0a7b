using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>
/// The steps from one data set to its result. The command line takes them in a row, and the pipeline an activity at a
/// time.
/// </summary>
internal abstract class ModelSteps(ReadingNotes notes, FitOptions options)
{
    /// <summary>What there is to fit, in words.</summary>
    public abstract string Size { get; }

    protected FitOptions Options => options;

    /// <summary>The further fits share the time limit.</summary>
    protected FitOptions RefitOptions => options with { TimeLimit = options.TimeLimit / Refits(options) };

    protected static Refit Empty { get; } = new(Fold: null, Figures: null, TimedOut: false);

    public static ModelSteps For(Dataset dataset, FitOptions options) =>
        dataset.Panel is { } shelf
            ? new ShelfSteps(shelf, dataset.Notes, options)
            : new PeriodSteps(dataset.Usable(), dataset.Notes, options);

    /// <summary>
    /// The further fits of a run, each known by a number: first the folds, then the bootstrap resamples.
    /// </summary>
    public static int Refits(FitOptions options) => options.Folds + options.Bootstrap;

    /// <summary>Goes on with the model's own fit until it is done or asked to pause.</summary>
    public abstract FitState Fit(FitState state, Func<FitState, bool> pause);

    public abstract Checkpoint Standing(FitState state);

    /// <summary>Goes on with one of the further fits. There is a result once it is done.</summary>
    public abstract (FitState State, Refit? Result) Refit(int index, FitState state, Func<FitState, bool> pause);

    /// <param name="fit">The finished fit.</param>
    /// <param name="refits">The results of the further fits, in order.</param>
    /// <param name="run">What is known of the run apart from its data.</param>
    public ModelResult Conclude(FitState fit, IReadOnlyList<Refit> refits, RunDocument run)
    {
        FittedModels[] fitted = [.. refits.Select(refit => refit.Fold).OfType<FittedModels>()];

        // Either every fold had enough to fit, or none is used.
        FittedModels[] folds = fitted.Length < options.Folds ? [] : fitted;
        Findings findings = Find(fit, folds, refits);
        findings = findings with
        {
            Support = TypeSupport.Of(
                findings.Stack.Forecast.Types,
                [.. refits.Select(refit => refit.Types).OfType<TypesModel>()]
            ),
        };
        string[] warnings = [.. FitWarnings.Of(findings), .. FitWarnings.Of(options, fit, findings.Stack, refits)];
        return ModelResult.Of(findings, run.With(notes with { Warnings = [.. notes.Warnings, .. warnings] }));
    }

    protected abstract Findings Find(FitState fit, IReadOnlyList<FittedModels> folds, IReadOnlyList<Refit> refits);

    /// <summary>
    /// The figures of the resamples if there are any, and otherwise those of the folds if all have them.
    /// </summary>
    protected RefitFigures[] FiguresOf(IReadOnlyList<Refit> refits)
    {
        RefitFigures[] Among(IEnumerable<Refit> some) =>
            [.. some.Select(refit => refit.Figures).OfType<RefitFigures>()];

        if (options.Bootstrap > 0)
        {
            return Among(refits.Skip(options.Folds));
        }

        RefitFigures[] ofFolds = Among(refits);
        return ofFolds.Length == options.Folds ? ofFolds : [];
    }
}
