namespace MarketDiscovery.Functions.Storage;

/// <summary>The queues that the app listens to.</summary>
internal static class Queues
{
    /// <summary>Where the host leaves a blob that it has given up on.</summary>
    public const string Poison = "webjobs-blobtrigger-poison";

    /// <summary>Where Event Grid delivers a lake's events, and the deletions in the app's own account.</summary>
    public const string LakeEvents = "lake-events";

    /// <summary>Where the app leaves itself the blobs to look at later.</summary>
    public const string Reminders = "reminders";

    /// <summary>The host moves a message that it has given up on to a queue with this after its name.</summary>
    public const string GivenUp = "-poison";

    public static IReadOnlyList<string> Names { get; } =
    [Poison, LakeEvents, LakeEvents + GivenUp, Reminders, Reminders + GivenUp];
}
