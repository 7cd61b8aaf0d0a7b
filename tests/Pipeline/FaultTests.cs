using Azure.Storage.Queues;

namespace MarketDiscovery.PipelineTests;

/// <summary>Each of these breaks something, so each has an emulator and instances of its own.</summary>
public sealed class FaultTests
{
    private const string Durable = "AzureFunctionsJobHost__extensions__durableTask__storageProvider__";

    [Fact]
    public async Task A_run_outlives_a_killed_worker_and_an_outage_of_storage_with_the_same_model()
    {
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        using var outage = new Outage(pipeline.Storage.Ports);
        Dictionary<string, string> settings = Settings(
            (Durable + "controlQueueVisibilityTimeout", "00:00:10"),
            (Durable + "workItemQueueVisibilityTimeout", "00:00:10"),
            (Durable + "partitionCount", "1"),
            ("Pipeline__SliceSeconds", "0.02")
        );
        (StandInHost first, PipelineClient client) = await pipeline.AddInstanceAsync(settings);
        await client.DropAsync("data.parquet", Drops.Slow());
        string id = await client.StartAsync("data.parquet", new { folds = 2 });
        await client.UntilRoundAsync(id, 3);
        first.Dispose();
        Assert.Empty(await client.ResultNamesAsync(""));

        (StandInHost second, client) = await pipeline.AddInstanceAsync(settings, outage.Ports);
        await second.UntilLoggedAsync("took", times: 4);
        await outage.CutForAsync(TimeSpan.FromSeconds(12));
        Assert.Empty(await client.ResultNamesAsync(""));
        Assert.Equal(await Drops.CommandLineModelAsync(Drops.Slow(), "--folds", "2"), await client.ModelAsync(id));
        Assert.Empty(second.Lines("IngestV1"));
        Assert.True(second.Lines("ResampleV1").Length > 2, "The folds were cut into slices that resumed.");
        Assert.DoesNotContain(pipeline.Storage.Key, second.Log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_poisoned_event_a_run_out_of_retries_and_one_out_of_time_say_why_and_can_start_again()
    {
        using LocalPipeline pipeline = await LocalPipeline.StartAsync();
        (StandInHost host, PipelineClient client) = await pipeline.AddInstanceAsync(
            Settings(
                ("Pipeline__MaxRunHours", "0.0000001"),
                ("AzureWebJobs_DropPoisoned_Disabled", "true"),
                ("AzureFunctionsJobHost__extensions__queues__visibilityTimeout", "00:00:00")
            )
        );
        await client.DropAsync("options.json", Drops.QuickOptions);
        await client.DropAsync("late.csv", Drops.Tiny("a"));
        Drops.Mentions(
            (await client.EndAsync(await client.StartAsync("late.csv")))["error"],
            "took more than the app's limit"
        );

        // Without its container no run can be started, so the real listener gives up on the event.
        await client.DropAsync("data.csv", Drops.Tiny("a"));
        await client.Account.DeleteBlobContainerAsync("runs");
        await client.AnnounceAsync("data.csv");
        var poison = new QueueClient(pipeline.Storage.ConnectionString(), "webjobs-blobtrigger-poison");
        await Poll.UntilAsync("the poison message", async () =>
            await poison.ExistsAsync() ? (await poison.PeekMessageAsync()).Value : null
        );
        await client.Account.CreateBlobContainerAsync("runs");
        host.Dispose();
        (host, client) = await pipeline.AddInstanceAsync(Settings(("Pipeline__Attempts", "2")));
        JsonNode poisoned = await client.AwaitResultAsync("data", "run.json");
        Assert.Equal("failed", (string?)poisoned["status"]);
        Drops.Mentions(poisoned["error"], "poison queue");

        await client.Account.DeleteBlobContainerAsync("work");
        string id = await client.StartAsync("data.csv");
        Assert.Equal(((string?)poisoned["runId"], "failed"), (id, (string?)(await client.EndAsync(id))["status"]));
        Drops.Mentions(
            (await client.AwaitResultAsync("data", "run.json"))["error"],
            "IngestV1 is out of retries after 2 attempts",
            "container does not exist"
        );
        Assert.Equal(2, host.Lines("Ingest met a fault").Length);

        await client.Account.CreateBlobContainerAsync("work");
        await client.StartAsync("data.csv");
        Drops.Mentions(await client.ModelAsync(id), "\"other\"");
        Assert.Equal(3, (int)(await client.StatusAsync(id))["attempt"]!);
    }

    private static Dictionary<string, string> Settings(params (string Name, string Value)[] more) =>
        LocalPipeline
            .EventGridSettings()
            .Concat(more.Select(setting => KeyValuePair.Create(setting.Name, setting.Value)))
            .ToDictionary();
}
