using System.Text.Json;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Data;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Results;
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
    private readonly MemoryCache datasets = new(new MemoryCacheOptions { SizeLimit = CacheBytes, CompactionPercentage = 0.5 });

    public static ReadOnlyMemory<byte> Encode(Dataset dataset)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(JsonSerializer.Serialize(dataset.Notes, Blobs.Json));
        if (dataset.Observations is { } data)
        {
            ObservationsFile.Write(data, bytes);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public static Dataset Decode(Stream bytes)
    {
        using var reader = new BinaryReader(bytes);
        ReadingNotes notes = JsonSerializer.Deserialize<ReadingNotes>(reader.ReadString(), Blobs.Json)!;
        return new Dataset(notes.Error is null ? ObservationsFile.Read(bytes) : null, notes);
    }

    public Task SaveAsync(ModelRef model, Dataset dataset) => Blob(model, "dataset.bin").WriteAsync(Encode(dataset));

    public async Task<Dataset> DatasetAsync(ModelRef model)
    {
        if (datasets.TryGetValue(model, out Dataset? known))
        {
            return known!;
        }

        BlobDownloadResult blob = await Blob(model, "dataset.bin").DownloadContentAsync();
        logger.ObservationsDownloaded(model.Run.Id, model.Segment);
        var keep = new MemoryCacheEntryOptions { Size = Math.Min(CacheBytes, 2 * blob.Details.ContentLength), SlidingExpiration = TimeSpan.FromMinutes(5) };
        return datasets.Set(model, Decode(blob.Content.ToStream()), keep);
    }

    public async Task<FitState> StateAsync(FitRef fit) => fit.Steps == 0 ? new FitState() : await StateBlob(fit).ReadJsonAsync<FitState>();

    public Task SaveAsync(FitRef fit, FitState state) => StateBlob(fit with { Steps = state.Steps }).WriteJsonAsync(state);

    public Task<ResampleResult> ResampleAsync(ModelRef model, int index) => Blob(model, $"resample-{index}.json").ReadJsonAsync<ResampleResult>();

    public Task SaveAsync(ModelRef model, int index, ResampleResult result) => Blob(model, $"resample-{index}.json").WriteJsonAsync(result);

    public Task<SegmentSummary> SummaryAsync(ModelRef model) => Blob(model, "summary.json").ReadJsonAsync<SegmentSummary>();

    public Task SaveAsync(ModelRef model, SegmentSummary summary) => Blob(model, "summary.json").WriteJsonAsync(summary);

    public void Dispose() => datasets.Dispose();

    private BlobClient StateBlob(FitRef fit) => Blob(fit.Model, $"{(fit.Resample is { } index ? $"resample-{index}" : "fit")}/state-{fit.Steps}.json");

    private BlobClient Blob(ModelRef model, string name) => containers.Work.GetBlobClient($"{model.Run.InstanceId()}/{model.Segment}/{name}");
}
