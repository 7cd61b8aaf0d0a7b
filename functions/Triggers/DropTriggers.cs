using System.Text.Json;
using Azure.Storage.Blobs;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>The ways in which the app hears of a new blob in Azure.</summary>
internal sealed class DropTriggers(Arrivals arrivals, ILogger<DropTriggers> logger)
{
    public const string AnyDrop = Containers.DropsName + "/{name}";

    [Function(nameof(DropAnnounced))]
    public Task DropAnnounced(
        [BlobTrigger(AnyDrop, Source = BlobTriggerSource.EventGrid)] BlobClient blob,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) => arrivals.PatientlyAsync(blob.Name, () => arrivals.AnswerAsync(blob.Name, client), cancellation);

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
        return arrivals.PatientlyAsync("in a lake's event", () => arrivals.AnswerAsync(events, client), cancellation);
    }

    [Function(nameof(ReminderDue))]
    public Task ReminderDue(
        [QueueTrigger(Queues.Reminders)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    )
    {
        Reminder reminder = ReminderStore.Parse(message);
        return arrivals.PatientlyAsync(reminder.Name, () => arrivals.AnswerAsync(reminder, client), cancellation);
    }

    [Function(nameof(LakeEventPoisoned))]
    public Task LakeEventPoisoned(
        [QueueTrigger(Queues.LakeEvents + Queues.GivenUp)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) => OnceMoreAsync(Queues.LakeEvents, () => LakeChanged(message, client, cancellation));

    [Function(nameof(ReminderPoisoned))]
    public Task ReminderPoisoned(
        [QueueTrigger(Queues.Reminders + Queues.GivenUp)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) => OnceMoreAsync(Queues.Reminders, () => ReminderDue(message, client, cancellation));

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
            ? OnceMoreAsync("the blob trigger", () =>
                arrivals.PatientlyAsync(name, () => arrivals.AnswerAsync(name, client), cancellation)
            )
            : Task.CompletedTask;

    /// <summary>An alert looks for the line that this logs. A message that is no JSON names no drop, and ends here.</summary>
    private async Task OnceMoreAsync(string origin, Func<Task> answer)
    {
        logger.MessageGivenUp(origin);
        try
        {
            await answer();
        }
        catch (JsonException fault)
        {
            logger.MessageUnreadable(origin, Faults.Brief(fault));
        }
    }

    private sealed record PoisonMessage(string? ContainerName, string? BlobName);
}
