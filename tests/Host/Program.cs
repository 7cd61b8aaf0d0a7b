using System.Net;
using DurableTask.Core;
using MarketDiscovery.Host;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.DurableTask.Testing.Sidecar.Grpc;

// Usage: MarketDiscovery.Host APP_FOLDER, with the app's settings in the environment. It ends when its input closes.
string appFolder = Path.GetFullPath(args[0]);
IConfiguration hostJson = new ConfigurationBuilder()
    .AddJsonFile(Path.Combine(appFolder, "host.json"))
    .AddEnvironmentVariables("AzureFunctionsJobHost__")
    .Build();
var engine = DurableEngine.Create(hostJson.GetSection("extensions:durableTask"));
await engine.CreateIfNotExistsAsync();

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.WebHost.ConfigureKestrel(kestrel =>
{
    kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
    kestrel.Limits.MinRequestBodyDataRate = null;
    kestrel.Limits.MaxRequestBodySize = null;
});
builder.Services.AddGrpc();
builder.Services.Configure<TaskHubGrpcServerOptions>(server => server.Mode = TaskHubGrpcServerMode.ApiServerOnly);
builder
    .Services.AddSingleton<IOrchestrationService>(engine)
    .AddSingleton<IOrchestrationServiceClient>(engine)
    .AddSingleton<TaskHubGrpcServer>();
WebApplication rpc = builder.Build();

// The real host files a worker's lines under Function.NAME.User, and drops those below that category's level.
IConfiguration levels = hostJson.GetSection("logging:logLevel");
var channel = new WorkerChannel(
    Enum.Parse<LogLevel>(levels["Function.*.User"] ?? levels["Function"] ?? levels["default"]!)
);
rpc.MapGrpcService<TaskHubGrpcServer>();
rpc.MapPost("/AzureFunctionsRpcMessages.FunctionRpc/EventStream", channel.ServeAsync);
await rpc.StartAsync();

using Worker worker = await Worker.StartAsync(appFolder, rpc.Urls.Single(), channel);
await DurableEngine.StartAsync(engine, worker);
var listeners = await Listeners.StartAsync(worker, hostJson);
string address = await HttpFront.StartAsync(worker, listeners);
Console.WriteLine($"Listening on {address}");

// A real host would start a new worker. Ending instead loses the whole instance, which is the harder case.
await Task.WhenAny(Task.Run(Console.In.ReadToEnd), worker.Exited);
