using MarketDiscovery.Runs;

namespace MarketDiscovery.Functions.Storage;

/// <summary>Finds the result that a run starts from: the run that its options name or, for a growing dataset, the latest.</summary>
internal sealed class PreviousStore(TicketStore tickets, LatestStore latest, ResultStore results)
{
    /// <summary>The result that a run's fit starts from. Null for a fit from nothing.</summary>
    public async Task<PreviousResult?> StartOfAsync(Ticket ticket) =>
        ticket.IsRefit || ticket.Options!.Refit ? null : await OfAsync(ticket);

    /// <summary>The result that gives a run its order book, a refit too. Null if there is none.</summary>
    public async Task<PreviousResult?> OfAsync(Ticket ticket)
    {
        FitOptions options = ticket.Options!;
        bool takesLatest = options.Previous == LatestStore.Alias || (options.Previous is null && options.Growing);
        string? id = takesLatest ? await latest.RunOfAsync(DropPaths.Dataset(ticket.Drop.Source)) : options.Previous;
        if (id is null)
        {
            return null;
        }

        Ticket? earlier = await tickets.FindAsync(id);
        byte[]? Read(string file) =>
            earlier is null ? null : results.File(earlier, file).ReadBytesIfThereAsync().GetAwaiter().GetResult();
        return new PreviousResult(id, Read) { IsAskedFor = options.Previous is not null };
    }
}
