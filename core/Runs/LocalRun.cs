using MarketDiscovery.Data;
using MarketDiscovery.Data.Tables;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Options;
using MarketDiscovery.Results;

namespace MarketDiscovery.Runs;

/// <summary>What a run left in its folder: one model's findings, or a summary of each segment.</summary>
internal sealed record LocalResult(RunDocument Run, Findings? Findings, IReadOnlyList<SegmentSummary> Segments);

/// <summary>A whole run in one process, with the same steps as the pipeline.</summary>
internal sealed class LocalRun(FitOptions options, Action<string>? progress = null, CancellationToken cancellation = default)
{
    private readonly FitOptions options = options.Checked();

    public LocalResult ToFolder(string inputPath, string outputFolder)
    {
        using var folder = new ResultFolder(outputFolder);
        IReadOnlyList<Dataset> datasets = Read(inputPath);
        LocalResult result = options.By is null ? StageModel(datasets[0], inputPath, folder) : StageSegments(datasets, inputPath, folder);
        cancellation.ThrowIfCancellationRequested();
        folder.Commit();
        return result;
    }

    public IReadOnlyList<Dataset> Read(string inputPath) => Ingestion.Read(Input.FromPath(inputPath), options);

    public Findings Fit(Dataset dataset, string source)
    {
        Observations data = dataset.Usable();
        Action<string>? tell = dataset.Notes.Segment is null ? progress : null;
        tell?.Invoke($"Read {Wording.Count(dataset.Notes.RowsRead, "row")}: {Wording.Count(data.Products.Count, "product")}, {Wording.Count(data.Count, "distinct observation")}.");
        FitState told = new();
        FitState fit = new Fitter(data, options).Run(told, state =>
        {
            Narration.Tell(told, state, data, tell);
            told = state;
            return Cancelled(state);
        });

        var resampling = new Resampling(data, options);
        var resamples = new ResampleResult[resampling.Count];
        if (resamples.Length > 0)
        {
            tell?.Invoke($"Fitting {Wording.Count(options.Folds, "fold")}{(options.Bootstrap > 0 ? $" and {Wording.Count(options.Bootstrap, "bootstrap resample")}" : "")}.");
            Cores.For(resamples.Length, worthSpreading: true, index => resamples[index] = resampling.Run(index, new FitState(), Cancelled).Result!);
        }

        return Findings.Of(data, options, fit, resamples, RunDocument.Ended(RunStatus.Succeeded, source, options).With(dataset.Notes));
    }

    private bool Cancelled(FitState _) => cancellation.IsCancellationRequested ? throw new OperationCanceledException(cancellation) : false;

    private LocalResult StageModel(Dataset dataset, string source, ResultFolder folder)
    {
        Findings findings = Fit(dataset, source);
        folder.Stage(ResultFiles.Render(findings), findings.Run, dataset.Notes.Segment is { } segment ? SegmentSummary.Folder(segment) : "");
        return new LocalResult(findings.Run, findings, []);
    }

    private LocalResult StageSegments(IReadOnlyList<Dataset> datasets, string source, ResultFolder folder)
    {
        var summaries = new SegmentSummary[datasets.Count];
        int done = 0;
        Cores.For(datasets.Count, worthSpreading: true, index =>
        {
            summaries[index] = StageSegment(datasets[index], source, folder);
            string outcome = summaries[index].Figures is { } figures ? Wording.Count(figures.Types, "type") : "failed";
            progress?.Invoke($"Segment {Interlocked.Increment(ref done)} of {datasets.Count}, {Wording.Quote(summaries[index].Segment)}: {outcome}.");
        });
        (RunDocument run, Dictionary<string, byte[]> files) = SegmentSummary.SumUp(summaries, RunDocument.Ended(RunStatus.Succeeded, source, options));
        folder.Stage(files, run);
        return run.Error is null ? new LocalResult(run, null, summaries) : throw new InputException(run.Error);
    }

    private SegmentSummary StageSegment(Dataset dataset, string source, ResultFolder folder)
    {
        try
        {
            LocalResult result = StageModel(dataset, source, folder);
            return SegmentSummary.Of(result.Run, result.Findings);
        }
        catch (InputException fault)
        {
            RunDocument failed = RunDocument.Ended(RunStatus.Failed, source, options, fault.Message).With(dataset.Notes);
            folder.Stage(new Dictionary<string, byte[]>(), failed, SegmentSummary.Folder(failed.Segment!));
            return SegmentSummary.Of(failed, null);
        }
    }
}
