using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Documents;
using MarketDiscovery.Runs;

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

/// <summary>
/// What stands at the same path for every run of a data set: its flat tables, and after them latest.json.
/// </summary>
internal sealed class LatestStore(Containers containers, ResultStore results)
{
    private const int MostRaces = 100;
    private const string OrderKey = "order";

    /// <summary>Makes a successful run the latest, unless a newer one is.</summary>
    public async Task PromoteAsync(Ticket ticket)
    {
        var ours = new Latest(
            1,
            ticket.Run.Id,
            ResultStore.Folder(ticket),
            ticket.Drop.Source,
            ticket.Drop.DroppedAt,
            ticket.RequestedAt
        );
        BlobClient blob = At(ticket, "latest.json");
        for (int races = 0; ; races++)
        {
            BlobDownloadResult? there = await blob.ReadIfThereAsync();
            if (there is not null && string.CompareOrdinal(Order(there.As<Latest>()), Order(ours)) >= 0)
            {
                return;
            }

            if (races == 0)
            {
                await WriteTablesAsync(ticket, Order(ours));
            }

            try
            {
                await blob.WriteJsonAsync(ours, Blobs.Unchanged(there?.Details.ETag));
                return;
            }
            catch (RequestFailedException fault) when (fault.IsLostRace() && races < MostRaces)
            {
                // Another run got there first, and may or may not be the newer.
            }
        }
    }

    /// <summary>A text that sorts as the runs do.</summary>
    private static string Order(Latest run) =>
        string.Create(CultureInfo.InvariantCulture, $"{run.DroppedAt.UtcTicks:D20}-{run.RequestedAt.UtcTicks:D20}");

    private BlobClient At(Ticket ticket, string name) =>
        containers.Results.GetBlobClient($"{DropPaths.Dataset(ticket.Drop.Source)}/{name}");

    private async Task<byte[]?> ReadAsync(Ticket ticket, string table, string? segment) =>
        (await results.File(ticket, table, segment).ReadIfThereAsync())?.Content.ToArray();

    /// <summary>All are made before any is replaced, so that they change as nearly together as blobs can.</summary>
    private async Task WriteTablesAsync(Ticket ticket, string order)
    {
        byte[]? summary = await ReadAsync(ticket, ResultFiles.Segments, segment: null);
        string?[] segments = summary is null ? [null] : [.. FlatTables.FittedIn(summary)];
        Dictionary<string, FileStream> made = [];
        try
        {
            foreach (
                (string table, string name) in ResultFiles.Tables.SelectMany(table =>
                    FlatTables.Names(table, alsoCsv: true).Select(name => (table, name))
                )
            )
            {
                made[name] = new FileStream(
                    Path.GetTempFileName(),
                    FileMode.Open,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    1 << 16,
                    FileOptions.DeleteOnClose
                );
                bool isWanted = name == table || ticket.Options?.Csv == true;
                string?[] parts = table == ResultFiles.Segments ? [null] : segments;
                await FlatTables.WriteAsync(made[name], name, ticket.Run.Id, isWanted ? parts : [], segment =>
                    ReadAsync(ticket, table, segment)
                );
            }

            await Task.WhenAll(
                made.Select(table => ReplaceAsync(At(ticket, $"latest/{table.Key}"), table.Value, order))
            );
        }
        finally
        {
            made.Values.ToList().ForEach(file => file.Dispose());
        }
    }

    /// <summary>
    /// An empty content is a table that this run does not have, and an older run's must not stay in its place.
    /// </summary>
    private static async Task ReplaceAsync(BlobClient blob, Stream content, string order)
    {
        bool IsNewer(BlobProperties there) =>
            there.Metadata.TryGetValue(OrderKey, out string? theirs) && string.CompareOrdinal(theirs, order) > 0;

        if (content.Length > 0)
        {
            await blob.ReplaceUnlessAsync(IsNewer, content, new Dictionary<string, string> { [OrderKey] = order });
        }
        else if (await blob.PropertiesIfThereAsync() is { } there && !IsNewer(there))
        {
            await blob.DeleteIfExistsAsync(conditions: Blobs.Unchanged(there.ETag));
        }
    }
}
