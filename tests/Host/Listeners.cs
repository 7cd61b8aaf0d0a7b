using System.Text.Json;
using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Host.Config;

namespace MarketDiscovery.Host;

/// <summary>
/// WebJobs binds to methods, so each kind of blob, queue and timer trigger has one here, which forwards to the app's
/// function of that kind.
/// </summary>
public static class Forwarders
{
    internal static Func<string, object, Task> Forward { get; set; } = (_, _) => Task.CompletedTask;

    public static Task EventGrid(
        [BlobTrigger("%EventGridTarget%", Source = BlobTriggerSource.EventGrid)] ParameterBindingData blob
    ) => ForwardBlob(nameof(EventGrid), blob);

    public static Task LogsAndContainerScan([BlobTrigger("%LogsAndContainerScanTarget%")] ParameterBindingData blob) =>
        ForwardBlob(nameof(LogsAndContainerScan), blob);

    public static Task Queue0([QueueTrigger("%Queue0Target%")] string message) =>
        Forward(nameof(Queue0), new { @string = message });

    public static Task Queue1([QueueTrigger("%Queue1Target%")] string message) =>
        Forward(nameof(Queue1), new { @string = message });

    public static Task Queue2([QueueTrigger("%Queue2Target%")] string message) =>
        Forward(nameof(Queue2), new { @string = message });

    public static Task Queue3([QueueTrigger("%Queue3Target%")] string message) =>
        Forward(nameof(Queue3), new { @string = message });

    public static Task Queue4([QueueTrigger("%Queue4Target%")] string message) =>
        Forward(nameof(Queue4), new { @string = message });

    public static Task Timer0([TimerTrigger("%Timer0Target%", UseMonitor = false)] TimerInfo timer) =>
        Forward(nameof(Timer0), Tick(timer.IsPastDue));

    public static Task Timer1([TimerTrigger("%Timer1Target%", UseMonitor = false)] TimerInfo timer) =>
        Forward(nameof(Timer1), Tick(timer.IsPastDue));

    public static Task Timer2([TimerTrigger("%Timer2Target%", UseMonitor = false)] TimerInfo timer) =>
        Forward(nameof(Timer2), Tick(timer.IsPastDue));

    public static Task Timer3([TimerTrigger("%Timer3Target%", UseMonitor = false)] TimerInfo timer) =>
        Forward(nameof(Timer3), Tick(timer.IsPastDue));

    public static Task Timer4([TimerTrigger("%Timer4Target%", UseMonitor = false)] TimerInfo timer) =>
        Forward(nameof(Timer4), Tick(timer.IsPastDue));

    internal static object Tick(bool isPastDue) =>
        new { json = JsonSerializer.Serialize(new { IsPastDue = isPastDue }) };

    private static Task ForwardBlob(string kind, ParameterBindingData blob) =>
        Forward(
            kind,
            new
            {
                modelBindingData = new
                {
                    version = blob.Version,
                    source = blob.Source,
                    contentType = blob.ContentType,
                    content = Convert.ToBase64String(blob.Content.ToArray()),
                },
            }
        );
}

/// <summary>
/// The real WebJobs blob, queue and timer listeners, on the paths, queues and schedules that the app's metadata names.
/// </summary>
#pragma warning disable CS0618 // The webhook provider is marked as not ready for general use, and the real host implements it too.
internal sealed class Listeners(Dictionary<string, Function> functionOfKind) : IWebHookProvider
{
    private IAsyncConverter<HttpRequestMessage, HttpResponseMessage>? webhook;

    public static async Task<Listeners> StartAsync(Worker worker, IConfiguration hostJson)
    {
        IEnumerable<(string Kind, Function Function)> Named(string type, Func<Function, int, string> kind) =>
            worker
                .Functions.Where(function => function.Setting("type") == type)
                .Select((function, index) => (kind(function, index), function));

        Dictionary<string, Function> functions = Named("blobTrigger", (function, _) => function.Setting("source")!)
            .Concat(Named("queueTrigger", (_, index) => $"Queue{index}"))
            .Concat(Named("timerTrigger", (_, index) => $"Timer{index}"))
            .ToDictionary();
        Forwarders.Forward = (kind, trigger) => worker.InvokeAsync(functions[kind], trigger);
        Dictionary<string, string?> settings = [];
        foreach ((string kind, Function function) in functions)
        {
            settings[$"{kind}Target"] = function.Setting("path")
                ?? function.Setting("queueName")
                ?? function.Setting("schedule");
            settings[$"AzureWebJobs.{kind}.Disabled"] = $"{function.IsDisabled}";
        }

        var listeners = new Listeners(functions);
        IHost jobs = new HostBuilder()
            .UseEnvironment(Environments.Development)
            .ConfigureAppConfiguration(configuration =>
                configuration.AddEnvironmentVariables().AddInMemoryCollection(settings)
            )
            .ConfigureWebJobs(webJobs =>
                webJobs
                    .AddAzureStorageCoreServices()
                    .AddTimers()
                    .AddAzureStorageBlobs()
                    .AddAzureStorageQueues(queues =>
                    {
                        // As on the real host, where the blob trigger's five tries pass without a wait.
                        hostJson.GetSection("extensions:queues").Bind(queues);
                        queues.VisibilityTimeout = TimeSpan.Zero;
                    })
            )
            .ConfigureServices(services => services.AddSingleton<IWebHookProvider>(listeners))
            .ConfigureLogging(logging => logging.AddConsole().SetMinimumLevel(LogLevel.Warning))
            .Build();
        await jobs.StartAsync();
        return listeners;
    }

    public Uri GetUrl(IExtensionConfigProvider extension)
    {
        webhook = extension as IAsyncConverter<HttpRequestMessage, HttpResponseMessage> ?? webhook;
        return new Uri("http://127.0.0.1/runtime/webhooks/blobs");
    }

    /// <summary>Takes an Event Grid delivery that is addressed, as in Azure, to Host.Functions.NAME.</summary>
    public async Task<IResult> DeliverAsync(string functionName, HttpRequest delivery)
    {
        if (functionName != $"Host.Functions.{functionOfKind[nameof(Forwarders.EventGrid)].Name}")
        {
            return Results.NotFound();
        }

        using var request = new HttpRequestMessage(
            HttpMethod.Post,
            $"http://127.0.0.1/?functionName={typeof(Forwarders).FullName}.{nameof(Forwarders.EventGrid)}"
        );
        request.Content = new StreamContent(delivery.Body);
        request.Headers.Add("aeg-event-type", "Notification");
        using HttpResponseMessage response = await webhook!.ConvertAsync(request, CancellationToken.None);
        return Results.StatusCode((int)response.StatusCode);
    }
}
