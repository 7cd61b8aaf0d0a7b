using System.Diagnostics;
using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Runs;
using Microsoft.Azure.Functions.Worker;

namespace MarketDiscovery.Functions.Activities;

/// <summary>
/// The activities that compute. Each loads a stored state, takes the library's steps from it, and stores the next.
/// </summary>
internal sealed class FitActivities(
    ActivityScope scope,
    DropStore drops,
    WorkStore work,
    ResultStore results,
    PipelineSettings settings
)
{
    [Function(FunctionNames.Ingest)]
    public Task<Reply<Plan>> Ingest([ActivityTrigger] RunRef run) => scope.WorkAsync(run, async ticket =>
        {
            FitOptions options = ticket.Options!;
            List<bool> finished = [];
            await drops.ReadAsync(ticket.Drop, async source =>
            {
                foreach (IReadOnlyList<StoredSteps> batch in StoredSteps.Ingest(source, options))
                {
                    int first = finished.Count;
                    finished.AddRange(
                        await Blobs.ManyAsync(batch.Count, place =>
                            KeepAsync(ticket, new ModelRef(run, first + place), batch[place])
                        )
                    );
                }
            });
            return new Plan(options.By is null ? null : finished.Count, ModelSteps.Refits(options)).Without([
                .. finished,
            ]);
        });

    [Function(FunctionNames.Estimate)]
    public Task<Reply<Checkpoint>> Estimate([ActivityTrigger] FitRef fit) =>
        scope.WorkAsync(fit.Model.Run, ticket => StepAsync(ticket, fit, pause: () => true));

    [Function(FunctionNames.Discover)]
    public Task<Reply<Checkpoint>> Discover([ActivityTrigger] FitRef fit) =>
        scope.WorkAsync(fit.Model.Run, ticket => StepAsync(ticket, fit, pause: () => true));

    /// <summary>As many steps as fit in a slice of time: refinement, or a segment's whole fit.</summary>
    [Function(FunctionNames.Advance)]
    public Task<Reply<Checkpoint>> Advance([ActivityTrigger] FitRef fit) =>
        scope.WorkAsync(fit.Model.Run, async ticket => await StepAsync(ticket, fit, await SliceAsync(ticket)));

    [Function(FunctionNames.Resample)]
    public Task<Reply<Checkpoint>> Resample([ActivityTrigger] FitRef fit) =>
        scope.WorkAsync(fit.Model.Run, async ticket =>
        {
            StoredSteps steps = await work.StepsAsync(fit.Model, ticket.Options!);
            int index = fit.Resample!.Value;
            StepOutcome step = steps.Refit(
                index,
                steps.RefitsNeedFit ? await work.FinishedFitAsync(fit.Model) : null,
                await work.StateAsync(fit),
                await SliceAsync(ticket)
            );
            bool done = step.Checkpoint.Next == NextStep.Done;
            await (done ? work.SaveRefitAsync(fit.Model, index, step.Stored) : work.SaveStateAsync(fit, step));
            return step.Checkpoint;
        });

    /// <returns>Whether it is a segment that needs no fitting.</returns>
    private async Task<bool> KeepAsync(Ticket ticket, ModelRef model, StoredSteps steps)
    {
        bool isFinished = ticket.Options!.By is not null && await CarryOverAsync(ticket, model);
        await (isFinished ? Task.CompletedTask : work.SaveAsync(model, steps));
        return isFinished;
    }

    /// <summary>Takes over a segment that an earlier attempt finished, if its result is still there.</summary>
    private async Task<bool> CarryOverAsync(Ticket ticket, ModelRef model)
    {
        for (int attempt = model.Run.Attempt - 1; attempt > 0; attempt--)
        {
            SegmentSummary? earlier = await work.SummaryAsync(
                model with
                {
                    Run = model.Run with { Attempt = attempt },
                }
            );
            if (
                earlier is { Error: null }
                && await results.File(ticket, ResultFiles.Run, earlier.Segment).ExistsAsync()
            )
            {
                await work.SaveAsync(model, earlier);
                return true;
            }
        }

        return false;
    }

    private async Task<Checkpoint> StepAsync(Ticket ticket, FitRef fit, Func<bool> pause)
    {
        StoredSteps steps = await work.StepsAsync(fit.Model, ticket.Options!);
        StepOutcome step = steps.Fit(await work.StateAsync(fit), pause);
        await work.SaveStateAsync(fit, step);
        if (step.Checkpoint.Next == NextStep.Done && steps.RefitsNeedFit)
        {
            await work.SaveFinishedFitAsync(fit.Model, step.Stored);
        }

        return step.Checkpoint;
    }

    /// <summary>
    /// Says when to pause. Terminating a run does not reach its segments, so each slice first looks whether the run has
    /// ended.
    /// </summary>
    private async Task<Func<bool>> SliceAsync(Ticket ticket)
    {
        if (await results.EndingAsync(ticket) is not null)
        {
            throw new InputException(Interruptions.RunEnded);
        }

        var clock = Stopwatch.StartNew();
        return () => clock.Elapsed.TotalSeconds >= settings.SliceSeconds;
    }
}
