using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Remembers which drops name a table as their stock or their attributes, so that they run when it arrives or changes.
/// It is an empty blob for each pair, with the paths as hashes in its name and the drop's in its metadata.
/// </summary>
internal sealed class DependentStore(Containers containers)
{
    private const string SourceKey = "source";

    public Task AddAsync(string table, string source)
    {
        var options = new BlobUploadOptions
        {
            Metadata = new Dictionary<string, string> { [SourceKey] = Uri.EscapeDataString(source) },
        };
        return Blob(table, source).UploadAsync(BinaryData.Empty, options);
    }

    public Task RemoveAsync(string table, string source) => Blob(table, source).DeleteIfExistsAsync();

    public ValueTask<List<string>> OfAsync(string table) =>
        containers
            .Runs.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, Prefix(table), CancellationToken.None)
            .Select(blob => Uri.UnescapeDataString(blob.Metadata[SourceKey]))
            .ToListAsync();

    private static string Prefix(string table) => $"dependents/{Blobs.NameFor(table)}/";

    private BlobClient Blob(string table, string source) =>
        containers.Runs.GetBlobClient(Prefix(table) + Blobs.NameFor(source));
}
