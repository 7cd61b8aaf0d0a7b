using Azure;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Data.Tables;
using MarketDiscovery.Options;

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
        Drop? asFile = file is null ? null : new Drop(source, [new DropFile(source, file.ETag.Bare())], file.LastModified, file.ContentLength);

        // Data Lake storage keeps an empty blob for each folder.
        return file?.ContentLength > 0 ? asFile : await FindFolderAsync(source) ?? asFile;
    }

    public async Task<bool> IsBesideMarkerAsync(string name) =>
        name.Contains('/') && await containers.Drops.GetBlobClient(DropPaths.Folder(name) + DropPaths.SuccessMarker).PropertiesIfThereAsync() is not null;

    /// <summary>The options.json beside a drop. A folder of parts may hold its own, which comes first.</summary>
    public async Task<FitOptions> OptionsAsync(Drop drop)
    {
        string[] folders = drop.IsFolder() ? [drop.Source + "/", DropPaths.Folder(drop.Source)] : [DropPaths.Folder(drop.Source)];
        foreach (string name in folders.Select(folder => folder + DropPaths.OptionsFile))
        {
            if (await containers.Drops.GetBlobClient(name).PropertiesIfThereAsync() is { } file)
            {
                BlobDownloadResult content = file.ContentLength <= LargestOptionsFile
                    ? await containers.Drops.GetBlobClient(name).DownloadContentAsync()
                    : throw new InputException($"{name} is larger than the limit of 1 MB. Give fewer starting types.");
                return OptionsJson.Apply(new FitOptions(), JsonInput.Parse(content.Content.ToArray(), name));
            }
        }

        return new FitOptions();
    }

    /// <summary>Every read is on the condition of the ETag, so a drop that is overwritten midway cannot mix its versions.</summary>
    public T Read<T>(Drop drop, Func<Input, T> read)
    {
        if (drop.Files.Count > MostParts)
        {
            throw Data.Limits.Passed(drop.Source, MostParts, "parts", "Write fewer and larger ones.");
        }

        try
        {
            return read(new Input(drop.Source, [.. drop.Files.Select(file => new InputFile(file.Name, () => Open(file)))]));
        }
        catch (RequestFailedException fault) when (fault.IsMissingBlob() || fault.Status == 412)
        {
            throw new InputException($"{drop.Source} was overwritten or deleted before it had been read. A new version gets a run of its own.", fault);
        }
    }

    private Stream Open(DropFile file) => containers.Drops.GetBlobClient(file.Name).OpenRead(
        new BlobOpenReadOptions(allowModifications: false) { Conditions = new() { IfMatch = new ETag($"\"{file.ETag}\"") } });

    private async Task<Drop?> FindFolderAsync(string source)
    {
        string prefix = source + "/";
        BlobProperties? marker = await containers.Drops.GetBlobClient(prefix + DropPaths.SuccessMarker).PropertiesIfThereAsync();
        if (marker is null)
        {
            return null;
        }

        List<BlobItem> parts = await containers.Drops.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, CancellationToken.None)
            .Where(blob => Input.IsPart(blob.Name[prefix.Length..]) && !blob.Metadata.ContainsKey("hdi_isfolder"))
            .Take(MostParts + 1)
            .ToListAsync();
        DropFile[] files = [.. parts.Select(part => new DropFile(part.Name, part.Properties.ETag!.Value.Bare())).OrderBy(file => file.Name, StringComparer.Ordinal)];
        return new Drop(source, files, marker.LastModified, parts.Sum(part => part.Properties.ContentLength ?? 0));
    }
}
