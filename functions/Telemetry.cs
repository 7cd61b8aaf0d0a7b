using System.Diagnostics.Metrics;
using Azure.Monitor.OpenTelemetry.Exporter;
using MarketDiscovery.Documents;
using MarketDiscovery.Functions.Storage;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;

namespace MarketDiscovery.Functions;

/// <summary>The app's metrics, and their export with the worker's traces and logs through OpenTelemetry.</summary>
internal static class Telemetry
{
    public const string Name = "MarketDiscovery";
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Runs = Meter.CreateCounter<long>("marketdiscovery.runs.ended");
    private static readonly Counter<long> DeadLetters = Meter.CreateCounter<long>("marketdiscovery.dead_letters");
    private static readonly Histogram<double> Activities = Meter.CreateHistogram<double>(
        "marketdiscovery.activity.duration",
        unit: "s"
    );

    public static void RunEnded(RunStatus status) =>
        Runs.Add(1, new KeyValuePair<string, object?>("status", StoredJson.NameOf(status)));

    public static void ActivityDone(string activity, double seconds) =>
        Activities.Record(seconds, new KeyValuePair<string, object?>("activity", activity));

    public static void DeadLetterFound() => DeadLetters.Add(1);

    /// <summary>Without Application Insights nothing is exported, and the logs go through the host.</summary>
    public static void Export(IServiceCollection services, IConfiguration configuration)
    {
        if (string.IsNullOrEmpty(configuration["APPLICATIONINSIGHTS_CONNECTION_STRING"]))
        {
            return;
        }

        bool byIdentity = !string.IsNullOrEmpty(configuration["APPLICATIONINSIGHTS_AUTHENTICATION_STRING"]);
        services
            .AddOpenTelemetry()
            .UseFunctionsWorkerDefaults()
            .WithMetrics(metrics => metrics.AddMeter(Name))
            .UseAzureMonitorExporter(exporter =>
            {
                exporter.Credential = byIdentity ? StorageAccount.Identity(configuration) : null;

                // A run's ending must not be sampled away.
                exporter.TracesPerSecond = null;
                exporter.SamplingRatio = 1;
            });
    }
}
