namespace MarketDiscovery.Documents;

/// <summary>The files of a result, by name.</summary>
internal static class ResultFiles
{
    public const string Model = "model.json";
    public const string Run = "run.json";
    public const string Types = "types.parquet";
    public const string Demand = "demand.parquet";
    public const string Substitution = "substitution.parquet";
    public const string Report = "report.html";
    public const string Segments = "segments.parquet";

    public static IReadOnlyList<string> OfModel { get; } = [Model, Types, Demand, Substitution, Report, Run];

    public static IReadOnlyList<string> OfSegmentedRun { get; } = [Segments, Report, Run];
}
