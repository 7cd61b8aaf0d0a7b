using MarketDiscovery.Functions;
using MarketDiscovery.Functions.Activities;
using MarketDiscovery.Functions.Http;
using MarketDiscovery.Functions.Runs;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

FunctionsApplicationBuilder builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();
builder
    .Services.AddSingleton(PipelineSettings.From(builder.Configuration))
    .AddSingleton(new Containers(StorageAccount.Connect(builder.Configuration)))
    .AddHostedService<ContainerCreation>()
    .AddSingleton<DropStore>()
    .AddSingleton<ReceiptStore>()
    .AddSingleton<TicketStore>()
    .AddSingleton<WorkStore>()
    .AddSingleton<ResultStore>()
    .AddSingleton<RunStarter>()
    .AddSingleton<RunEnder>()
    .AddSingleton<ActivityScope>()
    .AddSingleton<Responses>();
await builder.Build().RunAsync();
