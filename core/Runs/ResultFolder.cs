using MarketDiscovery.Documents;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Runs;

/// <summary>
/// Replaces the result in a folder, all or nothing, and leaves the user's other files alone. Files are staged inside
/// the folder; one rename commits them; then they move into place. Whoever opens the folder next finishes an
/// interrupted move.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private const string StagingPrefix = ".staging-";
    private const string Committed = ".committed";
    private const string Moving = ".moving";
    private readonly string folder;
    private readonly string staging;
    private readonly bool existed;

    public ResultFolder(string folder)
    {
        this.folder = folder;
        staging = Path.Combine(folder, StagingPrefix + Guid.NewGuid().ToString("N"));
        existed = Directory.Exists(folder);
        try
        {
            FinishInterruptedMove(folder);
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

    public void Stage(RenderedResult result)
    {
        string subfolder = result.Run.Segment is { } segment ? SegmentSummary.Folder(segment) : "";
        string target = Directory.CreateDirectory(Path.Combine(staging, subfolder)).FullName;
        foreach ((string name, byte[] bytes) in result.Files)
        {
            File.WriteAllBytes(Path.Combine(target, name), bytes);
        }

        File.WriteAllBytes(Path.Combine(target, ResultFiles.Run), result.Run.ToBytes());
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

        if (!existed && Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).Length == 0)
        {
            Directory.Delete(folder);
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

        IEnumerable<string> earlier =
            bySegments ? ResultFiles.OfSegmentedRun
            : File.Exists(Path.Combine(folder, ResultFiles.Run)) ? ResultFiles.OfModel
            : [];
        foreach (
            string name in earlier.Union(
                Directory.GetFiles(Path.Combine(folder, Committed)).Select(file => Path.GetFileName(file))
            )
        )
        {
            File.Delete(Path.Combine(folder, name));
        }
    }
}
