using System.Text.Json.Serialization;

namespace MarketDiscovery.Functions.Storage;

/// <summary>One version of a blob.</summary>
internal sealed record DropFile(string Name, string ETag);

/// <summary>A drop as it stood at one moment: a file, or the parts of a folder.</summary>
internal sealed record Drop(string Source, IReadOnlyList<DropFile> Files, DateTimeOffset DroppedAt, long Bytes)
{
    /// <summary>The further tables that its options name, as they stood. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Drop>? Beside { get; init; }

    /// <summary>That moment, taken before the files were listed.</summary>
    [JsonIgnore]
    public DateTimeOffset SeenAt { get; init; } = DateTimeOffset.UtcNow;

    public bool IsFolder() => Files is not [var only] || only.Name != Source;
}
