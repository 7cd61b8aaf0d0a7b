using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Fitting;
using MarketDiscovery.Reading.Rows;

namespace MarketDiscovery.Runs;

/// <summary>A step's outcome: where the fit stands, and what to store for whoever takes the next.</summary>
internal sealed record StepOutcome(Checkpoint Checkpoint, byte[] Stored);

/// <summary>
/// One model's data and its steps, for a driver that keeps everything between two steps as bytes in storage.
/// </summary>
internal sealed class StoredSteps
{
    private readonly ReadingNotes notes;
    private readonly bool isPlain;
    private readonly BlankOrder blank;
    private readonly Lazy<ModelSteps> steps;

    /// <summary>The data set is in no field: a shelf's steps make their own copy of it, and then it can be freed.</summary>
    public StoredSteps(Dataset dataset, FitOptions options)
    {
        notes = dataset.Notes;
        isPlain = dataset.IsPlain;
        blank = BlankOrder.Of(dataset);
        Refits = ModelSteps.Refits(dataset, options);
        steps = new Lazy<ModelSteps>(() => ModelSteps.Of(dataset, options));
    }

    public int Refits { get; }

    public static StoredSteps Load(Stream bytes, FitOptions options) => new(DatasetFile.Read(bytes), options);

    /// <param name="state">What the last step stored; null before the first.</param>
    /// <param name="pause">Asked after each step.</param>
    /// <param name="previous">What the first step starts from.</param>
    public StepOutcome Fit(byte[]? state, Func<bool> pause, PreviousResult? previous = null)
    {
        FitState next = steps.Value.Fit(state is null ? steps.Value.Start(previous) : Resume(state), _ => pause());
        return new StepOutcome(steps.Value.Standing(next), FitStateDocument.Write(next));
    }

    /// <summary>What is stored is the refit's result once it is done, and its state until then.</summary>
    /// <param name="index">Its number.</param>
    /// <param name="state">What its last step stored; null before the first.</param>
    /// <param name="pause">Asked after each step.</param>
    public StepOutcome Refit(int index, byte[]? state, Func<bool> pause)
    {
        (FitState next, Refit? result) = steps.Value.Refit(index, Resume(state), _ => pause());
        return result is null
            ? new StepOutcome(Checkpoint.Of(next), FitStateDocument.Write(next))
            : new StepOutcome(
                Checkpoint.Of(next) with
                {
                    Next = NextStep.Done,
                },
                RefitDocument.Write(result, marked: !isPlain)
            );
    }

    /// <summary>What format 2 stored with prices, and formats 2 and 3 for shelves, has no meaning now, and those fits are done again here.</summary>
    public RenderedResult Conclude(byte[] state, IEnumerable<byte[]> refits, RunDocument run)
    {
        FitState fit = steps.Value.Fit(Resume(state), _ => false);
        Refit Usable(byte[] stored, int index) =>
            isPlain || RefitDocument.IsCurrent(stored)
                ? RefitDocument.Read(stored)
                : steps.Value.Refit(index, new FitState(), _ => false).Result!;
        return RenderedResult.OfModel(steps.Value.Conclude(fit, [.. refits.Select(Usable)], run));
    }

    /// <summary>Adds what became of the rows, and the blank lines, to the record of a failure.</summary>
    public RenderedResult Fail(RunDocument run) => RenderedResult.OfFailure(run.With(notes), blank);

    private static FitState Resume(byte[]? state) => state is null ? new FitState() : FitStateDocument.Read(state);
}
