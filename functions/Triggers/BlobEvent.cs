using System.Text.Json;
using MarketDiscovery.Functions.Storage;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>What one of Event Grid's events says of a path in the drops container.</summary>
/// <param name="Name">The path.</param>
/// <param name="IsNewFolder">Whether a folder has come to stand there, whose blobs raise no events of their own.</param>
/// <param name="WasEmpty">Whether it is of an empty file. A writer to a lake may raise no other.</param>
internal sealed record BlobEvent(string Name, bool IsNewFolder = false, bool WasEmpty = false)
{
    private const string SubjectStart = $"/blobServices/default/containers/{Containers.DropsName}/blobs/";
    private const string InUrl = $"/{Containers.DropsName}/";

    /// <param name="events">One event, or a list of them.</param>
    public static IEnumerable<BlobEvent> AllIn(JsonElement events) =>
        events.ValueKind == JsonValueKind.Array ? events.EnumerateArray().SelectMany(Of) : Of(events);

    /// <summary>The subject of a rename is its destination, and its source has been deleted.</summary>
    private static IEnumerable<BlobEvent> Of(JsonElement heard)
    {
        JsonElement data = Member(heard, "data");
        string subject = Member(heard, "subject").ToString();
        if (subject.StartsWith(SubjectStart, StringComparison.Ordinal))
        {
            yield return new BlobEvent(
                subject[SubjectStart.Length..],
                IsNewFolder: Member(heard, "eventType").ToString() == "Microsoft.Storage.DirectoryRenamed",
                WasEmpty: Member(data, "contentLength").ToString() == "0"
            );
        }

        if (
            Uri.TryCreate(Member(data, "sourceUrl").ToString(), UriKind.Absolute, out Uri? source)
            && source.LocalPath.StartsWith(InUrl, StringComparison.Ordinal)
        )
        {
            yield return new BlobEvent(source.LocalPath[InUrl.Length..]);
        }
    }

    private static JsonElement Member(JsonElement whole, string name) =>
        whole.ValueKind == JsonValueKind.Object && whole.TryGetProperty(name, out JsonElement value) ? value : default;
}
