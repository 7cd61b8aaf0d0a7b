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

/// <summary>What a run was asked to do. The options are null if its options.json could not be read.</summary>
internal sealed record Ticket(
    int FormatVersion,
    RunRef Run,
    Drop Drop,
    FitOptions? Options,
    DateTimeOffset RequestedAt,
    DateTimeOffset AttemptedAt
)
{
    public const int IdBytes = 16;

    /// <summary>Whether everyone who asked for the run wanted it kept out of latest. It is no part of the id.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool KeepsOutOfLatest { get; init; }

    /// <summary>Whether it fits from nothing, and takes over no earlier result.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsRefit { get; init; }

    /// <summary>When a caller last asked for it again, if any has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTimeOffset? AskedAgainAt { get; init; }

    /// <summary>Whether this attempt's orchestration has been started. Earlier releases did not record it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsScheduled { get; init; }

    /// <summary>
    /// The id is a hash of the path, the ETags and the options, so asking twice for the same thing names the same run.
    /// </summary>
    public static Ticket For(Drop drop, FitOptions? options)
    {
        byte[] identity = JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                drop.Source,
                Files = drop.Files.Concat(drop.Beside?.SelectMany(table => table.Files) ?? []),
                options,
            },
            Blobs.Json
        );
        DateTimeOffset now = DateTimeOffset.UtcNow;
        string id = Convert.ToHexStringLower(SHA256.HashData(identity), 0, IdBytes);
        return new Ticket(FormatVersion: 1, new RunRef(id, Attempt: 1), drop, options, now, now);
    }

    /// <summary>A fit of the same from nothing. It is a run of its own, since the first may have started from another.</summary>
    public Ticket AsRefit() => this with { Run = Run with { Id = Blobs.NameFor($"{Run.Id} refit") }, IsRefit = true };

    public RunDocument Ended(RunStatus status, string? error = null) =>
        RunDocument.Ended(status, Drop.Source, Options, error) with
        {
            RunId = Run.Id,
        };
}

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
