using MarketDiscovery.Data;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Results;
using Microsoft.Azure.Functions.Worker;

namespace MarketDiscovery.Functions.Activities;

/// <summary>The activities that write what came of a run or a segment.</summary>
internal sealed class ResultActivities(ActivityScope scope, WorkStore work, ResultStore results, RunEnder ender)
{
    [Function(FunctionNames.WriteModel)]
    public Task<Reply<bool>> WriteModel([ActivityTrigger] FitRef fit) => scope.RecordAsync(fit.Model.Run, async ticket =>
    {
        FitOptions options = ticket.Options!;
        Dataset dataset = await work.DatasetAsync(fit.Model);
        ResampleResult[] resamples = await Blobs.ManyAsync(options.Folds + options.Bootstrap, index => work.ResampleAsync(fit.Model, index));
        var findings = Findings.Of(dataset.Usable(), options, await work.StateAsync(fit), resamples, ticket.Ended(RunStatus.Succeeded).With(dataset.Notes));
        await results.WriteAsync(ticket, ResultFiles.Render(findings), dataset.Notes.Segment);
        await (dataset.Notes.Segment is null ? ender.EndAsync(ticket, findings.Run) : EndSegmentAsync(ticket, fit.Model, findings.Run, findings));
        return true;
    });

    [Function(FunctionNames.WriteSummary)]
    public Task<Reply<bool>> WriteSummary([ActivityTrigger] RunCursor at) => scope.RecordAsync(at.Run, async ticket =>
    {
        SegmentSummary[] segments = await Blobs.ManyAsync(at.SegmentsDone, segment => work.SummaryAsync(new ModelRef(at.Run, segment)));
        (RunDocument run, Dictionary<string, byte[]> files) = SegmentSummary.SumUp(segments, ticket.Ended(RunStatus.Succeeded));
        await results.WriteAsync(ticket, files);
        await ender.EndAsync(ticket, run);
        return true;
    });

    [Function(FunctionNames.FailRun)]
    public Task<Reply<bool>> FailRun([ActivityTrigger] Failure failure) =>
        scope.RecordAsync(failure.Model.Run, async ticket => await ender.FailAsync(ticket, failure.Error) is not null);

    [Function(FunctionNames.FailSegment)]
    public Task<Reply<bool>> FailSegment([ActivityTrigger] Failure failure) => scope.RecordAsync(failure.Model.Run, async ticket =>
    {
        Dataset dataset = await work.DatasetAsync(failure.Model);
        await EndSegmentAsync(ticket, failure.Model, ticket.Ended(RunStatus.Failed, failure.Error).With(dataset.Notes), findings: null);
        return true;
    });

    private Task EndSegmentAsync(Ticket ticket, ModelRef model, RunDocument run, Findings? findings) =>
        Task.WhenAll(results.WriteAsync(ticket, run), work.SaveAsync(model, SegmentSummary.Of(run, findings)));
}
