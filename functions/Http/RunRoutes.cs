using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace MarketDiscovery.Functions.Http;

/// <summary>
/// A run as the routes show it. Durable Functions' own status response is never used, since it holds the system key.
/// </summary>
internal sealed record RunView(
    string Id,
    RunStatus Status,
    string Source,
    int Attempt,
    Progress? Progress,
    string? Error,
    IReadOnlyDictionary<string, string> Files
);

/// <summary>Start a run, follow it, and cancel it.</summary>
internal sealed class RunRoutes(
    Responses responses,
    DropStore drops,
    ResultStore results,
    RunStarter starter,
    RunEnder ender
)
{
    private static readonly string[] StartMembers = ["source", "options"];

    [Function(nameof(StartRun))]
    public Task<IActionResult> StartRun(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "runs")] HttpRequest request,
        [DurableClient] DurableTaskClient client
    ) =>
        responses.GuardAsync(async () =>
        {
            JsonInput body = await Responses.BodyAsync(request);
            JsonInput? asked = body.Members(StartMembers).GetValueOrDefault("options");
            string source = DropPaths.Checked(body.Member("source").Text());
            Drop drop = await drops.FindAsync(source)
                ?? throw new ProblemException(
                    StatusCodes.Status404NotFound,
                    $"The drops container has no file {Wording.Quote(source)}, and no such folder with a "
                        + $"{DropPaths.SuccessMarker}. Upload it first."
                );
            FitOptions options = await drops.OptionsAsync(drop);
            Ticket ticket = await starter.StartAsync(
                client,
                Ticket.For(drop, asked is null ? options : OptionsJson.Apply(options, asked)),
                again: true
            );
            request.HttpContext.Response.Headers.Location = PathOf(ticket);
            return Responses.Json(await ViewAsync(ticket, client), StatusCodes.Status202Accepted);
        });

    [Function(nameof(GetRun))]
    public Task<IActionResult> GetRun(
        [HttpTrigger(AuthorizationLevel.Function, "get", Route = "runs/{id}")] HttpRequest _,
        string id,
        [DurableClient] DurableTaskClient client
    ) => responses.AboutRunAsync(id, async ticket => Responses.Json(await ViewAsync(ticket, client)));

    [Function(nameof(CancelRun))]
    public Task<IActionResult> CancelRun(
        [HttpTrigger(AuthorizationLevel.Function, "delete", Route = "runs/{id}")] HttpRequest _,
        string id,
        [DurableClient] DurableTaskClient client
    ) => responses.AboutRunAsync(id, async ticket =>
        {
            Ending? ending = await ender.EndAsync(
                ticket,
                ticket.Ended(RunStatus.Cancelled, "The run was cancelled on request.")
            );
            if (ending?.Status != RunStatus.Cancelled)
            {
                throw new ProblemException(
                    StatusCodes.Status409Conflict,
                    "The run has already ended, or has just been started again. Ask for its status."
                );
            }

            if (await client.GetInstanceAsync(ticket.Run.InstanceId()) is { IsCompleted: false })
            {
                await client.TerminateInstanceAsync(ticket.Run.InstanceId());
            }

            return Responses.Json(await ViewAsync(ticket, client), StatusCodes.Status202Accepted);
        });

    private static string PathOf(Ticket ticket) => $"/api/runs/{ticket.Run.Id}";

    private async Task<RunView> ViewAsync(Ticket ticket, DurableTaskClient client)
    {
        OrchestrationMetadata? instance = await client.GetInstanceAsync(
            ticket.Run.InstanceId(),
            getInputsAndOutputs: true
        );
        Ending? ending = await results.EndingAsync(ticket);
        if (ending is null && instance?.IsCompleted == true)
        {
            ending = await ender.FailAsync(
                ticket,
                "The run has no result: it was stopped from outside, storage did not let it record its end, "
                    + "or its results were deleted. Start it again."
            );
        }

        // latest.json is written after run.json, and a caller who sees success may rely on both.
        ending = ending?.Status == RunStatus.Succeeded && instance?.IsCompleted == false ? null : ending;
        return new RunView(
            ticket.Run.Id,
            ending?.Status ?? RunStatus.Running,
            ticket.Drop.Source,
            ticket.Run.Attempt,
            instance?.ReadCustomStatusAs<Progress>(),
            ending?.Error,
            ResultRoutes.FilesOf(ticket, ending).ToDictionary(name => name, name => $"{PathOf(ticket)}/files/{name}")
        );
    }
}
