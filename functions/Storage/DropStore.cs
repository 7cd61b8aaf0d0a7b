using Azure;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Functions.Storage;

/// <summary>One version of a blob.</summary>
internal sealed record DropFile(string Name, string ETag);

/// <summary>A drop as it stood at one moment: a file, or the parts of a folder.</summary>
internal sealed record Drop(string Source, IReadOnlyList<DropFile> Files, DateTimeOffset DroppedAt, long Bytes)
{
    public bool IsFolder() => Files is not [var only] || only.Name != Source;
}

/// <summary>Finds drops and their options, and reads exactly the version that a run was started for.</summary>
internal sealed class DropStore(Containers containers)
{
    private const int LargestOptionsFile = 1 << 20;
    private const int MostParts = 10_000;

    public async Task<Drop?> FindAsync(string source)
    {
        BlobProperties? file = await containers.Drops.GetBlobClient(source).PropertiesIfThereAsync();
        Drop? asFile = file is null
            ? null
            : new Drop(source, [new DropFile(source, file.ETag.Bare())], file.LastModified, file.ContentLength);

        // Data Lake storage keeps an empty blob for each folder.
        return file?.ContentLength > 0 ? asFile : await FindFolderAsync(source) ?? asFile;
    }

    public async Task<bool> IsBesideMarkerAsync(string name) =>
        name.Contains('/')
        && await containers
            .Drops.GetBlobClient(DropPaths.Folder(name) + DropPaths.SuccessMarker)
            .PropertiesIfThereAsync()
            is not null;

    /// <summary>The options.json beside a drop. A folder of parts may hold its own, which comes first.</summary>
    public async Task<FitOptions> OptionsAsync(Drop drop)
    {
        string[] folders = drop.IsFolder()
            ? [drop.Source + "/", DropPaths.Folder(drop.Source)]
            : [DropPaths.Folder(drop.Source)];
        foreach (string name in folders.Select(folder => folder + DropPaths.OptionsFile))
        {
            if (await containers.Drops.GetBlobClient(name).PropertiesIfThereAsync() is { } file)
            {
                BlobDownloadResult content =
                    file.ContentLength <= LargestOptionsFile
                        ? await containers.Drops.GetBlobClient(name).DownloadContentAsync()
                        : throw new InputException(
                            $"{name} is larger than the limit of 1 MB. Give fewer starting types."
                        );
                return OptionsJson.Apply(new FitOptions(), JsonInput.Parse(content.Content.ToArray(), name));
            }
        }

        return new FitOptions();
    }

    /// <summary>
    /// Every read is on the condition of the ETag, so a drop that is overwritten midway cannot mix its versions.
    /// </summary>
    public T Read<T>(Drop drop, Func<Source, T> read)
    {
        if (drop.Files.Count > MostParts)
        {
            throw new InputException(
                Wording.OverLimit(drop.Source, MostParts, "parts", "Write fewer and larger ones.")
            );
        }

        try
        {
            return read(SourceOf(drop.Source, drop.Files));
        }
        catch (RequestFailedException fault) when (fault.IsMissingBlob() || fault.Status == 412)
        {
            throw new InputException(
                $"{drop.Source} was overwritten or deleted before it had been read. "
                    + "A new version gets a run of its own.",
                fault
            );
        }
    }

    private static DropFile VersionOf(BlobItem blob) => new(blob.Name, blob.Properties.ETag!.Value.Bare());

    private Source SourceOf(string name, IEnumerable<DropFile> listing)
    {
        Dictionary<string, DropFile> files = listing.ToDictionary(file => file.Name);
        return Source.Of(name, files.Keys, file => Open(files[file]));
    }

    private Stream Open(DropFile file) =>
        containers
            .Drops.GetBlobClient(file.Name)
            .OpenRead(
                new BlobOpenReadOptions(allowModifications: false)
                {
                    Conditions = new() { IfMatch = new ETag($"\"{file.ETag}\"") },
                }
            );

    private async Task<Drop?> FindFolderAsync(string source)
    {
        string prefix = source + "/";
        BlobProperties? marker = await containers
            .Drops.GetBlobClient(prefix + DropPaths.SuccessMarker)
            .PropertiesIfThereAsync();
        if (marker is null)
        {
            return null;
        }

        Dictionary<string, BlobItem> listing = await containers
            .Drops.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, CancellationToken.None)
            .Where(blob => !blob.Metadata.ContainsKey("hdi_isfolder"))
            .ToDictionaryAsync(blob => blob.Name);
        Source table = SourceOf(source, listing.Values.Select(VersionOf));
        BlobItem[] parts = [.. table.FileNames.Take(MostParts + 1).Select(name => listing[name])];
        long bytes = parts.Sum(part => part.Properties.ContentLength ?? 0);
        return new Drop(source, [.. parts.Select(VersionOf)], marker.LastModified, bytes);
    }
}
