using Azure.Storage.Blobs;

namespace MarketDiscovery.Functions.Storage;

/// <summary>Remembers the days on which a dataset's files end, so that the next run need not read those before its window.</summary>
internal sealed class LastDayStore(Containers containers)
{
    /// <summary>By a file's name, for the files that are as they were.</summary>
    public async Task<Dictionary<string, (int OfAnyRow, int OfSales)>> RecallAsync(Ticket ticket)
    {
        Entry[] stored = ticket.Options!.Window is null
            ? []
            : (await Blob(ticket).ReadIfThereAsync())?.As<Entry[]>() ?? [];
        return stored
            .IntersectBy(ticket.Drop.Files, entry => entry.File)
            .ToDictionary(entry => entry.File.Name, entry => (entry.OfAnyRow, entry.OfSales));
    }

    public Task KeepAsync(Ticket ticket, Dictionary<string, (int OfAnyRow, int OfSales)> lastDays)
    {
        Entry[] entries =
        [
            .. from file in ticket.Drop.Files
            where lastDays.ContainsKey(file.Name)
            select new Entry(file, lastDays[file.Name].OfAnyRow, lastDays[file.Name].OfSales),
        ];
        return entries.Length == 0 ? Task.CompletedTask : Blob(ticket).WriteJsonAsync(entries);
    }

    /// <summary>Other options may read other dates from the same file.</summary>
    private BlobClient Blob(Ticket ticket) => containers.Work.GetBlobClient($"last-days/{ticket.NameOfSeries()}.json");

    private sealed record Entry(DropFile File, int OfAnyRow, int OfSales);
}
