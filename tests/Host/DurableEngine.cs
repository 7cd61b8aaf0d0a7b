using System.Text.Json.Nodes;
using DurableTask.AzureStorage;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.DurableTask.Protobuf;
using Sidecar = Microsoft.DurableTask.Protobuf.TaskHubSidecarService.TaskHubSidecarServiceClient;

namespace MarketDiscovery.Host;

/// <summary>Sets up the Durable Task engine from host.json, and hands its work items to the worker.</summary>
internal static class DurableEngine
{
    private const string TaskHub = "standin";

    public static AzureStorageOrchestrationService Create(IConfiguration durableTask)
    {
        IConfiguration storage = durableTask.GetSection("storageProvider");
        return new(new AzureStorageOrchestrationServiceSettings
        {
            TaskHubName = TaskHub,
            WorkerId = $"host-{Environment.ProcessId}",
            StorageAccountClientProvider = new StorageAccountClientProvider(Environment.GetEnvironmentVariable("AzureWebJobsStorage")!),
            MaxConcurrentTaskActivityWorkItems = durableTask.GetValue<int>("maxConcurrentActivityFunctions"),
            MaxConcurrentTaskOrchestrationWorkItems = durableTask.GetValue<int>("maxConcurrentOrchestratorFunctions"),
            UseAppLease = durableTask.GetValue<bool>("useAppLease"),
            PartitionCount = storage.GetValue<int>("partitionCount"),
            MaxQueuePollingInterval = storage.GetValue<TimeSpan>("maxQueuePollingInterval"),
            ControlQueueVisibilityTimeout = storage.GetValue<TimeSpan>("controlQueueVisibilityTimeout"),
            WorkItemQueueVisibilityTimeout = storage.GetValue<TimeSpan>("workItemQueueVisibilityTimeout"),

            // The shortest that storage allows, so that a test does not wait long for a dead host's partitions.
            LeaseInterval = TimeSpan.FromSeconds(15),
            LeaseRenewInterval = TimeSpan.FromSeconds(3),
            LeaseAcquireInterval = TimeSpan.FromSeconds(1),
        });
    }

    public static object ClientBinding(string rpcAddress) => new
    {
        taskHubName = TaskHub,
        connectionName = "AzureWebJobsStorage",
        rpcBaseUrl = rpcAddress,
        httpBaseUrl = rpcAddress,
        requiredQueryStringParameters = "",
        maxGrpcMessageSizeInBytes = int.MaxValue,
        grpcHttpClientTimeout = "\"00:01:40\"",
    };

    public static async Task DispatchAsync(string rpcAddress, Worker worker)
    {
        using var channel = GrpcChannel.ForAddress(rpcAddress, new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var sidecar = new Sidecar(channel);
        await foreach (WorkItem item in sidecar.GetWorkItems(new GetWorkItemsRequest()).ResponseStream.ReadAllAsync())
        {
            Task handled = item.OrchestratorRequest is { } turn ? OrchestrateAsync(turn, worker, sidecar) : RunActivityAsync(item.ActivityRequest, worker, sidecar);
            _ = handled.ContinueWith(task => Console.WriteLine(task.Exception), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
        }
    }

    private static async Task OrchestrateAsync(OrchestratorRequest turn, Worker worker, Sidecar sidecar)
    {
        string name = turn.PastEvents.Concat(turn.NewEvents).First(past => past.ExecutionStarted is not null).ExecutionStarted.Name;
        Console.WriteLine($"Turn of {turn.InstanceId} after {turn.PastEvents.Count} events");
        JsonNode? answer = await worker.InvokeAsync(worker.Functions.Single(function => function.Name == name), new { @string = turn.ToByteString().ToBase64() });
        await sidecar.CompleteOrchestratorTaskAsync(OrchestratorResponse.Parser.ParseFrom(Convert.FromBase64String((string)answer!["string"]!)));
    }

    private static async Task RunActivityAsync(ActivityRequest call, Worker worker, Sidecar sidecar)
    {
        var response = new ActivityResponse { InstanceId = call.OrchestrationInstance.InstanceId, TaskId = call.TaskId };
        string input = call.Input.StartsWith('[') ? call.Input[1..^1] : call.Input;
        Console.WriteLine($"Call of {response.InstanceId}: {call.Name} {input}");
        try
        {
            Function activity = worker.Functions.Single(function => function.Name == call.Name);
            JsonNode? result = await worker.InvokeAsync(activity, new { @string = input }, new { instanceId = new { @string = response.InstanceId } });
            response.Result = (string?)result?["json"];
        }
        catch (InvalidOperationException fault) when (!worker.Exited.IsCompleted)
        {
            response.FailureDetails = new TaskFailureDetails { ErrorType = nameof(Exception), ErrorMessage = fault.Message };
        }

        await sidecar.CompleteActivityTaskAsync(response);
    }
}
