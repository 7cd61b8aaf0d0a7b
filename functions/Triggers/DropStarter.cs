using System.Diagnostics;
using System.Text.Json;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>Starts the run that a new blob asks for, whichever trigger has heard of it.</summary>
internal sealed class DropStarter(
    DropStore drops,
    DependentStore dependents,
    TicketStore tickets,
    RunIndex index,
    RunStarter starter,
    RunEnder ender,
    PipelineSettings settings,
    ILogger<DropStarter> logger
)
{
    private const string SubjectStart = $"/blobServices/default/containers/{Containers.DropsName}/blobs/";
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);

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

            // Many blobs of a folder complete the same drop, and one of them is enough.
            IEnumerable<string> names = isFolder
                ? (await drops.NamesInAsync(name)).DistinctBy(blob => DropPaths.Completed(blob).Source)
                : [name];
            foreach (string blob in names)
            {
                await StartAsync(blob, client);
            }
        }
    }

    /// <summary>Events come late and in any order, so the run is for the drop as it stands now.</summary>
    public async Task StartAsync(string name, DurableTaskClient client)
    {
        if (await DropOfAsync(name) is not { } drop)
        {
            return;
        }

        bool isNeeded = false;
        foreach (string source in await dependents.OfAsync(drop.Source))
        {
            if (await drops.FindAsync(source) is { } dependent && await NeedsAsync(dependent, drop.Source))
            {
                isNeeded = true;
                await RunAsync(dependent, client);
            }
            else
            {
                await dependents.RemoveAsync(drop.Source, source);
            }
        }

        if (!isNeeded && !await NeedsAsync(drop, drop.Source))
        {
            await RunAsync(drop, client);
        }
    }

    /// <summary>Whether a drop's options name a table. One that its own options name is no data set.</summary>
    private async Task<bool> NeedsAsync(Drop drop, string table)
    {
        try
        {
            return OptionTable.Files(await drops.OptionsAsync(drop)).Select(DropPaths.Checked).Contains(table);
        }
        catch (InputException)
        {
            // The drop's own run records what is wrong with its options.
            return false;
        }
    }

    private async Task RunAsync(Drop drop, DurableTaskClient client)
    {
        FitOptions options;
        string[] missing;
        try
        {
            options = await drops.OptionsAsync(drop);

            // This comes before the look for them, so that a table which arrives in between finds the drop waiting.
            await Task.WhenAll(
                OptionTable.Files(options).Select(table => dependents.AddAsync(DropPaths.Checked(table), drop.Source))
            );
            (drop, missing) = await drops.WithBesideAsync(drop, options);
        }
        catch (InputException badOptions)
        {
            var failed = Ticket.For(drop, options: null);
            await tickets.AddIfNewAsync(failed);
            await index.AddAsync(await tickets.ReadAsync(failed.Run.Id));
            await ender.FailAsync(failed, badOptions.Message);
            return;
        }

        if (missing.Length > 0)
        {
            logger.DropWaits(Wording.Printable(drop.Source), Wording.List(missing));
            return;
        }

        await starter.StartAsync(client, Ticket.For(drop, options), again: false);
    }

    private static string TextOf(JsonElement heard, string member) =>
        heard.ValueKind == JsonValueKind.Object && heard.TryGetProperty(member, out JsonElement value)
            ? value.ToString()
            : "";

    private async Task<Drop?> DropOfAsync(string name)
    {
        (string? source, string reason) = DropPaths.Completed(name);

        // Writers to a data lake raise one event for the empty file, and another once it is whole.
        bool isMarker = name.EndsWith("/" + DropPaths.SuccessMarker, StringComparison.Ordinal);
        string? whyNot = source switch
        {
            null => reason,
            _ when !isMarker && await drops.IsEmptyAsync(name) => "it is empty or gone",
            _ when source == name && await drops.IsPartAsync(name) =>
                $"it is a part of a folder with {DropPaths.SuccessMarker} or a Delta log",
            _ => null,
        };
        Drop? drop = whyNot is null ? await drops.FindAsync(source!) : null;
        if (drop is null)
        {
            string printable = Wording.Printable(name);
            logger.BlobIgnored(printable, whyNot ?? "it is gone");
        }

        return drop;
    }
}
