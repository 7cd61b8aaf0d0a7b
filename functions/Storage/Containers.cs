using Azure.Storage.Blobs;

namespace MarketDiscovery.Functions.Storage;

/// <summary>The app's blob containers. Users' two may be in an account of their own, the lake.</summary>
internal sealed class Containers(BlobServiceClient account, BlobServiceClient? lake = null)
{
    public const string DropsName = "drops";

    public static IReadOnlyList<string> Names { get; } = [DropsName, "results", "runs", "work", "dead-letters"];

    /// <summary>Users' data. The app only reads it.</summary>
    public BlobContainerClient Drops { get; } = (lake ?? account).GetBlobContainerClient(Names[0]);

    public BlobContainerClient Results { get; } = (lake ?? account).GetBlobContainerClient(Names[1]);

    /// <summary>A ticket for each run, by id, and the index that lists them.</summary>
    public BlobContainerClient Runs { get; } = account.GetBlobContainerClient(Names[2]);

    /// <summary>Observations and states between steps, which a lifecycle rule clears away.</summary>
    public BlobContainerClient Work { get; } = account.GetBlobContainerClient(Names[3]);

    /// <summary>Where Event Grid leaves the events that it could not deliver.</summary>
    public BlobContainerClient DeadLetters { get; } = account.GetBlobContainerClient(Names[4]);

    /// <summary>It asks first, since the app's role in a lake lets it use a container and not make one.</summary>
    public async Task CreateAsync(CancellationToken cancellation)
    {
        foreach (BlobContainerClient container in new[] { DeadLetters, Drops, Results, Runs, Work })
        {
            if (!await container.ExistsAsync(cancellation))
            {
                await container.CreateIfNotExistsAsync(cancellationToken: cancellation);
            }
        }
    }
}
