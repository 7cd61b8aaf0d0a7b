using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>Starts the runs that a whole drop asks for: its own, or those of the drops that name it in their options.</summary>
internal sealed class DropStarter(
    DropStore drops,
    DependentStore dependents,
    TicketStore tickets,
    RunIndex index,
    RunStarter starter,
    RunEnder ender,
    ILogger<DropStarter> logger
)
{
    public async Task StartAsync(Drop drop, DurableTaskClient client)
    {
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
}
