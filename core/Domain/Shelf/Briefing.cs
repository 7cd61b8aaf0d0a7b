namespace MarketDiscovery.Domain;

/// <summary>A row that a user wrote, with where it stands, for messages.</summary>
internal sealed record Placed<T>(string Place, T Row);

/// <summary>A holiday or an event. The store is null where it holds for all.</summary>
internal sealed record Holiday(DateOnly Date, string Name, string? Store)
{
    public bool IsFor(string store) => Store is null || Store == store;
}

/// <summary>What the user has said of a shelf beside its sales, with the shelf's own spelling of each name.</summary>
internal sealed record Briefing
{
    public IReadOnlyList<PlannedOffer> Plan { get; init; } = [];

    public IReadOnlyList<Holiday> Holidays { get; init; } = [];

    public bool IsEmpty => Plan.Count + Holidays.Count == 0;
}
