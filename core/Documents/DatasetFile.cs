using System.Text.Json;
using System.Text.Json.Serialization;
using MarketDiscovery.Reading.Rows;

namespace MarketDiscovery.Documents;

/// <summary>
/// What ingestion hands to the later steps of a pipeline run: its notes as JSON, then its observations or its shelf, then any briefing.
/// </summary>
internal static class DatasetFile
{
    public static ReadOnlyMemory<byte> Write(Dataset dataset)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(JsonSerializer.Serialize(NotesDocument.Of(dataset.Notes), StoredJson.Generated.NotesDocument));
        if (dataset.Observations is { } data)
        {
            ObservationsFile.Write(data, bytes);
        }

        if (dataset.Panel is { } panel)
        {
            PanelFile.Write(panel, writer);
        }

        if (!dataset.Briefing.IsEmpty)
        {
            writer.Write(
                JsonSerializer.Serialize(BriefingEntry.Of(dataset.Briefing), StoredJson.Generated.BriefingEntry)
            );
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public static Dataset Read(Stream bytes)
    {
        using var reader = new BinaryReader(bytes);
        ReadingNotes notes = JsonSerializer
            .Deserialize(reader.ReadString(), StoredJson.Generated.NotesDocument)!
            .ToNotes();
        Dataset dataset = notes.Error is null ? ReadData(reader, notes) : new Dataset(null, notes);
        return bytes.Position < bytes.Length
            ? dataset with
            {
                Briefing = JsonSerializer
                    .Deserialize(reader.ReadString(), StoredJson.Generated.BriefingEntry)!
                    .ToBriefing(),
            }
            : dataset;
    }

    private static Dataset ReadData(BinaryReader reader, ReadingNotes notes)
    {
        // Format 1 kept sales as observations, and such a run goes on as it began.
        int version = reader.ReadInt32();
        return version switch
        {
            ObservationsFile.Plain or ObservationsFile.Priced => new Dataset(
                ObservationsFile.Read(reader.BaseStream, version),
                notes
            ),
            PanelFile.OneShelf => PanelFile.ReadOneShelf(reader, notes),
            PanelFile.Stores => new Dataset(null, notes, PanelFile.ReadStores(reader)),
            PanelFile.ShopFloor => new Dataset(null, notes, PanelFile.Read(reader)),
            _ => throw new InvalidDataException(
                $"The stored data has format {version}, which this release does not read."
            ),
        };
    }
}

internal sealed record NotesDocument(
    string? Segment,
    string Layout,
    long RowsRead,
    long RowsDropped,
    IReadOnlyList<SkippedEntry> Skipped,
    IReadOnlyList<string> Warnings,
    string? Error
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public BooksEntry? Books { get; init; }

    public static NotesDocument Of(ReadingNotes notes) =>
        new(
            notes.Segment,
            notes.Layout,
            notes.RowsRead,
            notes.RowsDropped,
            [.. notes.Skipped.Select(SkippedEntry.Of)],
            notes.Warnings,
            notes.Error
        )
        {
            Books = BooksEntry.Of(notes.Books),
        };

    public ReadingNotes ToNotes() =>
        new(Segment, Layout, RowsRead, RowsDropped, [.. Skipped.Select(rows => rows.ToSkippedRows())], Warnings, Error)
        {
            Books = Books?.ToBooks(),
        };
}
