using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.AspNetCore.Http;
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
    IReadOnlyDictionary<string, string> Files,
    DateTimeOffset RequestedAt,
    string Wait
);

/// <summary>Puts together how a run stands.</summary>
internal sealed class RunViews(ResultStore results, RunEnder ender)
{
    public static string PathOf(Ticket ticket) => $"/api/runs/{ticket.Run.Id}";

    /// <summary>
    /// A path as the caller reaches it. The host passes a request on to the worker, and says in headers where it came
    /// in.
    /// </summary>
    public static string Absolute(HttpRequest request, string path)
    {
        string Forwarded(string header, string otherwise) =>
            request.Headers[header].FirstOrDefault()?.Split(',')[0].Trim() ?? otherwise;

        string scheme = Forwarded("X-Forwarded-Proto", request.Scheme);
        string host = Forwarded("X-Forwarded-Host", request.Host.ToUriComponent());
        return $"{scheme}://{host}{path}";
    }

    public async Task<RunView> OfAsync(Ticket ticket, HttpRequest request, DurableTaskClient client)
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
            ResultRoutes.FilesOf(ticket, ending).ToDictionary(name => name, name => $"{PathOf(ticket)}/files/{name}"),
            ticket.RequestedAt,
            Absolute(request, $"{PathOf(ticket)}/wait")
        );
    }
}
