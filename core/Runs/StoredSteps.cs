using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Fitting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>A step's outcome: where the fit stands, and what to store for whoever takes the next.</summary>
internal sealed record StepOutcome(Checkpoint Checkpoint, byte[] Stored);

/// <summary>
/// One model's data and its steps, for a driver that keeps everything between two steps as bytes in storage.
/// </summary>
internal sealed class StoredSteps
{
    private readonly Dataset dataset;
    private readonly FitOptions options;
    private readonly Lazy<ModelSteps> steps;

    private StoredSteps(Dataset dataset, FitOptions options)
    {
        this.dataset = dataset;
        this.options = options;
        steps = new Lazy<ModelSteps>(() => ModelSteps.For(dataset, options));
    }

    public int Refits => ModelSteps.Refits(options);

    /// <summary>Reads a table into one model for each of its segments, sorted by name.</summary>
    public static IReadOnlyList<StoredSteps> Ingest(Source source, FitOptions options) =>
        [.. Ingestion.Read(source.Input, options).Select(dataset => new StoredSteps(dataset, options))];

    public static StoredSteps Load(Stream bytes, FitOptions options) => new(DatasetFile.Read(bytes), options);

    public ReadOnlyMemory<byte> ToBytes() => DatasetFile.Write(dataset);

    /// <param name="state">What the last step stored; null before the first.</param>
    /// <param name="pause">Asked after each step. The start of a shelf's last pass is a pause in any case.</param>
    public StepOutcome Fit(byte[]? state, Func<bool> pause)
    {
        FitState next = steps.Value.Fit(Resume(state), reached =>
            pause() || reached is { Shelf.PassesLeft: 0, Rounds: [], Candidate: null }
        );
        return new StepOutcome(steps.Value.Standing(next), FitStateDocument.Write(next));
    }

    /// <summary>What is stored is the refit's result once it is done, and its state until then.</summary>
    public StepOutcome Refit(int index, byte[]? state, Func<bool> pause)
    {
        (FitState next, Refit? result) = steps.Value.Refit(index, Resume(state), _ => pause());
        return result is null
            ? new StepOutcome(Checkpoint.Of(next), FitStateDocument.Write(next))
            : new StepOutcome(Checkpoint.Of(next) with { Next = NextStep.Done }, RefitDocument.Write(result));
    }

    public RenderedResult Conclude(byte[] state, IEnumerable<byte[]> refits, RunDocument run) =>
        RenderedResult.OfModel(
            steps.Value.Conclude(FitStateDocument.Read(state), [.. refits.Select(RefitDocument.Read)], run)
        );

    /// <summary>Adds what became of the rows to the record of a failure.</summary>
    public RenderedResult Fail(RunDocument run) => RenderedResult.OfFailure(run.With(dataset.Notes));

    private static FitState Resume(byte[]? state) => state is null ? new FitState() : FitStateDocument.Read(state);
}
