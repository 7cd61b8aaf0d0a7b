using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MarketDiscovery.Host;

/// <summary>One of the app's functions, as the worker describes it.</summary>
internal sealed record Function(string Name, string Id, JsonNode[] Inputs)
{
    public JsonNode Trigger =>
        Inputs.Single(input => ((string)input["type"]!).EndsWith("Trigger", StringComparison.Ordinal));

    public bool IsDisabled => Environment.GetEnvironmentVariable($"AzureWebJobs_{Name}_Disabled") == "true";

    public string? Setting(string name) => (string?)Trigger[name];
}

/// <summary>The published app, running in its own process.</summary>
internal sealed class Worker(Process process, WorkerChannel channel, string rpcAddress) : IDisposable
{
    public List<Function> Functions { get; } = [];

    public string HttpAddress { get; private set; } = "";

    public Task Exited => process.WaitForExitAsync();

    public static async Task<Worker> StartAsync(string folder, string rpcAddress, WorkerChannel channel)
    {
        string program = (string)
            JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "worker.config.json")))!["description"]![
                "defaultWorkerPath"
            ]!;
        string[] arguments =
        [
            program,
            "--functions-uri",
            rpcAddress,
            "--functions-worker-id",
            "worker",
            "--functions-request-id",
            "start",
            "--functions-grpc-max-message-length",
            $"{int.MaxValue}",
        ];
        var start = new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = folder };
        start.Environment["FUNCTIONS_APPLICATION_DIRECTORY"] = start.Environment["FUNCTIONS_WORKER_DIRECTORY"] = folder;
        var worker = new Worker(Process.Start(start)!, channel, rpcAddress);
        AppDomain.CurrentDomain.UnhandledException += (_, _) => worker.Dispose();
        await await Task.WhenAny(worker.LoadAsync(folder), worker.Exited);
        return worker.Functions.Count > 0
            ? worker
            : throw new InvalidOperationException("The worker ended before it had loaded its functions.");
    }

    public Function Named(string name) => Functions.Single(function => function.Name == name);

    /// <summary>Gives the worker's response, or throws the function's exception.</summary>
    public async Task<JsonNode?> InvokeAsync(
        Function function,
        object trigger,
        object? triggerMetadata = null,
        string? invocationId = null
    )
    {
        invocationId ??= Guid.NewGuid().ToString();
        object durableClient = new { @string = JsonSerializer.Serialize(DurableEngine.ClientBinding(rpcAddress)) };
        var inputData = function.Inputs.Select(input => new
        {
            name = (string)input["name"]!,
            data = input == function.Trigger ? trigger : durableClient,
        });
        JsonNode response = await channel.InvokeAsync(
            invocationId,
            new
            {
                invocationId,
                functionId = function.Id,
                inputData,
                triggerMetadata,
                traceContext = new { },
            }
        );
        return (string?)response["result"]!["status"] == "Success"
            ? response["returnValue"]
            : throw new InvalidOperationException((string?)response["result"]!["exception"]?["message"]);
    }

    public void Dispose() => process.Kill();

    private async Task LoadAsync(string folder)
    {
        await channel.NextReplyAsync();
        JsonNode started = await channel.AskAsync(
            new
            {
                workerInitRequest = new
                {
                    hostVersion = "4.0",
                    functionAppDirectory = folder,
                    workerDirectory = folder,
                },
            }
        );
        HttpAddress = (string)started["workerInitResponse"]!["capabilities"]!["HttpUri"]!;
        JsonNode listed = await channel.AskAsync(
            new { functionsMetadataRequest = new { functionAppDirectory = folder } }
        );
        foreach (
            JsonNode metadata in listed["functionMetadataResponse"]!["functionMetadataResults"]!
                .AsArray()
                .OfType<JsonNode>()
        )
        {
            JsonNode[] bindings =
            [
                .. metadata["rawBindings"]!.AsArray().Select(binding => JsonNode.Parse((string)binding!)!),
            ];
            var function = new Function(
                (string)metadata["name"]!,
                (string)metadata["functionId"]!,
                [.. bindings.Where(binding => (string?)binding["direction"] == "In")]
            );
            if (bindings.Any(binding => (string?)binding["name"] == "_"))
            {
                throw new InvalidOperationException(
                    $"Hosts before 4.1038 refuse {function.Name}, which has a binding named _."
                );
            }

            JsonNode loaded = await channel.AskAsync(
                new { functionLoadRequest = new { functionId = function.Id, metadata } }
            );
            Functions.Add(
                (string?)loaded["functionLoadResponse"]!["result"]!["status"] == "Success"
                    ? function
                    : throw new InvalidOperationException(loaded.ToString())
            );
        }
    }
}
