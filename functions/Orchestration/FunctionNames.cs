namespace MarketDiscovery.Functions.Orchestration;

/// <summary>
/// The orchestrations and activities, with their version in their names. A run in flight replays its history against
/// these names, so a change to the order of calls or to a message is a new version beside this one, never an edit.
/// </summary>
internal static class FunctionNames
{
    public const string Run = "RunV1";
    public const string Segment = "SegmentV1";
    public const string Ingest = "IngestV1";
    public const string Estimate = "EstimateV1";
    public const string Discover = "DiscoverV1";
    public const string Advance = "AdvanceV1";
    public const string Resample = "ResampleV1";
    public const string WriteModel = "WriteModelV1";
    public const string WriteSummary = "WriteSummaryV1";
    public const string FailRun = "FailRunV1";
    public const string FailSegment = "FailSegmentV1";
}
