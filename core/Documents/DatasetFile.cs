using System.Text.Json;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Documents;

/// <summary>
/// What ingestion hands to the later steps of a pipeline run: its notes as JSON, then the observations if there are
/// any.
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

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public static Dataset Read(Stream bytes)
    {
        using var reader = new BinaryReader(bytes);
        ReadingNotes notes = JsonSerializer
            .Deserialize(reader.ReadString(), StoredJson.Generated.NotesDocument)!
            .ToNotes();
        return new Dataset(notes.Error is null ? ObservationsFile.Read(bytes) : null, notes);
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
    public static NotesDocument Of(ReadingNotes notes) =>
        new(
            notes.Segment,
            notes.Layout,
            notes.RowsRead,
            notes.RowsDropped,
            [.. notes.Skipped.Select(SkippedEntry.Of)],
            notes.Warnings,
            notes.Error
        );

    public ReadingNotes ToNotes() =>
        new(Segment, Layout, RowsRead, RowsDropped, [.. Skipped.Select(rows => rows.ToSkippedRows())], Warnings, Error);
}
