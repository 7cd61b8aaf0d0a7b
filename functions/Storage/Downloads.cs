using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Opens versions of blobs. Reading passes over a table many times, so each is kept on the temporary disk while there
/// is room. Every request is on the condition of the ETag, so a drop that is overwritten midway cannot mix its versions.
/// </summary>
internal sealed class Downloads(BlobContainerClient container) : IDisposable
{
    // For all the activities of an instance. Flex Consumption has 0.8 GB.
    private const long Room = 600L << 20;
    private static long takenByAll;

    // Null for a blob that found no room.
    private readonly Dictionary<DropFile, string?> copies = [];
    private readonly Lazy<DirectoryInfo> folder = new(() => Directory.CreateTempSubdirectory("drop-"));
    private readonly Lock turn = new();
    private long taken;

    public Stream Open(DropFile file)
    {
        lock (turn)
        {
            if (!copies.TryGetValue(file, out string? copy))
            {
                copy = Download(file);
                copies[file] = copy;
            }

            return copy is null ? Streamed(file) : File.OpenRead(copy);
        }
    }

    public void Dispose()
    {
        if (folder.IsValueCreated)
        {
            folder.Value.Delete(recursive: true);
        }

        Interlocked.Add(ref takenByAll, -taken);
    }

    private static BlobRequestConditions Unchanged(DropFile file) => Blobs.Unchanged(new ETag($"\"{file.ETag}\""));

    private Stream Streamed(DropFile file) =>
        container
            .GetBlobClient(file.Name)
            .OpenRead(new BlobOpenReadOptions(allowModifications: false) { Conditions = Unchanged(file) });

    private string? Download(DropFile file)
    {
        using BlobDownloadStreamingResult blob = container
            .GetBlobClient(file.Name)
            .DownloadStreaming(new BlobDownloadOptions { Conditions = Unchanged(file) });
        if (!TakeRoom(blob.Details.ContentLength))
        {
            return null;
        }

        string path = Path.Combine(folder.Value.FullName, $"{copies.Count}");
        using FileStream copy = File.Create(path);
        blob.Content.CopyTo(copy);
        return path;
    }

    private bool TakeRoom(long bytes)
    {
        if (Interlocked.Add(ref takenByAll, bytes) > Room)
        {
            Interlocked.Add(ref takenByAll, -bytes);
            return false;
        }

        taken += bytes;
        return true;
    }
}
