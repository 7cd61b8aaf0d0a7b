using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using Azure.Storage.Blobs;
using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>
/// A blob lands, and a run starts. Flex Consumption has only the Event Grid source and Azurite only polling, so there
/// is a function for each over one handler, and an app setting disables the other.
/// </summary>
internal sealed class DropTriggers(
    DropStore drops,
    ReceiptStore receipts,
    TicketStore tickets,
    RunStarter starter,
    RunEnder ender,
    ILogger<DropTriggers> logger
)
{
    private const string AnyDrop = Containers.DropsName + "/{name}";

    [Function(nameof(DropAnnounced))]
    public Task DropAnnounced(
        [BlobTrigger(AnyDrop, Source = BlobTriggerSource.EventGrid)] BlobClient blob,
        [DurableClient] DurableTaskClient client
    ) => StartAsync(blob.Name, client);

    [Function(nameof(DropPolled))]
    public Task DropPolled(
        [BlobTrigger(AnyDrop, Source = BlobTriggerSource.LogsAndContainerScan)] BlobClient blob,
        [DurableClient] DurableTaskClient client
    ) => StartOnceAsync(blob.Name, client);

    /// <summary>
    /// Polling passes over a blob whose time is before that of the newest one it has seen, and Azurite gives a blob the
    /// time at which its upload began. So an upload that a later one overtakes would never be answered.
    /// </summary>
    [Function(nameof(DropsSwept))]
    [SuppressMessage(
        "Style",
        "IDE0060",
        Justification = "The trigger needs a parameter, and the host takes its name for the binding's."
    )]
    public async Task DropsSwept(
        [TimerTrigger("*/10 * * * * *", UseMonitor = false)] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    )
    {
        foreach (string name in await receipts.UnansweredAsync())
        {
            try
            {
                await StartOnceAsync(name, client);
            }
            catch (Exception fault) when (fault is not OperationCanceledException)
            {
                logger.BlobNotAnswered(Wording.Printable(name), Faults.Brief(fault));
            }
        }
    }

    /// <summary>
    /// The host gives up on a blob after five tries and leaves a message here. Without this, the drop would go
    /// unanswered.
    /// </summary>
    [Function(nameof(DropPoisoned))]
    public async Task DropPoisoned(
        [QueueTrigger("webjobs-blobtrigger-poison")] string message,
        [DurableClient] DurableTaskClient client
    )
    {
        PoisonMessage? poison = JsonSerializer.Deserialize<PoisonMessage>(message);
        if (
            poison is not { ContainerName: Containers.DropsName, BlobName: { } name }
            || await TicketAsync(name) is not { } request
        )
        {
            return;
        }

        await tickets.AddIfNewAsync(request);
        Ticket ticket = await tickets.ReadAsync(request.Run.Id);
        if (await client.GetInstanceAsync(ticket.Run.InstanceId()) is null)
        {
            await ender.FailAsync(
                ticket,
                "The drop's event went to the poison queue: five tries to start a run failed. "
                    + "The app's log has the cause. Start the run again with POST /api/runs."
            );
        }
    }

    private Task StartOnceAsync(string name, DurableTaskClient client) =>
        receipts.AnswerOnceAsync(name, () => StartAsync(name, client));

    private async Task StartAsync(string name, DurableTaskClient client)
    {
        if (await TicketAsync(name) is { } ticket)
        {
            await starter.StartAsync(client, ticket, again: false);
        }
    }

    /// <summary>
    /// The run that a blob asks for, if any. Events come late and in any order, so it is for the blob as it stands now.
    /// </summary>
    private async Task<Ticket?> TicketAsync(string name)
    {
        (string? source, string reason) = DropPaths.Completed(name);
        if (source == name && await drops.IsBesideMarkerAsync(name))
        {
            source = null;
            reason = $"it is a part of a folder with {DropPaths.SuccessMarker}";
        }

        Drop? drop = source is null ? null : await drops.FindAsync(source);
        if (drop is null || (source == name && (drop.IsFolder() || drop.Bytes == 0)))
        {
            logger.BlobIgnored(Wording.Printable(name), source is null ? reason : "it is empty or gone");
            return null;
        }

        try
        {
            return Ticket.For(drop, await drops.OptionsAsync(drop));
        }
        catch (InputException badOptions)
        {
            var ticket = Ticket.For(drop, options: null);
            await tickets.AddIfNewAsync(ticket);
            await ender.FailAsync(ticket, badOptions.Message);
            return null;
        }
    }

    private sealed record PoisonMessage(string? ContainerName, string? BlobName);
}
