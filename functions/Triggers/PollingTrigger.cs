using Azure.Storage.Blobs;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>
/// Azurite has only polling. Flex Consumption shows a polling trigger as in error even when disabled, so a publish
/// leaves this file out.
/// </summary>
internal sealed class PollingTrigger(Arrivals arrivals, ReceiptStore receipts)
{
    [Function(nameof(DropPolled))]
    public Task DropPolled(
        [BlobTrigger(DropTriggers.AnyDrop, Source = BlobTriggerSource.LogsAndContainerScan)] BlobClient blob,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation
    ) =>
        arrivals.PatientlyAsync(
            blob.Name,
            () => receipts.AnswerOnceAsync(blob.Name, () => arrivals.AnswerAsync(blob.Name, client)),
            cancellation
        );
}
