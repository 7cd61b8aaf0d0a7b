using MarketDiscovery.Data;

namespace MarketDiscovery.Results;

/// <summary>How a run stands. run.json is written only once it has ended.</summary>
internal enum RunStatus
{
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>run.json: what happened in one run, with its times and its source.</summary>
internal sealed record RunDocument(int FormatVersion, RunStatus Status, string Source, FitOptions? Options)
{
    public const int CurrentFormat = 1;

    public string? RunId { get; init; }

    public string? Segment { get; init; }

    public string? Error { get; init; }

    public string? Layout { get; init; }

    public long RowsRead { get; init; }

    public long RowsDropped { get; init; }

    public IReadOnlyList<SkippedRows> SkippedRows { get; init; } = [];

    public int? DistinctObservations { get; init; }

    public int? Segments { get; init; }

    public int? FailedSegments { get; init; }

    public double? FitSeconds { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<Iteration> Iterations { get; init; } = [];

    public static RunDocument Ended(RunStatus status, string source, FitOptions? options, string? error = null) => new(CurrentFormat, status, source, options) { Error = error };

    public RunDocument With(ReadingNotes notes) => this with
    {
        Segment = notes.Segment,
        Layout = notes.Layout,
        RowsRead = notes.RowsRead,
        RowsDropped = notes.RowsDropped,
        SkippedRows = notes.Skipped,
        Warnings = notes.Warnings,
    };

    public byte[] ToBytes() => ResultJson.Bytes(this, ResultJson.Stored.RunDocument);
}

/// <summary>One round. The log-likelihood is that with the new type, whether or not the type was then accepted.</summary>
internal sealed record Iteration(
    IReadOnlyList<string> Ranking,
    double PricingValue,
    bool Proven,
    double LogLikelihood,
    double LrStatistic,
    bool Accepted,
    double DiscoverySeconds,
    double EstimationSeconds);
