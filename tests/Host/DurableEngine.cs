using System.Text.Json.Nodes;
using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.History;
using DurableTask.Core.Middleware;
using Google.Protobuf;
using Microsoft.DurableTask.Testing.Sidecar.Grpc;
using OrchestratorRequest = Microsoft.DurableTask.Protobuf.OrchestratorRequest;
using OrchestratorResponse = Microsoft.DurableTask.Protobuf.OrchestratorResponse;

namespace MarketDiscovery.Host;

/// <summary>Sets up the Durable Task engine from host.json, and hands its work items to the worker.</summary>
internal static class DurableEngine
{
    private const string TaskHub = "standin";

    public static AzureStorageOrchestrationService Create(IConfiguration durableTask)
    {
        IConfiguration storage = durableTask.GetSection("storageProvider");
        return new(
            new AzureStorageOrchestrationServiceSettings
            {
                TaskHubName = TaskHub,
                LoggerFactory = LoggerFactory.Create(logging => logging.AddConsole().SetMinimumLevel(LogLevel.Error)),
                WorkerId = $"host-{Environment.ProcessId}",
                StorageAccountClientProvider = new StorageAccountClientProvider(
                    Environment.GetEnvironmentVariable("AzureWebJobsStorage")!
                ),
                MaxConcurrentTaskActivityWorkItems = durableTask.GetValue<int>("maxConcurrentActivityFunctions"),
                MaxConcurrentTaskOrchestrationWorkItems = durableTask.GetValue<int>(
                    "maxConcurrentOrchestratorFunctions"
                ),
                UseAppLease = durableTask.GetValue<bool>("useAppLease"),
                PartitionCount = storage.GetValue<int>("partitionCount"),
                MaxQueuePollingInterval = storage.GetValue<TimeSpan>("maxQueuePollingInterval"),
                ControlQueueVisibilityTimeout = storage.GetValue<TimeSpan>("controlQueueVisibilityTimeout"),
                WorkItemQueueVisibilityTimeout = storage.GetValue<TimeSpan>("workItemQueueVisibilityTimeout"),

                // The shortest that storage allows, so that a test does not wait long for a dead host's partitions.
                LeaseInterval = TimeSpan.FromSeconds(15),
                LeaseRenewInterval = TimeSpan.FromSeconds(3),
                LeaseAcquireInterval = storage.GetValue("leaseAcquireInterval", TimeSpan.FromSeconds(1)),
            }
        );
    }

    public static object ClientBinding(string rpcAddress) =>
        new
        {
            taskHubName = TaskHub,
            connectionName = "AzureWebJobsStorage",
            rpcBaseUrl = rpcAddress,
            httpBaseUrl = rpcAddress,
            requiredQueryStringParameters = "",
            maxGrpcMessageSizeInBytes = int.MaxValue,
            grpcHttpClientTimeout = "\"00:01:40\"",
        };

    /// <summary>
    /// Work is dispatched by the engine's own TaskHubWorker, as in the real host. TaskHubGrpcServer serves only the
    /// app's client: its dispatcher cannot start sub-orchestrations on Azure Storage, and sleeps half a second whenever
    /// it is full.
    /// </summary>
    public static async Task StartAsync(AzureStorageOrchestrationService engine, Worker worker)
    {
        var hub = new TaskHubWorker(engine) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        hub.AddOrchestrationDispatcherMiddleware(
            async (context, _) =>
                context.SetProperty(await OrchestrateAsync(context.GetProperty<OrchestrationRuntimeState>(), worker))
        );
        hub.AddActivityDispatcherMiddleware(
            async (context, _) =>
                context.SetProperty(
                    new ActivityExecutionResult { ResponseEvent = await RunActivityAsync(context, worker) }
                )
        );
        await hub.StartAsync();
    }

    private static async Task<OrchestratorExecutionResult> OrchestrateAsync(
        OrchestrationRuntimeState state,
        Worker worker
    )
    {
        var turn = new OrchestratorRequest
        {
            InstanceId = state.OrchestrationInstance!.InstanceId,
            PastEvents = { state.PastEvents.Select(ProtobufUtils.ToHistoryEventProto) },
            NewEvents = { state.NewEvents.Select(ProtobufUtils.ToHistoryEventProto) },
        };
        Console.WriteLine($"Turn of {turn.InstanceId} after {turn.PastEvents.Count} events");
        JsonNode? answer = await worker.InvokeAsync(
            worker.Named(state.Name),
            new { @string = turn.ToByteString().ToBase64() }
        );
        OrchestratorResponse response = OrchestratorResponse.Parser.ParseFrom(
            Convert.FromBase64String((string)answer!["string"]!)
        );
        return new OrchestratorExecutionResult
        {
            CustomStatus = response.CustomStatus,
            Actions = [.. response.Actions.Select(ProtobufUtils.ToOrchestratorAction)],
        };
    }

    private static async Task<HistoryEvent> RunActivityAsync(DispatchMiddlewareContext context, Worker worker)
    {
        TaskScheduledEvent call = context.GetProperty<TaskScheduledEvent>();
        string instanceId = context.GetProperty<OrchestrationInstance>().InstanceId;
        string input = call.Input!.StartsWith('[') ? call.Input[1..^1] : call.Input;
        Console.WriteLine($"Call of {instanceId}: {call.Name} {input}");
        try
        {
            JsonNode? result = await worker.InvokeAsync(
                worker.Named(call.Name!),
                new { @string = input },
                new { instanceId = new { @string = instanceId } }
            );
            return new TaskCompletedEvent(-1, call.EventId, (string?)result?["json"]);
        }
        catch (InvalidOperationException fault)
        {
            return new TaskFailedEvent(-1, call.EventId, fault.Message, null, new FailureDetails(fault));
        }
    }
}
