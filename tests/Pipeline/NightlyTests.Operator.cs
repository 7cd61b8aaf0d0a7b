using System.Net;

namespace MarketDiscovery.PipelineTests;

/// <summary>What an operator is told, and what is cleared away.</summary>
public sealed partial class NightlyTests
{
    [Fact]
    public async Task A_runs_warnings_are_in_its_status()
    {
        await user.DropAsync("warned.csv", Drops.Tiny("a") + "other,a,1\n");

        JsonNode status = await user.StatusAsync(await RunAsync("warned.csv", new { skipBadRows = true }));

        Drops.Mentions(status["warnings"]?.ToJsonString(), "not on offer");
    }

    [Fact]
    public async Task A_drop_that_goes_on_waiting_for_a_table_is_named_until_that_comes()
    {
        const string Line = "The drop waiting/sales.csv still waits for 'brands.csv'";
        await user.DropAsync("waiting/options.json", """{"maxNewTypes": 0, "attributes": "brands.csv"}""");
        await DropAndAnnounceAsync("waiting/sales.csv", Days(1, 8, units: 5));
        await Poll.UntilAsync(Line, async () =>
        {
            await lake.RunTimerAsync("DatasetsWatched");
            return lake.Host.Lines(Line).FirstOrDefault();
        });

        // A path may start at the options' own folder.
        await DropAndAnnounceAsync("waiting/brands.csv", "product,brand\na,x\nb,y");
        await user.AwaitResultAsync("waiting/sales", "latest.json");

        Assert.DoesNotContain(await WatchAsync(), line => line.Contains(Line, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_growing_dataset_without_a_recent_run_is_named_until_it_is_retired()
    {
        await user.DropAsync("silent/options.json", Growing);
        await user.DropAsync("silent/1.csv", Days(1, 8, units: 5));
        await user.DropAsync("once.csv", Drops.Tiny("a"));
        await RunAsync("silent");
        await RunAsync("once.csv");

        string[] lines = await WatchAsync();
        await user.Drops.DeleteBlobAsync("silent/options.json");

        Assert.Single(lines, line => line.Contains("dataset silent has had no run", StringComparison.Ordinal));
        Assert.DoesNotContain(lines, line => line.Contains("once", StringComparison.Ordinal));
        Assert.DoesNotContain(await WatchAsync(), line => line.Contains("silent", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Retention_deletes_an_old_run_and_neither_the_latest_nor_a_drop()
    {
        await user.DropAsync("retained.csv", Drops.Tiny("a"));
        string old = await RunAsync("retained.csv", new { seed = 1 });
        string latest = await RunAsync("retained.csv");
        List<string> before = await user.ResultNamesAsync("retained/");

        await lake.RunTimerAsync("OldRunsDeleted");

        Assert.Equal(
            before.Where(name => !name.Contains(old, StringComparison.Ordinal)),
            await user.ResultNamesAsync("retained/")
        );
        Assert.Equal(latest, (string?)Assert.Single(await RunsAsync("retained"))!["id"]);
        Assert.Equal(HttpStatusCode.NotFound, (await user.Http.GetAsync($"/api/runs/{old}")).StatusCode);
        Assert.Equal(old, await RunAsync("retained.csv", new { seed = 1 }));
    }

    /// <summary>What one more watch logs, up to its closing line.</summary>
    private async Task<string[]> WatchAsync()
    {
        const string Closing = "datasets were watched";
        await lake.Host.UntilLoggedAsync(Closing, times: lake.TimerRuns("DatasetsWatched"));
        int before = lake.Host.Log.Length;
        await lake.RunTimerAsync("DatasetsWatched");
        await lake.Host.UntilLoggedAsync(Closing, times: lake.TimerRuns("DatasetsWatched"));
        return
        [
            .. lake.Host.Log[before..].Split('\n').Where(line => line.Contains("Warning", StringComparison.Ordinal)),
        ];
    }
}
