using System.Net;
using System.Text.RegularExpressions;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using MarketDiscovery.Runs;

namespace MarketDiscovery.PipelineTests;

/// <summary>Events come at least once and in any order, and callers race each other.</summary>
public sealed class OnceAndInOrderTests(AnnouncedHost fixture) : IClassFixture<AnnouncedHost>
{
    private readonly PipelineClient client = fixture.Client;
    private readonly StandInHost host = fixture.Host;

    [Fact]
    public async Task The_same_event_twice_and_several_starts_at_once_are_one_run()
    {
        await client.DropAsync("twice/options.json", Drops.QuickOptions);
        await client.DropAsync("twice/data.csv", Drops.Tiny("a"));
        Task announced = Task.WhenAll(client.AnnounceAsync("twice/data.csv"), client.AnnounceAsync("twice/data.csv"));
        string id = Assert.Single(
            (await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => client.StartAsync("twice/data.csv")))).Distinct()
        );
        await announced;
        await client.ModelAsync(id);
        await host.UntilLoggedAsync($"Run {id}: asked for again", times: 6);
        Assert.Equal(id, await client.StartAsync("twice/data.csv"));
        await host.UntilLoggedAsync($"Run {id}: WriteModel took");
        Assert.Single(host.Lines($"Run {id}: attempt"));
        Assert.Single(host.Lines($"Run {id}: Ingest took"));
    }

    [Fact]
    public async Task A_drop_overwritten_during_its_run_mixes_nothing_and_the_older_run_does_not_take_latest()
    {
        await client.DropAsync("race/data.csv", Drops.Sample);
        string older = await client.StartAsync("race/data.csv", new { folds = 0 });

        // Holding the run's lock keeps it from ending until the newer one has.
        BlobLeaseClient hold = client
            .Account.GetBlobContainerClient("runs")
            .GetBlobClient($"{older}.json")
            .GetBlobLeaseClient();
        await hold.AcquireAsync(BlobLeaseClient.InfiniteLeaseDuration);
        await client.UntilRoundAsync(older, 1);
        await client.DropAsync("race/data.csv", Drops.Tiny("new"));
        string newer = await client.StartAsync("race/data.csv", new { folds = 0 });
        Drops.Mentions(await client.ModelAsync(newer), "\"new\"");
        await client.UntilAsync(older, status => (string?)status["progress"]!["stage"] == "writing");
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await client.Http.GetAsync($"/api/runs/{older}/files/model.json")).StatusCode
        );
        await hold.ReleaseAsync();

        Assert.Equal(await Drops.CommandLineModelAsync(Drops.Sample, "--folds", "0"), await client.ModelAsync(older));
        Assert.Equal(newer, (string?)(await client.AwaitResultAsync("race/data", "latest.json"))["runId"]);
    }

    [Fact]
    public async Task A_drop_overwritten_before_it_is_read_fails_its_run()
    {
        await client.DropAsync("stale.csv", Drops.Tiny("old"));
        Functions.Storage.Drop stale = (await Drops.StoreOf(client).FindAsync("stale.csv"))!;
        await client.DropAsync("stale.csv", Drops.Tiny("new"));
        InputException fault = await Assert.ThrowsAsync<InputException>(() =>
            Drops
                .StoreOf(client)
                .ReadAsync(stale, source => Task.FromResult(IngestedData.Read(source, new(), previous: null).ToList()))
        );
        Drops.Mentions(fault.Message, "stale.csv was overwritten");
    }

    [Fact]
    public async Task Latest_is_written_only_after_every_other_file()
    {
        await client.DropAsync("whole.csv", Drops.Tiny("a"));
        string id = await client.StartAsync("whole.csv", new { folds = 0, maxNewTypes = 0 });
        BlobClient report = client.Results.GetBlobClient($"whole/{id}/report.html");
        await client.ModelAsync(id);

        // A second attempt of the same run, whose report cannot be written for now.
        BlobLeaseClient hold = report.GetBlobLeaseClient();
        await hold.AcquireAsync(BlobLeaseClient.InfiniteLeaseDuration);
        await client.Results.DeleteBlobAsync("whole/latest.json");
        await client.Results.DeleteBlobAsync($"whole/{id}/run.json");
        await client.StartAsync("whole.csv", new { folds = 0, maxNewTypes = 0 });
        await host.UntilLoggedAsync($"Run {id}: WriteModel met a fault");
        Assert.DoesNotContain(await client.ResultNamesAsync("whole/"), name =>
            Path.GetFileName(name) is "latest.json" or "run.json"
        );
        await hold.ReleaseAsync();
        await client.ModelAsync(id);
        Assert.Contains("whole/latest.json", await client.ResultNamesAsync("whole/"));
    }

    [Fact]
    public async Task A_cancelled_run_says_so_and_starts_again_only_on_request()
    {
        await client.DropAsync("cancel/options.json", """{"folds": 0}""");
        await client.DropAsync("cancel/data.parquet", Drops.Slow());
        await client.AnnounceAsync("cancel/data.parquet");
        await host.UntilLoggedAsync("starts on cancel/data.parquet");
        string id = await client.StartAsync("cancel/data.parquet");
        await client.UntilRoundAsync(id, 1);
        Assert.Equal(HttpStatusCode.Accepted, (await client.Http.DeleteAsync($"/api/runs/{id}")).StatusCode);
        JsonNode run = await client.AwaitResultAsync("cancel/data", "run.json");
        Assert.Equal(
            ("cancelled", "The run was cancelled on request."),
            ((string?)run["status"], (string?)run["error"])
        );
        Assert.Single(await client.ResultNamesAsync("cancel/"));

        Assert.Equal(id, await client.StartAsync("cancel/data.parquet"));
        Assert.Equal(await Drops.CommandLineModelAsync(Drops.Slow(), "--folds", "0"), await client.ModelAsync(id));
        Assert.Equal(2, (int)(await client.StatusAsync(id))["attempt"]!);

        await host.UntilLoggedAsync($"Run {id}: WriteModel took");
        Assert.Single(host.Lines($"Run {id}: segment 0 goes on from step"));

        // The long run shows what stays small: the history, the messages, and the downloads.
        int[] histories =
        [
            .. host.Lines($"Turn of {id}-2 ").Select(line => int.Parse(line.Split(' ')[^2], provider: null)),
        ];
        Assert.InRange(host.Lines($"Call of {id}-").Length, 45, 1000);
        Assert.InRange(histories.Max(), 0, 180);
        Assert.All(host.Lines($"Call of {id}-2"), line => Assert.InRange(line.Length, 0, 250));
        Assert.Equal(2, host.Lines($"Run {id}: downloaded").Length);
        Assert.InRange(host.Lines($"Call of {id}-1").Length, 1, 45);
    }

    [Fact]
    public async Task Version_1_makes_the_calls_that_its_runs_in_flight_have_in_their_history()
    {
        await client.DropAsync("calls.csv", "store,offered,chosen,count\n1,a|b,a,30\n1,a|b,b,30\n1,b,b,60\n2,a,z,1\n");
        List<string> calls = [];
        foreach (
            object options in new object[] { new { folds = 2, skipBadRows = true }, new { folds = 0, by = "store" } }
        )
        {
            string id = await client.StartAsync("calls.csv", options);
            await client.EndAsync(id);
            await host.UntilLoggedAsync($"Run {id}: ended");
            IEnumerable<string> lines = host.Lines($"Call of {id}")
                .Select(line => line.Replace(id, "ID"))
                .Select(line => Regex.Replace(line, "\"Error\":\".*\"", "\"Error\":\"...\""));

            // What is fanned out may be dispatched in any order.
            calls.AddRange(
                lines
                    .Select(line => Regex.Replace(line, "\"Resample\":[0-9]", "\"Resample\":0"))
                    .OrderBy(line => line.Split(':')[0], StringComparer.Ordinal)
            );
        }

        Assert.Equal(
            File.ReadAllText(Checkout.At("tests/Golden/format-1/in-flight/calls.txt")),
            string.Concat(calls.Select(call => call + "\n"))
        );
    }

    [Fact]
    public async Task Bad_data_is_not_retried_and_nothing_that_is_said_holds_a_key()
    {
        await client.DropAsync("secret.csv", "offered,chosen\na,b\n");
        string id = await client.StartAsync("secret.csv");
        await host.UntilLoggedAsync($"Run {id}: ended");
        string said =
            (await client.EndAsync(id)).ToJsonString() + await client.AwaitResultAsync("secret", "run.json") + host.Log;
        Assert.Single(host.Lines($"Call of {id}-1: IngestV1"));
        Assert.All([fixture.Pipeline.Storage.Key, StandInHost.FunctionKey, "AccountKey", "code="], secret =>
            Assert.DoesNotContain(secret, said, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Every_line_about_a_runs_work_names_its_run_and_the_libraries_only_warn()
    {
        await client.DropAsync("chatty.csv", Drops.Tiny("a"));
        string id = await client.StartAsync("chatty.csv");
        await host.UntilLoggedAsync($"Run {id}: WriteModel took");

        // The worker's console starts a line with its level, and the host with the category of what it passes on.
        string[] informing =
        [
            .. host.Log.Split('\n').Where(line => Regex.IsMatch(line, @"^info: |^\[\S+\] Information")),
        ];
        Assert.All(informing, line => Assert.Matches(@"^(info: |\[)MarketDiscovery\.", line));

        // A trigger speaks of blobs, before there is a run.
        string[] ofWork = [.. informing.Where(line => !line.Contains(".Triggers.", StringComparison.Ordinal))];
        Assert.NotEmpty(ofWork);
        Assert.All(ofWork, line => Assert.Matches("Run [0-9a-f]{32}:", line));
    }
}
