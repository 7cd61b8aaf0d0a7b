using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Runs;

/// <summary>
/// Replaces the result in a folder, all or nothing, and leaves the user's other files alone. Files are staged inside
/// the folder; one rename commits them; then they move into place. Whoever opens the folder next finishes an
/// interrupted move.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private const string StagingPrefix = ".staging-";
    private const string ClaimSuffix = ".lock";
    private const string Committed = ".committed";
    private const string Moving = ".moving";
    private readonly string folder;
    private readonly string staging;
    private readonly bool existed;

    // Held while this run lives, which tells its staging folder from that of a run that was killed.
    private readonly FileStream claim;

    public ResultFolder(string folder)
    {
        this.folder = folder;
        staging = Path.Combine(folder, StagingPrefix + Guid.NewGuid().ToString("N"));
        existed = Directory.Exists(folder);
        try
        {
            FinishInterruptedMove(folder);
            Directory.CreateDirectory(folder);
            ClearAbandonedStaging(folder);
            claim = Claim(staging);
            Directory.CreateDirectory(staging);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Results cannot be written to {Wording.Quote(folder)}: "
                    + $"{fault.Message} Name a folder that you may write to.",
                fault
            );
        }
    }

    public static void FinishInterruptedMove(string folder)
    {
        string committed = Path.Combine(folder, Committed);
        string moving = Path.Combine(folder, Moving);
        if (Directory.Exists(committed))
        {
            RemoveEarlierResult(folder);
            Directory.Move(committed, moving);
        }

        if (Directory.Exists(moving))
        {
            foreach (
                string entry in Directory
                    .GetFileSystemEntries(moving)
                    .OrderBy(entry => Path.GetFileName(entry) == ResultFiles.Run)
            )
            {
                Directory.Move(entry, Path.Combine(folder, Path.GetFileName(entry)));
            }

            Directory.Delete(moving);
        }
    }

    public void RefuseToReplace(Input input)
    {
        string target = Disk.RealPath(folder);
        bool holdsSegments = HoldsSegments(folder);
        foreach (InputFile file in input.Files)
        {
            string path = Path.GetRelativePath(target, Disk.RealPath(file.Name))
                .Replace(Path.DirectorySeparatorChar, '/');
            bool inEarlierSegments =
                holdsSegments && path.StartsWith(SegmentSummary.ParentFolder + "/", StringComparison.Ordinal);

            // Some file systems take no notice of letter case.
            if (inEarlierSegments || ResultFiles.IsPartOfResult(path.ToLowerInvariant()))
            {
                throw new InputException(
                    $"{file.Name} is an input, and the results would replace it. "
                        + "Choose another folder with --out, or rename the file."
                );
            }
        }
    }

    public void Stage(RenderedResult result)
    {
        string subfolder = result.Run.Segment is { } segment ? SegmentSummary.Folder(segment) : "";
        string target = Directory.CreateDirectory(Path.Combine(staging, subfolder)).FullName;
        string[] names = [.. result.Files.Keys];
        Cores.For(names.Length, worthSpreading: true, file =>
        {
            using FileStream stream = File.Create(Path.Combine(target, names[file]));
            result.Files[names[file]].WriteTo(stream);
        });
        File.WriteAllBytes(Path.Combine(target, ResultFiles.Run), result.Run.ToBytes());
    }

    /// <summary>Gathers each table of the staged segments into one.</summary>
    /// <returns>The names of the files written.</returns>
    public async Task<IReadOnlyList<string>> StageFlatTablesAsync(
        string run,
        IReadOnlyList<string> segments,
        bool alsoCsv
    )
    {
        List<string> written = [];
        foreach (string table in ResultFiles.ModelTables)
        {
            string PathIn(string? segment) => Path.Combine(staging, SegmentSummary.Folder(segment!), table);

            Task<byte[]?> ReadAsync(string? segment) =>
                Task.FromResult(File.Exists(PathIn(segment)) ? File.ReadAllBytes(PathIn(segment)) : null);
            foreach (
                string name in segments.Any(segment => File.Exists(PathIn(segment)))
                    ? FlatTables.Names(table, alsoCsv)
                    : []
            )
            {
                using FileStream target = File.Create(Path.Combine(staging, name));
                await FlatTables.WriteAsync(target, name, run, segments, ReadAsync).ConfigureAwait(false);
                written.Add(name);
            }
        }

        return written;
    }

    public void Commit()
    {
        foreach (
            string entry in Directory
                .GetFileSystemEntries(staging)
                .Select(entry => Path.Combine(folder, Path.GetFileName(entry)))
        )
        {
            bool isSegments = Path.GetFileName(entry) == SegmentSummary.ParentFolder;
            bool inTheWay = isSegments ? Path.Exists(entry) && !HoldsSegments(folder) : Directory.Exists(entry);
            if (inTheWay)
            {
                throw new InputException(
                    $"{entry} is in the way, and is not part of an earlier result. Move it, or choose another folder."
                );
            }
        }

        Directory.Move(staging, Path.Combine(folder, Committed));
        FinishInterruptedMove(folder);
    }

    public void Dispose()
    {
        if (Directory.Exists(staging))
        {
            Directory.Delete(staging, recursive: true);
        }

        claim.Dispose();
        if (!existed && Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).Length == 0)
        {
            Directory.Delete(folder);
        }
    }

    private static FileStream Claim(string staging) =>
        new(
            staging + ClaimSuffix,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0,
            FileOptions.DeleteOnClose
        );

    private static void ClearAbandonedStaging(string folder)
    {
        foreach (string staging in Directory.GetDirectories(folder, StagingPrefix + "*"))
        {
            try
            {
                using FileStream free = Claim(staging);
                Directory.Delete(staging, recursive: true);
            }
            catch (IOException)
            {
                // Another run is still writing there.
            }
        }
    }

    private static bool HoldsSegments(string folder) =>
        File.Exists(Path.Combine(folder, ResultFiles.Segments)) && File.Exists(Path.Combine(folder, ResultFiles.Run));

    // Only what an earlier result is known to consist of, and whatever the new files replace.
    private static void RemoveEarlierResult(string folder)
    {
        string segments = Path.Combine(folder, SegmentSummary.ParentFolder);
        bool bySegments = HoldsSegments(folder);
        if (bySegments && Directory.Exists(segments))
        {
            Directory.Delete(segments, recursive: true);
        }

        IEnumerable<string> replaced = Directory
            .GetFiles(Path.Combine(folder, Committed))
            .Select(file => Path.GetFileName(file));

        // run.json goes last, since it says which the others are.
        foreach (string name in EarlierFiles(folder).Union(replaced).OrderBy(name => name == ResultFiles.Run))
        {
            File.Delete(Path.Combine(folder, name));
        }
    }

    private static IEnumerable<string> EarlierFiles(string folder)
    {
        string run = Path.Combine(folder, ResultFiles.Run);
        if (!File.Exists(run))
        {
            return [];
        }

        IReadOnlyList<string> ofFormat1 = HoldsSegments(folder) ? ResultFiles.OfSegmentedRun : ResultFiles.OfModel;
        return [.. (RunDocument.FilesIn(File.ReadAllBytes(run)) ?? ofFormat1).Intersect(ResultFiles.All)];
    }
}
