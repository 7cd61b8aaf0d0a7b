using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Runs;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// What the steps of a run hand to each other. A state is named by the steps that led to it, so an activity that runs
/// twice writes the same state again. Observations never change, and a worker keeps those that it has loaded.
/// </summary>
internal sealed class WorkStore(Containers containers, ILogger<WorkStore> logger) : IDisposable
{
    private const long CacheBytes = 600L << 20;
    private readonly MemoryCache datasets = new(
        new MemoryCacheOptions { SizeLimit = CacheBytes, CompactionPercentage = 0.5 }
    );

    public Task SaveAsync(ModelRef model, StoredSteps steps) => Blob(model, "dataset.bin").WriteAsync(steps.ToBytes());

    public async Task<StoredSteps> StepsAsync(ModelRef model, FitOptions options)
    {
        if (datasets.TryGetValue(model, out StoredSteps? known))
        {
            return known!;
        }

        BlobDownloadResult blob = await Blob(model, "dataset.bin").DownloadContentAsync();
        logger.ObservationsDownloaded(model.Run.Id, model.Segment);
        var keep = new MemoryCacheEntryOptions
        {
            Size = Math.Min(CacheBytes, 2 * blob.Details.ContentLength),
            SlidingExpiration = TimeSpan.FromMinutes(5),
        };
        return datasets.Set(model, StoredSteps.Load(blob.Content.ToStream(), options), keep);
    }

    /// <summary>Null before a fit's first step.</summary>
    public async Task<byte[]?> StateAsync(FitRef fit) => fit.Steps == 0 ? null : await StateBlob(fit).ReadBytesAsync();

    public Task SaveStateAsync(FitRef fit, StepOutcome step) =>
        StateBlob(fit with { Steps = step.Checkpoint.Steps }).WriteAsync(step.Stored);

    public async Task<byte[]?> FinishedFitAsync(ModelRef model) =>
        (await Blob(model, "fit/finished.json").ReadIfThereAsync())?.Content.ToArray();

    public Task SaveFinishedFitAsync(ModelRef model, byte[] state) =>
        Blob(model, "fit/finished.json").WriteAsync(state);

    public Task<byte[]> RefitAsync(ModelRef model, int index) => Blob(model, $"resample-{index}.json").ReadBytesAsync();

    public Task SaveRefitAsync(ModelRef model, int index, byte[] result) =>
        Blob(model, $"resample-{index}.json").WriteAsync(result);

    public async Task<SegmentSummary?> SummaryAsync(ModelRef model) =>
        (await Blob(model, "summary.json").ReadIfThereAsync())?.As<SegmentSummary>();

    public Task SaveAsync(ModelRef model, SegmentSummary summary) =>
        Blob(model, "summary.json").WriteJsonAsync(summary);

    public void Dispose() => datasets.Dispose();

    private BlobClient StateBlob(FitRef fit) =>
        Blob(fit.Model, $"{(fit.Resample is { } index ? $"resample-{index}" : "fit")}/state-{fit.Steps}.json");

    private BlobClient Blob(ModelRef model, string name) =>
        containers.Work.GetBlobClient($"{model.Run.InstanceId()}/{model.Segment}/{name}");
}
