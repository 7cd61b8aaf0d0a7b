using System.Text.Json;
using Azure.Storage.Blobs;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>The ways in which the app hears of a new blob in Azure.</summary>
internal sealed class DropTriggers(DropStarter starter)
{
    public const string AnyDrop = Containers.DropsName + "/{name}";

    [Function(nameof(DropAnnounced))]
    public Task DropAnnounced(
        [BlobTrigger(AnyDrop, Source = BlobTriggerSource.EventGrid)] BlobClient blob,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) => starter.PatientlyAsync(blob.Name, () => starter.StartAsync(blob.Name, client), cancellation);

    /// <summary>
    /// A blob trigger hears nothing of renames, which is how many writers to a lake commit. So a lake's events come by
    /// a queue.
    /// </summary>
    [Function(nameof(LakeChanged))]
    public Task LakeChanged(
        [QueueTrigger(Queues.LakeEvents)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    )
    {
        var events = JsonElement.Parse(message);
        return starter.PatientlyAsync("in a lake's event", () => starter.AnswerAsync(events, client), cancellation);
    }

    /// <summary>
    /// The host leaves a message here when it gives up on a blob. The fault was storage's, so the drop still gets its
    /// run.
    /// </summary>
    [Function(nameof(DropPoisoned))]
    public Task DropPoisoned(
        [QueueTrigger(Queues.Poison)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) =>
        JsonSerializer.Deserialize<PoisonMessage>(message)
            is { ContainerName: Containers.DropsName, BlobName: { } name }
            ? starter.PatientlyAsync(name, () => starter.StartAsync(name, client), cancellation)
            : Task.CompletedTask;

    private sealed record PoisonMessage(string? ContainerName, string? BlobName);
}
