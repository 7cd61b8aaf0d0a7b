using System.Text.Json;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>
/// Databricks leaves replaced and unfinished parts in a folder, and lists those that count in its _committed_ files.
/// </summary>
internal sealed class DatabricksCommits
{
    private readonly HashSet<string> foldersWithCommits = [];
    private readonly HashSet<string> added = [];
    private readonly HashSet<string> removed = [];
    private readonly List<string> started = [];

    public DatabricksCommits(IReadOnlyDictionary<string, InputFile> files)
    {
        const string Started = "_started_";
        foreach ((string path, InputFile file) in files)
        {
            string name = Path.GetFileName(path);
            if (name.StartsWith("_committed_", StringComparison.Ordinal) && Take(DatasetFiles.FolderOf(path), file))
            {
                Markers.Add(path);
            }
            else if (name.StartsWith(Started, StringComparison.Ordinal))
            {
                started.Add($"-tid-{name[Started.Length..]}-");
                Markers.Add(path);
            }
        }
    }

    public List<string> Markers { get; } = [];

    public bool Counts(string path) =>
        foldersWithCommits.Contains(DatasetFiles.FolderOf(path))
            ? added.Contains(path) && !removed.Contains(path)
            : !started.Any(write => path.Contains(write, StringComparison.Ordinal));

    private bool Take(string folder, InputFile file)
    {
        using Stream stream = file.Open();
        if (stream.ReadByte() < 0)
        {
            return false;
        }

        try
        {
            stream.Position = 0;
            using var commit = JsonDocument.Parse(stream);
            IEnumerable<string> Listed(string list) =>
                commit.RootElement.TryGetProperty(list, out JsonElement names)
                    ? names.EnumerateArray().Select(name => folder + name.GetString())
                    : [];

            added.UnionWith(Listed("added"));
            removed.UnionWith(Listed("removed"));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw new InputException(
                $"{file.Name} should list the parts that count, and cannot be read. Write the table again.",
                fault
            );
        }

        // What a vacuum leaves lists only removals, and says nothing of the other parts.
        if (!Path.GetFileName(file.Name).StartsWith("_committed_vacuum", StringComparison.Ordinal))
        {
            foldersWithCommits.Add(folder);
        }

        return true;
    }
}
