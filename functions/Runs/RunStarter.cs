using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Runs;

/// <summary>Starts a run exactly once, however often and from however many places it is asked for.</summary>
internal sealed class RunStarter(
    TicketStore tickets,
    ResultStore results,
    LatestStore latest,
    RunIndex index,
    PipelineSettings settings,
    ILogger<RunStarter> logger
)
{
    /// <param name="client">The Durable Task client.</param>
    /// <param name="request">A new ticket.</param>
    /// <param name="again">
    /// Whether a run that has failed or was cancelled gets another attempt. A repeated event must not give it one.
    /// </param>
    public async Task<Ticket> StartAsync(DurableTaskClient client, Ticket request, bool again)
    {
        System.Diagnostics.Activity.Current?.SetTag(Activities.ActivityScope.RunIdTag, request.Run.Id);
        await tickets.AddIfNewAsync(request);
        return await tickets.WhileLockedAsync(request.Run.Id, async (ticket, save) =>
        {
            Ending? ending = await results.EndingAsync(ticket);
            OrchestrationMetadata? instance = ending is null
                ? await client.GetInstanceAsync(ticket.Run.InstanceId())
                : null;
            if (ending?.Status == RunStatus.Succeeded)
            {
                await latest.PromoteAsync(ticket);
            }
            else if (again && (ending is not null || instance?.IsCompleted == true))
            {
                ticket = ticket with
                {
                    Run = ticket.Run with { Attempt = ticket.Run.Attempt + 1 },
                    AttemptedAt = request.AttemptedAt,
                };
                await save(ticket);
                await results.ForgetEarlierEndingAsync(ticket);
                return await ScheduleAsync(client, ticket);
            }
            else if (ending is null && instance is null)
            {
                return await ScheduleAsync(client, ticket);
            }

            logger.RunKnown(ticket.Run.Id);
            return ticket;
        });
    }

    private async Task<Ticket> ScheduleAsync(DurableTaskClient client, Ticket ticket)
    {
        await index.AddAsync(ticket);
        var cursor = new RunCursor(ticket.Run, new Pace(settings.Attempts, settings.FanOut));
        await client.ScheduleNewOrchestrationInstanceAsync(
            FunctionNames.Run,
            cursor,
            new StartOrchestrationOptions(ticket.Run.InstanceId())
        );
        logger.RunStarted(ticket.Run.Id, ticket.Run.Attempt, ticket.Drop.Source);
        return ticket;
    }
}
