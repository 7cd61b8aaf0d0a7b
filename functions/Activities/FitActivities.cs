using System.Diagnostics;
using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker;

namespace MarketDiscovery.Functions.Activities;

/// <summary>The activities that compute. Each loads a stored state, takes the library's steps from it, and stores the next.</summary>
internal sealed class FitActivities(ActivityScope scope, DropStore drops, WorkStore work, ResultStore results, PipelineSettings settings)
{
    [Function(FunctionNames.Ingest)]
    public Task<Reply<Plan>> Ingest([ActivityTrigger] RunRef run) => scope.WorkAsync(run, async ticket =>
    {
        FitOptions options = ticket.Options!;
        IReadOnlyList<Dataset> datasets = drops.Read(ticket.Drop, input => Ingestion.Read(input, options));
        await Blobs.ManyAsync(datasets.Count, async segment =>
        {
            await work.SaveAsync(new ModelRef(run, segment), datasets[segment]);
            return segment;
        });
        return new Plan(options.By is null ? null : datasets.Count, options.Folds + options.Bootstrap);
    });

    [Function(FunctionNames.Estimate)]
    public Task<Reply<Checkpoint>> Estimate([ActivityTrigger] FitRef fit) => scope.WorkAsync(fit.Model.Run, ticket => StepAsync(ticket, fit, pause: _ => true));

    [Function(FunctionNames.Discover)]
    public Task<Reply<Checkpoint>> Discover([ActivityTrigger] FitRef fit) => scope.WorkAsync(fit.Model.Run, ticket => StepAsync(ticket, fit, pause: _ => true));

    /// <summary>As many steps as fit in a slice of time: refinement, or a segment's whole fit.</summary>
    [Function(FunctionNames.Advance)]
    public Task<Reply<Checkpoint>> Advance([ActivityTrigger] FitRef fit) => scope.WorkAsync(fit.Model.Run, async ticket => await StepAsync(ticket, fit, await SliceAsync(ticket)));

    [Function(FunctionNames.Resample)]
    public Task<Reply<Checkpoint>> Resample([ActivityTrigger] FitRef fit) => scope.WorkAsync(fit.Model.Run, async ticket =>
    {
        Observations data = (await work.DatasetAsync(fit.Model)).Usable();
        (FitState state, ResampleResult? result) = new Resampling(data, ticket.Options!).Run(fit.Resample!.Value, await work.StateAsync(fit), await SliceAsync(ticket));
        await (result is null ? work.SaveAsync(fit, state) : work.SaveAsync(fit.Model, fit.Resample.Value, result));
        return new Checkpoint(state.Steps, result is null ? state.Next() : Step.Done, state.Rounds.Length, null, null);
    });

    private async Task<Checkpoint> StepAsync(Ticket ticket, FitRef fit, Func<FitState, bool> pause)
    {
        Observations data = (await work.DatasetAsync(fit.Model)).Usable();
        FitState state = new Fitter(data, ticket.Options!).Run(await work.StateAsync(fit), pause);
        await work.SaveAsync(fit, state);
        return new Checkpoint(state.Steps, state.Next(), state.Rounds.Length, state.Current!.Mixture.CustomerTypes(data), state.Current.LogLikelihood + Likelihood.ArrivalTerms(data));
    }

    /// <summary>Says when to pause. Terminating a run does not reach its segments, so each slice first looks whether the run has ended.</summary>
    private async Task<Func<FitState, bool>> SliceAsync(Ticket ticket)
    {
        if (await results.EndingAsync(ticket) is not null)
        {
            throw new InputException("The run has ended.");
        }

        var clock = Stopwatch.StartNew();
        return _ => clock.Elapsed.TotalSeconds >= settings.SliceSeconds;
    }
}
