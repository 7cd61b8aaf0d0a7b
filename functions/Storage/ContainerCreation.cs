using Azure.Storage.Queues;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Makes the queues and the containers at start-up, so that a fresh Azurite needs no set-up. It keeps trying while
/// storage is away.
/// </summary>
internal sealed class ContainerCreation(
    Containers containers,
    QueueServiceClient queues,
    RunIndex index,
    ILogger<ContainerCreation> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                // The host warns every two seconds of a queue that is not there.
                await Task.WhenAll(
                    Queues.Names.Select(name =>
                        queues.GetQueueClient(name).CreateIfNotExistsAsync(cancellationToken: stoppingToken)
                    )
                );
                await containers.CreateAsync(stoppingToken);
                await index.AddUnlistedOnceAsync();
                return;
            }
            catch (Exception fault) when (fault is not OperationCanceledException)
            {
                logger.ContainersNotMade(Faults.Brief(fault));
                await Task.Delay(TimeSpan.FromSeconds(10), stoppingToken);
            }
        }
    }
}
