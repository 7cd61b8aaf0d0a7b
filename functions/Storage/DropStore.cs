using System.Text.Json.Serialization;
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
    /// <summary>The further tables that its options name, as they stood. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Drop>? Beside { get; init; }

    public bool IsFolder() => Files is not [var only] || only.Name != Source;
}

/// <summary>Finds drops and their options, and reads exactly the version that a run was started for.</summary>
internal sealed class DropStore(Containers containers)
{
    private const int LargestOptionsFile = 1 << 20;
    private const int MostParts = 10_000;

    /// <param name="source">A file, or a folder that grows or has a marker or a Delta log.</param>
    /// <param name="complete">Whether the caller vouches that a folder without either is whole.</param>
    public async Task<Drop?> FindAsync(string source, bool complete = false)
    {
        BlobProperties? file = await containers.Drops.GetBlobClient(source).PropertiesIfThereAsync();
        Drop? asFile = file is null
            ? null
            : new Drop(source, [new DropFile(source, file.ETag.Bare())], file.LastModified, file.ContentLength);

        // Data Lake storage keeps an empty blob for each folder.
        return file?.ContentLength > 0 ? asFile : await FindFolderAsync(source, complete) ?? asFile;
    }

    /// <summary>
    /// Whether a blob lies in a folder that is one table. Files in partitions are known by their paths.
    /// </summary>
    public async Task<bool> IsPartAsync(string name) =>
        name.Contains('/')
        && (await MarkerAsync(DropPaths.Folder(name)) is not null || await HasLogAsync(DropPaths.Folder(name)));

    /// <summary>Whether it is one of a series of parts that Data Factory has numbered.</summary>
    public async Task<bool> IsNumberedPartAsync(string name) =>
        DropPaths.FirstOfSeries(name) is { } first && await PropertiesAsync(first) is not null;

    /// <summary>Whether any folder above a part has a Delta log, or a marker that is no older than the part.</summary>
    public async Task<bool> IsMarkedAsync(string part, DateTimeOffset written)
    {
        for (string folder = DropPaths.Folder(part); folder.Length > 0; folder = DropPaths.Folder(folder[..^1]))
        {
            if ((await MarkerAsync(folder))?.LastModified >= written || await HasLogAsync(folder))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a folder's own options make it one growing dataset.</summary>
    public async Task<bool> IsGrowingAsync(string folder)
    {
        try
        {
            return folder.Length > 0 && (await OptionsInAsync(folder + "/"))?.Growing == true;
        }
        catch (InputException)
        {
            // The file's own run records what is wrong with the options.
            return false;
        }
    }

    public Task<BlobProperties?> PropertiesAsync(string name) =>
        containers.Drops.GetBlobClient(name).PropertiesIfThereAsync();

    public ValueTask<List<string>> NamesInAsync(string folder) =>
        containers
            .Drops.GetBlobsAsync(new GetBlobsOptions { Prefix = folder + "/" })
            .Select(blob => blob.Name)
            .ToListAsync();

    /// <summary>The options.json beside a drop. A folder of parts may hold its own, which comes first.</summary>
    public async Task<FitOptions> OptionsAsync(Drop drop)
    {
        string[] folders = drop.IsFolder()
            ? [drop.Source + "/", DropPaths.Folder(drop.Source)]
            : [DropPaths.Folder(drop.Source)];
        foreach (string folder in folders)
        {
            if (await OptionsInAsync(folder) is { } options)
            {
                return options;
            }
        }

        return new FitOptions();
    }

    public static InputException Lacks(string path) =>
        new(
            $"The options name {Wording.Quote(path)}, which is not in the drops container. Upload it, or mend the path, which starts at the container's top."
        );

    /// <summary>The drop with the further tables that its options name, and the paths of any that are not there yet.</summary>
    public async Task<(Drop Drop, string[] Missing)> WithBesideAsync(Drop drop, FitOptions options)
    {
        string[] paths = [.. OptionTable.Files(options).Select(DropPaths.Checked)];
        Drop?[] found = await Task.WhenAll(paths.Select(path => FindAsync(path)));
        string[] missing = [.. paths.Where((_, index) => found[index] is not { Bytes: > 0 })];
        if (paths.Length == 0 || missing.Length > 0)
        {
            return (drop, missing);
        }

        // A table that lies in the drop's own folder is no part of it.
        Drop[] beside = [.. found.OfType<Drop>()];
        DropFile[] own = [.. drop.Files.Except(drop.IsFolder() ? beside.SelectMany(table => table.Files) : [])];

        // The run is as new as the newest of its tables, so that a mended one makes it the latest.
        return (
            drop with
            {
                Files = own,
                Beside = beside,
                DroppedAt = beside.Append(drop).Max(table => table.DroppedAt),
            },
            []
        );
    }

    /// <summary>
    /// Every read is on the condition of the ETag, so a drop that is overwritten midway cannot mix its versions.
    /// </summary>
    public async Task ReadAsync(Drop drop, Func<Source, Task> read)
    {
        if (drop.Files.Count > MostParts)
        {
            throw new InputException(
                Wording.OverLimit(drop.Source, MostParts, "parts", "Write fewer and larger ones.")
            );
        }

        try
        {
            Source Beside(string path) =>
                drop.Beside?.FirstOrDefault(other => other.Source == DropPaths.Checked(path)) is { } table
                    ? SourceOf(table.Source, table.Files)
                    : throw Lacks(path);
            await read(SourceOf(drop.Source, drop.Files).WithBeside(Beside));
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

    private async Task<FitOptions?> OptionsInAsync(string folder)
    {
        string name = folder + DropPaths.OptionsFile;
        if (await PropertiesAsync(name) is not { } file)
        {
            return null;
        }

        byte[] content =
            file.ContentLength <= LargestOptionsFile
                ? await containers.Drops.GetBlobClient(name).ReadBytesAsync()
                : throw new InputException($"{name} is larger than the limit of 1 MB. Give fewer starting types.");
        return OptionsJson.Apply(new FitOptions(), JsonInput.Parse(content, name));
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

    private Task<BlobProperties?> MarkerAsync(string folder) =>
        containers.Drops.GetBlobClient(folder + DropPaths.SuccessMarker).PropertiesIfThereAsync();

    private async Task<bool> HasLogAsync(string folder) =>
        await containers
            .Drops.GetBlobsAsync(new GetBlobsOptions { Prefix = folder + DropPaths.DeltaLog })
            .AsPages(pageSizeHint: 1)
            .AnyAsync(page => page.Values.Count > 0);

    private async Task<Drop?> FindFolderAsync(string source, bool complete)
    {
        string prefix = source + "/";
        bool isDelta = await HasLogAsync(prefix);
        bool isWhole = isDelta || await IsGrowingAsync(source);
        BlobProperties? marker = isWhole ? null : await MarkerAsync(prefix);
        if (marker is null && !isWhole && !complete)
        {
            return null;
        }

        Dictionary<string, BlobItem> listing = await containers
            .Drops.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, CancellationToken.None)
            .Where(blob => !blob.Metadata.ContainsKey("hdi_isfolder"))
            .ToDictionaryAsync(blob => blob.Name);
        BlobItem[] files = [.. FilesOfTable(source, listing).Select(name => listing[name])];
        DateTimeOffset? droppedAt = marker?.LastModified ?? files.Max(file => file.Properties.LastModified);
        long bytes = files.Sum(file => file.Properties.ContentLength ?? 0);
        return droppedAt is null ? null : new Drop(source, [.. files.Select(VersionOf)], droppedAt.Value, bytes);
    }

    private string[] FilesOfTable(string source, Dictionary<string, BlobItem> listing)
    {
        try
        {
            return [.. SourceOf(source, listing.Values.Select(VersionOf)).FileNames.Take(MostParts + 1)];
        }
        catch (InputException)
        {
            // The run meets the same fault when it reads, and records it where users look.
            return [.. listing.Keys.OrderByDescending(Source.IsHidden).Take(MostParts)];
        }
    }
}
