using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketDiscovery.Formats.Parquet;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>What the log says of a live file.</summary>
internal sealed record DeltaFile(IReadOnlyList<(string Column, string Value)> Partitions, bool HasDeletionVector);

/// <summary>A Delta table as the actions that have been read so far leave it.</summary>
internal sealed class DeltaState
{
    private const string MappingKey = "delta.columnMapping.mode";

    /// <summary>By path within the table.</summary>
    public SortedDictionary<string, DeltaFile> Live { get; } = new(StringComparer.Ordinal);

    public int ReaderVersion { get; private set; } = 1;

    public IReadOnlyList<string> ReaderFeatures { get; private set; } = [];

    public string? ColumnMapping { get; private set; }

    public void ReadCommit(InputFile commit)
    {
        using var reader = new StreamReader(commit.Open());
        List<JsonNode> adds = [];
        try
        {
            while (reader.ReadLine() is { } line)
            {
                JsonNode? action = string.IsNullOrWhiteSpace(line) ? null : JsonNode.Parse(line);
                adds.AddRange(action?["add"] is { } add ? [add] : []);
                Take(action);
            }

            // A commit may add a file that it also removes, with another deletion vector, and in either order.
            foreach (JsonNode add in adds)
            {
                (string Column, string Value)[] partitions =
                [
                    .. (add["partitionValues"]?.AsObject() ?? []).Select(pair => (pair.Key, (string?)pair.Value ?? "")),
                ];
                Live[Uri.UnescapeDataString((string?)add["path"] ?? "")] = new DeltaFile(
                    partitions,
                    add["deletionVector"] is not null
                );
            }
        }
        catch (Exception fault)
            when (fault is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(
                $"{commit.Name} is damaged or cut off, so the table's live files are unknown. Copy the table again.",
                fault
            );
        }
    }

    public void ReadCheckpoint(InputFile checkpoint)
    {
        using var table = new Table(new Input(checkpoint.Name, [checkpoint]), file => new ParquetPart(file));
        Column Field(string path, CellKind kind = CellKind.Value) =>
            table.ColumnNames.ToList().IndexOf(path) is >= 0 and var index
                ? table.Select(index, table.NewVocabulary(), kind)
                : new Column(path, table.NewVocabulary(), kind);

        Column path = Field("add.path");
        Column vector = Field("add.deletionVector.storageType");
        Column partitionKeys = Field("add.partitionValues.key", CellKind.Slots);
        Column partitionValues = Field("add.partitionValues.value", CellKind.Slots);
        Column version = Field("protocol.minReaderVersion");
        Column features = Field("protocol.readerFeatures", CellKind.List);
        Column settingKeys = Field("metaData.configuration.key", CellKind.Slots);
        Column settingValues = Field("metaData.configuration.value", CellKind.Slots);
        while (table.Read())
        {
            if (path.Code != Vocabulary.Missing)
            {
                Live[Uri.UnescapeDataString(path.Text)] = new DeltaFile(
                    [.. Map(partitionKeys, partitionValues)],
                    vector.Code != Vocabulary.Missing
                );
            }

            if (int.TryParse(version.Text, CultureInfo.InvariantCulture, out int reader))
            {
                ReaderVersion = reader;
                ReaderFeatures = [.. Texts(features)];
            }

            ColumnMapping ??= Map(settingKeys, settingValues)
                .FirstOrDefault(setting => setting.Key == MappingKey)
                .Value;
        }
    }

    private static IEnumerable<string> Texts(Column list) => list.Items.ToArray().Select(list.Vocabulary.Text);

    private static IEnumerable<(string Key, string Value)> Map(Column keys, Column values) =>
        Texts(keys).Zip(Texts(values)).Where(pair => pair.First.Length > 0);

    private void Take(JsonNode? action)
    {
        if ((string?)action?["remove"]?["path"] is { } removed)
        {
            Live.Remove(Uri.UnescapeDataString(removed));
        }

        if (action?["protocol"] is { } protocol)
        {
            ReaderVersion = (int?)protocol["minReaderVersion"] ?? 1;
            ReaderFeatures =
            [
                .. (protocol["readerFeatures"]?.AsArray() ?? []).Select(feature => (string?)feature ?? ""),
            ];
        }

        if (action?["metaData"] is { } metadata)
        {
            ColumnMapping = (string?)metadata["configuration"]?[MappingKey];
        }
    }
}
