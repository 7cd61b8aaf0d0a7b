namespace MarketDiscovery.Functions.Storage;

/// <summary>The queues that the app listens to.</summary>
internal static class Queues
{
    /// <summary>Where the host leaves a blob that it has given up on.</summary>
    public const string Poison = "webjobs-blobtrigger-poison";

    /// <summary>Where Event Grid delivers a lake's events.</summary>
    public const string LakeEvents = "lake-events";

    public static IReadOnlyList<string> Names { get; } = [Poison, LakeEvents];
}
