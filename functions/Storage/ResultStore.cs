using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Documents;

namespace MarketDiscovery.Functions.Storage;

/// <summary>latest.json: the successful run of a data set's newest drop.</summary>
/// <param name="FormatVersion">The version of this format.</param>
/// <param name="RunId">The run.</param>
/// <param name="Folder">Its folder in the results container.</param>
/// <param name="Source">Its drop.</param>
/// <param name="DroppedAt">When the drop was written, to the second.</param>
/// <param name="RequestedAt">When the run was first asked for, which settles drops of the same second.</param>
internal sealed record Latest(
    int FormatVersion,
    string RunId,
    string Folder,
    string Source,
    DateTimeOffset DroppedAt,
    DateTimeOffset RequestedAt
);

/// <summary>How a run ended: the part of run.json that the pipeline reads back.</summary>
internal sealed record Ending(RunStatus Status, string? Error);

/// <summary>The results container. A run's files come first, then its run.json, and last latest.json.</summary>
internal sealed class ResultStore(Containers containers)
{
    private const int MostRaces = 100;

    public BlobClient File(Ticket ticket, string name, string? segment = null) =>
        containers.Results.GetBlobClient(
            $"{Folder(ticket)}/{(segment is null ? "" : SegmentSummary.Folder(segment) + "/")}{name}"
        );

    public Task WriteAsync(Ticket ticket, IReadOnlyDictionary<string, byte[]> files, string? segment = null) =>
        Task.WhenAll(files.Select(file => File(ticket, file.Key, segment).WriteAsync(file.Value)));

    public Task WriteAsync(Ticket ticket, RunDocument run) =>
        File(ticket, ResultFiles.Run, run.Segment).WriteAsync(run.ToBytes());

    /// <summary>Null while the run goes on.</summary>
    public async Task<Ending?> EndingAsync(Ticket ticket) =>
        (await File(ticket, ResultFiles.Run).ReadIfThereAsync())?.As<Ending>();

    public Task ForgetEndingAsync(Ticket ticket) => File(ticket, ResultFiles.Run).DeleteIfExistsAsync();

    /// <summary>
    /// Points latest.json at this run unless it names a newer one, on the condition that nobody wrote it in between.
    /// </summary>
    public async Task PromoteAsync(Ticket ticket)
    {
        var ours = new Latest(
            1,
            ticket.Run.Id,
            Folder(ticket),
            ticket.Drop.Source,
            ticket.Drop.DroppedAt,
            ticket.RequestedAt
        );
        BlobClient blob = containers.Results.GetBlobClient($"{DropPaths.Dataset(ticket.Drop.Source)}/latest.json");
        for (int races = 0; ; races++)
        {
            BlobDownloadResult? there = await blob.ReadIfThereAsync();
            if (
                there?.As<Latest>() is { } theirs
                && (theirs.DroppedAt, theirs.RequestedAt).CompareTo((ours.DroppedAt, ours.RequestedAt)) >= 0
            )
            {
                return;
            }

            try
            {
                await blob.WriteJsonAsync(
                    ours,
                    there is null ? new() { IfNoneMatch = ETag.All } : new() { IfMatch = there.Details.ETag }
                );
                return;
            }
            catch (RequestFailedException fault) when (fault.IsLostRace() && races < MostRaces) { }
        }
    }

    private static string Folder(Ticket ticket) => $"{DropPaths.Dataset(ticket.Drop.Source)}/{ticket.Run.Id}";
}
