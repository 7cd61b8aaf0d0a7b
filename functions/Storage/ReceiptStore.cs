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
    private const string NameKey = "name";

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
            var named = new BlobUploadOptions
            {
                Metadata = new Dictionary<string, string> { [NameKey] = Uri.EscapeDataString(name) },
            };
            await receipt.UploadAsync(BinaryData.Empty, named);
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

    /// <summary>Polling hears of no deletion, so a receipt that has outlived its blob stands for one.</summary>
    public async Task AnswerDeletionsAsync(Func<string, Task> answer)
    {
        List<BlobItem> receipts = await containers
            .Work.GetBlobsAsync(new GetBlobsOptions { Prefix = Prefix, Traits = BlobTraits.Metadata })
            .Where(receipt => receipt.Metadata?.ContainsKey(NameKey) == true)
            .ToListAsync();
        HashSet<string> present = await containers.Drops.GetBlobsAsync().Select(blob => blob.Name).ToHashSetAsync();
        foreach (BlobItem receipt in receipts)
        {
            string name = Uri.UnescapeDataString(receipt.Metadata[NameKey]);
            if (!present.Contains(name))
            {
                await answer(name);
                await containers.Work.DeleteBlobIfExistsAsync(receipt.Name);
            }
        }
    }

    private static string ReceiptName(string name, ETag version) =>
        Prefix + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{version.Bare()} {name}")));
}
