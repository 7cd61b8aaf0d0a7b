using System.Security.Cryptography;
using System.Text;
using MarketDiscovery.Results.Report;

namespace MarketDiscovery.Results;

/// <summary>One segment's row in the table that sums up a run by segments. Runs in flight store this.</summary>
internal sealed record SegmentSummary(string Segment, string? Error, long RowsRead, long RowsDropped, int Warnings, SegmentFigures? Figures)
{
    public const string ParentFolder = "segments";

    /// <summary>A segment's folder. The name is the user's text, so only its plain letters reach the path, and a hash keeps folders apart.</summary>
    public static string Folder(string segment)
    {
        string plain = string.Concat(segment.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-')).Trim('-');
        string hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(segment)), 0, 6);
        return $"{ParentFolder}/{plain}{(plain.Length > 0 ? "-" : "")}{hash}";
    }

    public static SegmentSummary Of(RunDocument run, Findings? findings) => new(
        run.Segment!,
        run.Error,
        run.RowsRead,
        run.RowsDropped,
        run.Warnings.Count,
        findings is not { Model: var model } ? null : new SegmentFigures(
            model.Products.Count, model.Types.Count, model.ArrivalRate, model.LogLikelihood, model.Aicc, findings.Data.Purchases,
            findings.Data.PurchasesOnly ? null : findings.Demand.Sum(product => product.LostSales)));

    /// <summary>The run's own run.json and other files. It has failed only if every segment has.</summary>
    public static (RunDocument Run, Dictionary<string, byte[]> Files) SumUp(IReadOnlyList<SegmentSummary> segments, RunDocument run)
    {
        SegmentSummary[] failed = [.. segments.Where(segment => segment.Error is not null)];
        bool allFailed = failed.Length == segments.Count;
        run = run with
        {
            Status = allFailed ? RunStatus.Failed : RunStatus.Succeeded,
            Error = allFailed ? $"Every segment failed. The first: {failed[0].Error}" : null,
            RowsRead = segments.Sum(segment => segment.RowsRead),
            RowsDropped = segments.Sum(segment => segment.RowsDropped),
            Segments = segments.Count,
            FailedSegments = failed.Length,
            Warnings = [.. failed.Take(100).Select(segment => $"The segment {Wording.Quote(segment.Segment)} failed: {segment.Error}")],
        };
        return (run, new() { [ResultFiles.Segments] = Table(segments).ToParquet(), [ResultFiles.Report] = ReportPage.OfSegments(segments, run) });
    }

    private static OutputTable<SegmentSummary> Table(IReadOnlyList<SegmentSummary> segments) => new OutputTable<SegmentSummary>(segments)
        .Text("segment", row => row.Segment)
        .Text("status", row => row.Error is null ? "succeeded" : "failed")
        .Text("folder", row => Folder(row.Segment))
        .Whole("rowsRead", row => row.RowsRead)
        .Whole("rowsDropped", row => row.RowsDropped)
        .Whole("products", row => row.Figures?.Products)
        .Whole("types", row => row.Figures?.Types)
        .Number("arrivalRate", row => row.Figures?.ArrivalRate)
        .Number("logLikelihood", row => row.Figures?.LogLikelihood)
        .Number("aicc", row => row.Figures?.Aicc)
        .Whole("sales", row => row.Figures?.Sales)
        .Number("lostSales", row => row.Figures?.LostSales)
        .Whole("warnings", row => row.Warnings)
        .Text("error", row => row.Error);
}

/// <summary>A fitted segment's headline figures. Lost sales are null where it has purchases only.</summary>
internal sealed record SegmentFigures(int Products, int Types, double ArrivalRate, double LogLikelihood, double? Aicc, long Sales, double? LostSales);
