using System.Globalization;
using System.Text.RegularExpressions;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>
/// Finds a Delta table's live files: from its newest whole checkpoint, and then each later commit in turn.
/// </summary>
internal sealed partial class DeltaLog(string name, IReadOnlyDictionary<string, InputFile> files)
{
    public const string Folder = "_delta_log/";
    private const string Mend = "Write a copy of the table without that feature, or export it to Parquet.";

    // These change nothing about which rows are live, or are refused where they are in use.
    private static readonly string[] Harmless =
    [
        "timestampNtz",
        "vacuumProtocolCheck",
        "typeWidening",
        "typeWidening-preview",
        "variantType",
        "variantType-preview",
        "deletionVectors",
        "columnMapping",
    ];

    private readonly DeltaState state = new();
    private readonly List<string> consulted = [];

    public Input Table()
    {
        Entry[] entries =
        [
            .. files.Keys.Select(path => EntryName().Match(path)).Where(match => match.Success).Select(Entry.Of),
        ];
        if (entries.Any(entry => entry.IsV2))
        {
            throw Unsupported("V2 checkpoints");
        }

        long next = ReadCheckpoint(entries) + 1;
        foreach (Entry commit in entries.Where(entry => entry.Parts == 0 && entry.Version >= next).ToList())
        {
            if (commit.Version != next)
            {
                throw new InputException(
                    $"{name} is a Delta table whose log lacks version {next}. Copy the whole of _delta_log with it."
                );
            }

            state.ReadCommit(Consult(commit));
            next++;
        }

        RequireReadable();
        return new Input(name, [.. state.Live.Select(file => PartOf(file.Key, file.Value))]) { Consulted = consulted };
    }

    private InputFile Consult(Entry entry)
    {
        consulted.Add(files[entry.Path].Name);
        return files[entry.Path];
    }

    /// <returns>Its version, or -1 without one.</returns>
    private long ReadCheckpoint(Entry[] entries)
    {
        Entry[] parts =
        [
            .. entries
                .Where(entry => entry.Parts > 0)
                .GroupBy(entry => (entry.Version, entry.Parts))
                .LastOrDefault(group => group.Count() == group.Key.Parts)
                ?.AsEnumerable()
                ?? [],
        ];
        foreach (Entry part in parts)
        {
            state.ReadCheckpoint(Consult(part));
        }

        return parts.Length > 0 ? parts[0].Version : -1;
    }

    private void RequireReadable()
    {
        const int NewestReader = 3;
        string? feature = state switch
        {
            { ReaderVersion: > NewestReader } => $"reader version {state.ReaderVersion}",
            { ColumnMapping: not (null or "none") } => "column mapping",
            _ when state.Live.Values.Any(file => file.HasDeletionVector) => "deletion vectors",
            _ when state.ReaderFeatures.Contains("v2Checkpoint") => "V2 checkpoints",
            _ => state
                .ReaderFeatures.Except(Harmless)
                .Select(unknown => $"the reader feature {Wording.Quote(unknown)}")
                .FirstOrDefault(),
        };
        if (feature is not null)
        {
            throw Unsupported(feature);
        }
    }

    private InputException Unsupported(string feature) =>
        new($"{name} is a Delta table with {feature}, which this release cannot read. {Mend}");

    private InputFile PartOf(string path, DeltaFile live) =>
        files.TryGetValue(path, out InputFile? file)
            ? file with
            {
                Partitions = live.Partitions,
            }
            : throw new InputException(
                $"{name} is a Delta table whose file {Wording.Quote(path)} is not in its folder. "
                    + "Copy the whole table, or make a deep clone of a shallow one."
            );

    [GeneratedRegex(
        """
            ^_delta_log/(?<version>[0-9]{20})\.
            (?: json
              | (?<checkpoint>checkpoint)\.
                (?: (?:[0-9]{10}\.0*(?<parts>[0-9]{1,6})\.)?parquet | (?<uuid>[0-9a-f-]{36})\.(?:json|parquet) ) )$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex EntryName();

    /// <summary>A file of the log. A commit has 0 parts.</summary>
    private sealed record Entry(string Path, long Version, int Parts, bool IsV2)
    {
        public static Entry Of(Match name)
        {
            static long Number(Group digits) =>
                long.TryParse(digits.Value, CultureInfo.InvariantCulture, out long value) ? value : 1;

            int parts = name.Groups["checkpoint"].Success ? (int)Number(name.Groups["parts"]) : 0;
            return new Entry(name.Value, Number(name.Groups["version"]), parts, name.Groups["uuid"].Success);
        }
    }
}
