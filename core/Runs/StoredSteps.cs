using System.Security.Cryptography;
using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Fitting;
using MarketDiscovery.Reading;
using MarketDiscovery.Reading.Rows;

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
        steps = new Lazy<ModelSteps>(() => ModelSteps.Of(dataset, options));
    }

    /// <summary>Null for a run of one model.</summary>
    public string? Segment => dataset.Notes.Segment;

    public int Refits => ModelSteps.Refits(dataset, options);

    /// <summary>Reads a table into one model for each of its segments, sorted by name, a batch at a time.</summary>
    public static IEnumerable<IReadOnlyList<StoredSteps>> Ingest(Source source, FitOptions options) =>
        Ingestion
            .InBatches(source.Input, options)
            .Select(batch => batch.Datasets.Select(dataset => new StoredSteps(dataset, options)).ToArray());

    public static StoredSteps Load(Stream bytes, FitOptions options) => new(DatasetFile.Read(bytes), options);

    /// <summary>A hash of stored data and of the build that would fit it. With the same options, equal ones give equal results.</summary>
    public static string Fingerprint(ReadOnlyMemory<byte> stored) =>
        $"{typeof(StoredSteps).Module.ModuleVersionId:N}-{Convert.ToHexStringLower(SHA256.HashData(stored.Span))}";

    public ReadOnlyMemory<byte> ToBytes() => DatasetFile.Write(dataset);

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
                RefitDocument.Write(result, marked: !dataset.IsPlain)
            );
    }

    /// <summary>What format 2 stored with prices, and formats 2 and 3 for shelves, has no meaning now, and those fits are done again here.</summary>
    public RenderedResult Conclude(byte[] state, IEnumerable<byte[]> refits, RunDocument run)
    {
        FitState fit = steps.Value.Fit(Resume(state), _ => false);
        Refit Usable(byte[] stored, int index) =>
            dataset.IsPlain || RefitDocument.IsCurrent(stored)
                ? RefitDocument.Read(stored)
                : steps.Value.Refit(index, new FitState(), _ => false).Result!;
        return RenderedResult.OfModel(steps.Value.Conclude(fit, [.. refits.Select(Usable)], run));
    }

    /// <summary>Adds what became of the rows to the record of a failure.</summary>
    public RenderedResult Fail(RunDocument run) => RenderedResult.OfFailure(run.With(dataset.Notes));

    private static FitState Resume(byte[]? state) => state is null ? new FitState() : FitStateDocument.Read(state);
}
