using Azure.Identity;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Storage;

/// <summary>The app's blob containers.</summary>
internal sealed class Containers(BlobServiceClient account)
{
    public const string DropsName = "drops";

    public static IReadOnlyList<string> Names { get; } = [DropsName, "results", "runs", "work"];

    /// <summary>Users' data. The app only reads it.</summary>
    public BlobContainerClient Drops { get; } = account.GetBlobContainerClient(Names[0]);

    public BlobContainerClient Results { get; } = account.GetBlobContainerClient(Names[1]);

    /// <summary>A ticket for each run, by id.</summary>
    public BlobContainerClient Runs { get; } = account.GetBlobContainerClient(Names[2]);

    /// <summary>Observations and states between steps, which a lifecycle rule clears away.</summary>
    public BlobContainerClient Work { get; } = account.GetBlobContainerClient(Names[3]);

    public Task CreateAsync(CancellationToken cancellation) =>
        Task.WhenAll(
            Names.Select(name =>
                account.GetBlobContainerClient(name).CreateIfNotExistsAsync(cancellationToken: cancellation)
            )
        );
}

/// <summary>
/// Connects to the host's own storage account: by connection string locally, by managed identity in Azure.
/// </summary>
internal static class StorageAccount
{
    public const string Setting = "AzureWebJobsStorage";
    public const string BlobUriKey = "blobServiceUri";
    public const string ClientIdKey = "clientId";

    public static BlobServiceClient Connect(IConfiguration configuration)
    {
        IConfigurationSection section = configuration.GetSection(Setting);
        if (!string.IsNullOrEmpty(section.Value))
        {
            return new BlobServiceClient(section.Value);
        }

        string uri = section[BlobUriKey]
            ?? throw new InvalidOperationException(
                $"Set {Setting} to a connection string, or {Setting}__{BlobUriKey} for a managed identity."
            );
        ManagedIdentityId identity = section[ClientIdKey] is { } id
            ? ManagedIdentityId.FromUserAssignedClientId(id)
            : ManagedIdentityId.SystemAssigned;
        return new BlobServiceClient(new Uri(uri), new ManagedIdentityCredential(identity));
    }
}

/// <summary>
/// Makes the containers at start-up, so that a fresh Azurite needs no set-up. It keeps trying while storage is away.
/// </summary>
internal sealed class ContainerCreation(Containers containers, ILogger<ContainerCreation> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await containers.CreateAsync(stoppingToken);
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
