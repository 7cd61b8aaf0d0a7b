using System.Diagnostics;
using System.Text.Json;
using Azure.Storage.Blobs.Models;
using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Runs;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>Decides what a new blob calls for, whichever trigger has heard of it: a run now, a look later, or nothing.</summary>
internal sealed class Arrivals(
    DropStore drops,
    DropStarter starter,
    ReminderStore reminders,
    RunIndex index,
    PipelineSettings settings,
    ILogger<Arrivals> logger
)
{
    private const string SubjectStart = $"/blobServices/default/containers/{Containers.DropsName}/blobs/";
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestUpload = TimeSpan.FromDays(1);

    private TimeSpan Settling => TimeSpan.FromSeconds(settings.SettleSeconds);

    /// <summary>
    /// The host's own five tries pass within half a second, so the waiting for storage to come back is done here.
    /// </summary>
    public async Task PatientlyAsync(string what, Func<Task> work, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        for (var wait = TimeSpan.FromSeconds(0.5); ; wait = wait * 2 < LongestWait ? wait * 2 : LongestWait)
        {
            try
            {
                await work();
                return;
            }
            catch (Exception fault)
                when (clock.Elapsed.TotalSeconds < settings.PatienceSeconds && !cancellation.IsCancellationRequested)
            {
                logger.BlobNotAnswered(Wording.Printable(what), Faults.Brief(fault));
            }

            await Task.Delay(wait, cancellation);
        }
    }

    /// <summary>
    /// Answers one of Event Grid's events, or a list of them. The subject of a rename is its destination.
    /// </summary>
    public async Task AnswerAsync(JsonElement events, DurableTaskClient client)
    {
        foreach (
            JsonElement heard in events.ValueKind == JsonValueKind.Array ? events.EnumerateArray().ToArray() : [events]
        )
        {
            string subject = TextOf(heard, "subject");
            if (!subject.StartsWith(SubjectStart, StringComparison.Ordinal))
            {
                continue;
            }

            string name = subject[SubjectStart.Length..];
            bool isFolder = TextOf(heard, "eventType") == "Microsoft.Storage.DirectoryRenamed";

            bool wasEmpty = heard.TryGetProperty("data", out JsonElement data) && TextOf(data, "contentLength") == "0";

            // Many blobs of a folder complete the same drop, and one of them is enough.
            IEnumerable<string> names = isFolder
                ? (await drops.NamesInAsync(name)).DistinctBy(blob =>
                    DropPaths.Completed(blob).Source ?? (DropPaths.IsTable(blob) ? "" : null)
                )
                : [name];
            foreach (string blob in names)
            {
                await AnswerAsync(blob, client, wasEmpty);
            }
        }
    }

    /// <summary>Events come late and in any order, so the answer is to the blob as it stands now.</summary>
    /// <param name="name">Its path.</param>
    /// <param name="client">The Durable Task client.</param>
    /// <param name="wasEmpty">Whether the event is of an empty file. A writer to a lake may raise no other.</param>
    public Task AnswerAsync(string name, DurableTaskClient client, bool wasEmpty = false) =>
        LookAsync(new Reminder(name, DateTimeOffset.UtcNow), client, mayBeUnfinished: wasEmpty);

    public Task AnswerAsync(Reminder reminder, DurableTaskClient client) =>
        reminder.AwaitsMarker
            ? WarnOfMissingMarkerAsync(reminder.Name)
            : LookAsync(reminder, client, mayBeUnfinished: true);

    private static string TextOf(JsonElement heard, string member) =>
        heard.ValueKind == JsonValueKind.Object && heard.TryGetProperty(member, out JsonElement value)
            ? value.ToString()
            : "";

    private async Task LookAsync(Reminder heard, DurableTaskClient client, bool mayBeUnfinished)
    {
        string name = heard.Name;
        (string? source, string reason) = DropPaths.Completed(name);
        bool isTable = DropPaths.IsInside(name) && DropPaths.IsTable(name) && !Source.IsHidden(name);
        if (isTable && await drops.IsGrowingAsync(DropPaths.TableFolder(name)))
        {
            await StartWhenWholeAsync(heard, DropPaths.TableFolder(name), client, mayBeUnfinished: true);
        }
        else if (
            isTable
            && (DropPaths.IsNamedAsPart(name) || await drops.IsPartAsync(name) || await drops.IsNumberedPartAsync(name))
        )
        {
            Ignore(name, $"it is a part, and waits for {DropPaths.SuccessMarker} or a Delta commit");
            await reminders.AwaitMarkerAsync(name, TimeSpan.FromSeconds(settings.MarkerSeconds));
        }
        else if (source is null)
        {
            Ignore(name, reason);
        }
        else
        {
            // The first part of a numbered series may be on its way still. A marker is empty, and whole at once.
            await StartWhenWholeAsync(
                heard,
                source,
                client,
                isTable && (mayBeUnfinished || DropPaths.FirstOfSeries(name) is not null)
            );
        }
    }

    /// <summary>Where no event says that the writing has ended, a time of quiet does.</summary>
    private async Task StartWhenWholeAsync(
        Reminder heard,
        string source,
        DurableTaskClient client,
        bool mayBeUnfinished
    )
    {
        BlobProperties? blob = await drops.PropertiesAsync(heard.Name);
        if (blob is null || blob.Metadata.ContainsKey("hdi_isfolder"))
        {
            Ignore(heard.Name, "it is gone, or a folder");
            return;
        }

        bool isMarker = heard.Name.EndsWith("/" + DropPaths.SuccessMarker, StringComparison.Ordinal);
        if (!isMarker && (blob.ContentLength == 0 || blob.BlobCopyStatus == CopyStatus.Pending))
        {
            await AwaitContentAsync(heard);
            return;
        }

        Drop? drop = await drops.FindAsync(source);
        TimeSpan? untilQuiet = drop?.DroppedAt + Settling - DateTimeOffset.UtcNow;
        if (mayBeUnfinished && untilQuiet > TimeSpan.Zero)
        {
            await reminders.AddAsync(heard, untilQuiet.Value);
        }
        else if (drop is not null)
        {
            await starter.StartAsync(drop, client);
        }
    }

    /// <summary>The waits grow with the time that has passed, so a day takes a few dozen looks.</summary>
    private async Task AwaitContentAsync(Reminder heard)
    {
        const double PartOfTimeSoFar = 0.25;
        TimeSpan waited = DateTimeOffset.UtcNow - heard.Since;
        if (waited > LongestUpload)
        {
            logger.DropIsStuck(Wording.Printable(heard.Name), "it has been empty for a day. Upload it again");
            return;
        }

        Ignore(heard.Name, "it is empty or still being written, and is looked at again");
        await reminders.AddAsync(heard, Settling + (PartOfTimeSoFar * waited));
    }

    /// <summary>A caller may also have vouched for the folder by HTTP.</summary>
    private async Task WarnOfMissingMarkerAsync(string part)
    {
        await reminders.EndWaitAsync(part);
        string folder = DropPaths.TableFolder(part);
        if (
            await drops.PropertiesAsync(part) is { LastModified: var written }
            && !await drops.IsMarkedAsync(part, written)
            && !await index.HasRunSinceAsync(DropPaths.Dataset(folder), written)
        )
        {
            logger.DropIsStuck(
                Wording.Printable(folder),
                $"it has parts, such as {Wording.Quote(part)}, and no {DropPaths.SuccessMarker} after them. Write one, or set growing in its options"
            );
        }
    }

    private void Ignore(string name, string reason)
    {
        string printable = Wording.Printable(name);
        logger.BlobIgnored(printable, reason);
    }
}
