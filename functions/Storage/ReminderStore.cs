using System.Text.Json;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;

namespace MarketDiscovery.Functions.Storage;

/// <summary>A blob to look at again.</summary>
/// <param name="Name">Its path in the drops container.</param>
/// <param name="Since">When the app first heard of it.</param>
/// <param name="AwaitsMarker">Whether it is a part, whose folder should have a marker by then.</param>
internal sealed record Reminder(string Name, DateTimeOffset Since, bool AwaitsMarker = false);

/// <summary>Reminders are queue messages that stay hidden until they are due, so they outlast any one instance.</summary>
internal sealed class ReminderStore(QueueServiceClient queues, Containers containers)
{
    public static Reminder Parse(string message) => JsonSerializer.Deserialize<Reminder>(message, Blobs.Json)!;

    /// <summary>The host expects Base64, and a queue counts whole seconds.</summary>
    public Task AddAsync(Reminder reminder, TimeSpan wait) =>
        queues
            .GetQueueClient(Queues.Reminders)
            .SendMessageAsync(
                Convert.ToBase64String(JsonSerializer.SerializeToUtf8Bytes(reminder, Blobs.Json)),
                visibilityTimeout: TimeSpan.FromSeconds(Math.Ceiling(wait.TotalSeconds))
            );

    /// <summary>A folder may have thousands of parts, and gets one reminder at a time.</summary>
    public async Task AwaitMarkerAsync(string part, TimeSpan wait)
    {
        try
        {
            await Flag(part).WriteAsync(ReadOnlyMemory<byte>.Empty, Blobs.Unchanged(seen: null));
        }
        catch (RequestFailedException fault) when (fault.IsLostRace())
        {
            return;
        }

        await AddAsync(new Reminder(part, DateTimeOffset.UtcNow, AwaitsMarker: true), wait);
    }

    public Task EndWaitAsync(string part) => Flag(part).DeleteIfExistsAsync();

    private BlobClient Flag(string part) =>
        containers.Work.GetBlobClient($"awaited/{Blobs.NameFor(DropPaths.TableFolder(part))}");
}
