using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Orchestration;

namespace MarketDiscovery.Functions.Storage;

/// <summary>
/// Keeps the tickets. A lease on one is the lock under which its run starts and ends: the Durable Task engine alone
/// lets two starts at once both succeed.
/// </summary>
internal sealed class TicketStore(Containers containers)
{
    private static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(15);

    public async Task<Ticket?> FindAsync(string id)
    {
        // The id comes from a caller and goes into a blob's name.
        bool isRunId = id.Length == 2 * Ticket.IdBytes && id.All(char.IsAsciiHexDigitLower);
        BlobDownloadResult? stored = isRunId ? await Blob(id).ReadIfThereAsync() : null;
        return stored?.As<Ticket>();
    }

    public Task<Ticket> ReadAsync(string id) => Blob(id).ReadJsonAsync<Ticket>();

    public async Task AddIfNewAsync(Ticket ticket)
    {
        try
        {
            await Blob(ticket.Run.Id).WriteJsonAsync(ticket, Blobs.Unchanged(seen: null));
        }
        catch (RequestFailedException fault) when (fault.IsLostRace())
        {
            // The ticket that is there asks for the same.
        }
    }

    public Task RemoveAsync(string id) => Blob(id).DeleteIfExistsAsync();

    /// <summary>Does the work under the lock. It is given the stored ticket, and a way to replace it.</summary>
    public async Task<T> WhileLockedAsync<T>(string id, Func<Ticket, Func<Ticket, Task>, Task<T>> work)
    {
        BlobLeaseClient lease = Blob(id).GetBlobLeaseClient();
        await AcquireAsync(lease);
        try
        {
            return await work(await ReadAsync(id), ticket =>
                Blob(id).WriteJsonAsync(ticket, new BlobRequestConditions { LeaseId = lease.LeaseId })
            );
        }
        finally
        {
            await ((Task)lease.ReleaseAsync()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // A holder that has died lets go when its lease runs out, so twice that is long enough to wait.
    private static async Task AcquireAsync(BlobLeaseClient lease)
    {
        for (
            DateTimeOffset giveUp = DateTimeOffset.UtcNow + (2 * LeaseTime);
            ;
            await Task.Delay(Random.Shared.Next(30, 200))
        )
        {
            try
            {
                await lease.AcquireAsync(LeaseTime);
                return;
            }
            catch (RequestFailedException fault) when (fault.IsLostRace() && DateTimeOffset.UtcNow < giveUp) { }
        }
    }

    private BlobClient Blob(string id) => containers.Runs.GetBlobClient($"{id}.json");
}
