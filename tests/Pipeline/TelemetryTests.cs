using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace MarketDiscovery.PipelineTests;

public sealed class TelemetryTests
{
    [Fact]
    public async Task The_worker_exports_a_runs_lines_and_metrics_by_OTLP_and_nothing_of_polling_and_errors_still_reach_the_console()
    {
        using HttpListener collector = OnLoopback();
        ConcurrentQueue<string> received = [];
        _ = CollectAsync(collector, received);
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        var settings = new Dictionary<string, string>(LocalPipeline.EventGridSettings())
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Prefixes.Single(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "1000",
        };
        (StandInHost host, PipelineClient client) = await pipeline.AddInstanceAsync(settings);
        await client.DropAsync("shop.csv", Drops.Tiny("a"));
        string id = await client.StartAsync("shop.csv", new { folds = 0 });
        Task<string> UntilAsync(string signal, string words) =>
            Poll.UntilAsync(words, () =>
                Task.FromResult(
                    received.FirstOrDefault(body =>
                        body.StartsWith($"/v1/{signal}", StringComparison.Ordinal)
                        && body.Contains(words, StringComparison.Ordinal)
                    )
                )
            );

        await UntilAsync("logs", $"Run {id}: ended as Succeeded");
        await UntilAsync("metrics", "marketdiscovery.runs.ended");
        await client.DropAsync("bad.csv", "offered,chosen\na,b\n");
        string failed = await client.StartAsync("bad.csv");
        await host.UntilLoggedAsync($"fail: MarketDiscovery.Functions.Runs.RunEnder[2] Run {failed}: ended as Failed");
        Assert.DoesNotContain(received, body =>
            body.Contains("Azure.Core", StringComparison.Ordinal)
            || body.Contains("DurableTask.", StringComparison.Ordinal)
        );
    }

    private static HttpListener OnLoopback()
    {
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        var listener = new HttpListener { Prefixes = { $"http://{free.LocalEndpoint}/" } };
        free.Stop();
        listener.Start();
        return listener;
    }

    /// <summary>Protobuf keeps texts as they are, so they can be looked for. It ends by a fault, when the listener closes.</summary>
    private static async Task CollectAsync(HttpListener listener, ConcurrentQueue<string> received)
    {
        while (listener.IsListening)
        {
            HttpListenerContext call = await listener.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream, Encoding.Latin1);
            received.Enqueue($"{call.Request.RawUrl} {await body.ReadToEndAsync()}");
            call.Response.Close();
        }
    }
}
