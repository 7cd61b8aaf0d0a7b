using System.Net.Http.Json;
using MarketDiscovery.Cli;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Numerics;
using MarketDiscovery.Simulation;

// Each class starts an emulator, a host and a worker, and more than two of those starve a small machine.
[assembly: CollectionBehavior(MaxParallelThreads = 2)]

namespace MarketDiscovery.PipelineTests;

/// <summary>Data to drop, and what should come of it.</summary>
internal static class Drops
{
    /// <summary>Options under which a run is over in four activities.</summary>
    public const string QuickOptions = """{"folds": 0, "maxNewTypes": 0}""";

    /// <summary>The sample's first ten weeks.</summary>
    public static byte[] Sample =>
        System.Text.Encoding.UTF8.GetBytes(string.Join('\n', File.ReadLines(Checkout.Sample).Take(1 + (70 * 8))));

    public static string Tiny(string product) =>
        $"offered,chosen,count\n{product}|other,{product},3\n{product}|other,other,1\nother,,2\n";

    /// <summary>A market that takes dozens of rounds, so that there is a mid-run to interrupt.</summary>
    public static byte[] Slow(int periods = 12_000)
    {
        Random random = Seeds.Stream(1);
        return SimulatedTables
            .Periods(
                new Simulator(Markets.Draw(MarketKind.Logit, 13, 0, random), Simulator.Names(13), random),
                periods,
                censored: false
            )
            .ToParquet();
    }

    public static async Task<string> CommandLineModelAsync(byte[] data, params string[] flags)
    {
        using var scratch = new Scratch();
        Assert.Equal(
            0,
            await Commands.RunAsync(
                ["fit", scratch.Write("data", data), "--out", scratch.At("out"), .. flags],
                new Terminal(TextWriter.Null, TextWriter.Null)
            )
        );
        return await File.ReadAllTextAsync(scratch.At("out/model.json"));
    }

    public static async Task<string> ModelAsync(this PipelineClient client, string id)
    {
        JsonNode status = await client.EndAsync(id);
        Assert.Equal(("succeeded", null), ((string?)status["status"], (string?)status["error"]));
        return System.Text.Encoding.UTF8.GetString(await client.FileAsync(id, "model.json"));
    }

    public static Task<JsonNode> UntilRoundAsync(this PipelineClient client, string id, int round) =>
        client.UntilAsync(id, status => (int?)status["progress"]?["rounds"] >= round);

    /// <summary>Delivers the event that Event Grid would for a new blob.</summary>
    public static async Task AnnounceAsync(this PipelineClient client, string path)
    {
        var created = new
        {
            eventType = "Microsoft.Storage.BlobCreated",
            data = new
            {
                api = "PutBlob",
                blobType = "BlockBlob",
                eTag = "",
                url = client.Drops.GetBlobClient(path).Uri.AbsoluteUri,
            },
        };
        using HttpResponseMessage response = await client.Http.PostAsJsonAsync(
            "/runtime/webhooks/blobs?functionName=Host.Functions.DropAnnounced",
            new[] { created }
        );
        response.EnsureSuccessStatusCode();
    }

    public static string[] Lines(this StandInHost host, string mention) =>
        [.. host.Log.Split('\n').Where(line => line.Contains(mention, StringComparison.Ordinal))];

    public static Task UntilLoggedAsync(this StandInHost host, string mention, int times = 1) =>
        Poll.UntilAsync($"'{mention}' in the log", () =>
            Task.FromResult(host.Lines(mention).Length >= times ? "" : null)
        );

    public static DropStore StoreOf(PipelineClient client)
    {
        var containers = new Containers(client.Account);
        return new DropStore(containers, new OptionsStore(containers));
    }

    public static void Mentions(JsonNode? text, params string[] mentions) =>
        Assert.All(mentions, mention => Assert.Contains(mention, (string?)text, StringComparison.Ordinal));
}
