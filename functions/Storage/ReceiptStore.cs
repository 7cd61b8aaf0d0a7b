using System.Security.Cryptography;
using System.Text;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Remembers which versions of the blobs in the drops container have been answered, so that a sweep finds those that
/// have not.
/// </summary>
internal sealed class ReceiptStore(Containers containers)
{
    private const string Prefix = "receipts/";

    // Older blobs are left alone, so that clearing the working files away starts nothing.
    private static readonly TimeSpan Horizon = TimeSpan.FromDays(1);

    /// <summary>
    /// The receipt is for the version that stood before the answer, so one that lands meanwhile is still owed its own.
    /// </summary>
    public async Task AnswerOnceAsync(string name, Func<Task> answer)
    {
        if (await containers.Drops.GetBlobClient(name).PropertiesIfThereAsync() is not { } blob)
        {
            return;
        }

        BlobClient receipt = containers.Work.GetBlobClient(ReceiptName(name, blob.ETag));
        if (await receipt.PropertiesIfThereAsync() is null)
        {
            await answer();
            await receipt.WriteAsync(ReadOnlyMemory<byte>.Empty);
        }
    }

    public async Task<List<string>> UnansweredAsync()
    {
        HashSet<string> receipts = await containers
            .Work.GetBlobsAsync(new GetBlobsOptions { Prefix = Prefix })
            .Select(receipt => receipt.Name)
            .ToHashSetAsync();
        DateTimeOffset oldest = DateTimeOffset.UtcNow - Horizon;
        return await containers
            .Drops.GetBlobsAsync()
            .Where(blob =>
                blob.Properties.LastModified > oldest
                && !receipts.Contains(ReceiptName(blob.Name, blob.Properties.ETag!.Value))
            )
            .Select(blob => blob.Name)
            .ToListAsync();
    }

    private static string ReceiptName(string name, ETag version) =>
        Prefix + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{version.Bare()} {name}")));
}
