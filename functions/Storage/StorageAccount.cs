using Azure.Identity;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using Microsoft.Extensions.Configuration;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Connects to the host's storage account and to a lake: by connection string locally, by managed identity in Azure.
/// </summary>
internal static class StorageAccount
{
    public const string Setting = "AzureWebJobsStorage";
    public const string LakeSetting = "Lake";
    public const string BlobUriKey = "blobServiceUri";
    public const string QueueUriKey = "queueServiceUri";
    public const string ClientIdKey = "clientId";

    public static Containers Containers(IConfiguration configuration) =>
        new(Blobs(configuration, Setting) ?? throw Unset(BlobUriKey), Blobs(configuration, LakeSetting));

    public static QueueServiceClient Queues(IConfiguration configuration) =>
        configuration[Setting] is { Length: > 0 } connection
            ? new QueueServiceClient(connection)
            : new QueueServiceClient(
                new Uri(configuration[$"{Setting}:{QueueUriKey}"] ?? throw Unset(QueueUriKey)),
                Identity(configuration)
            );

    /// <summary>The app has one identity for all that it reaches.</summary>
    public static ManagedIdentityCredential Identity(IConfiguration configuration) =>
        new(
            configuration[$"{Setting}:{ClientIdKey}"] is { } id
                ? ManagedIdentityId.FromUserAssignedClientId(id)
                : ManagedIdentityId.SystemAssigned
        );

    private static BlobServiceClient? Blobs(IConfiguration configuration, string setting) =>
        (configuration[setting], configuration[$"{setting}:{BlobUriKey}"]) switch
        {
            ({ Length: > 0 } connection, _) => new BlobServiceClient(connection),
            (_, { Length: > 0 } uri) => new BlobServiceClient(new Uri(uri), Identity(configuration)),
            _ => null,
        };

    private static InvalidOperationException Unset(string key) =>
        new($"Set {Setting} to a connection string, or {Setting}__{key} for a managed identity.");
}
