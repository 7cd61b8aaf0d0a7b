using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using Parquet.Serialization;

namespace MarketDiscovery.PipelineTests;

/// <summary>A chain's nights on a lake: nothing goes missing unannounced, and nothing is done twice.</summary>
[Collection(LakeHost.Collection)]
public sealed partial class NightlyTests(LakeHost lake)
{
    private readonly PipelineClient user = lake.User;

    [Fact]
    public async Task An_upload_whose_only_event_comes_before_its_data_still_runs()
    {
        await DropAndAnnounceAsync("early.csv", "");
        await lake.Host.UntilLoggedAsync("early.csv starts no run");
        await user.DropAsync("early.csv", Drops.Tiny("a"));
        Assert.Equal("succeeded", (string?)(await user.AwaitResultAsync("early", "run.json"))["status"]);
    }

    [Fact]
    public async Task A_poisoned_lake_event_is_answered_and_logged()
    {
        await user.DropAsync("given-up.csv", Drops.Tiny("a"));
        await lake.SendAsync("lake-events-poison", LakeHost.Event("BlobCreated", "given-up.csv"));
        Assert.Equal("succeeded", (string?)(await user.AwaitResultAsync("given-up", "run.json"))["status"]);
        await lake.Host.UntilLoggedAsync("The host gave up on a message of lake-events");
    }

    [Fact]
    public async Task A_failed_segment_is_in_the_status_and_the_log_and_may_fail_the_run()
    {
        await user.DropAsync("one-bad.csv", Stores(north: "3", south: "many"));
        string id = await user.StartAsync("one-bad.csv", new { by = "store" });
        JsonNode status = await user.EndAsync(id);
        Assert.Equal(
            ("succeeded", 1, "south"),
            ((string?)status["status"], (int?)status["failedSegments"], (string?)status["failures"]?[0]?["segment"])
        );
        await lake.Host.UntilLoggedAsync($"Run {id}: has failed segments, 1 in all: 'south'");

        string strict = await user.StartAsync("one-bad.csv", new { by = "store", requireAllSegments = true });
        Drops.Mentions((await user.EndAsync(strict))["error"], "1 of 2 segments failed", "'south'");
        JsonNode failed = (
            await user.Http.GetFromJsonAsync<JsonNode>("/api/runs?dataset=one-bad&status=failed&limit=1")
        )!;
        JsonNode succeeded = (
            await user.Http.GetFromJsonAsync<JsonNode>("/api/runs?dataset=one-bad&status=succeeded&limit=1")
        )!;
        Assert.Equal(
            [strict, id],
            new[] { failed, succeeded }.Select(page => (string?)Assert.Single(page["runs"]!.AsArray())!["id"])
        );
    }

    [Fact]
    public async Task A_numbered_store_runs_and_parts_without_a_marker_earn_a_warning()
    {
        await user.DropAsync("numbered/options.json", Drops.QuickOptions);
        await DropAndAnnounceAsync("numbered/store_00042.csv", Drops.Tiny("a"));
        await DropAndAnnounceAsync("unmarked/sales_00000.csv", Drops.Tiny("a"));
        await DropAndAnnounceAsync("unmarked/sales_00001.csv", Drops.Tiny("a"));
        Assert.Equal("succeeded", (string?)(await user.AwaitResultAsync("numbered/store_00042", "run.json"))["status"]);
        await lake.Host.UntilLoggedAsync("The drop unmarked is stuck");
        Assert.Empty(await user.ResultNamesAsync("unmarked/"));
    }

    [Fact]
    public async Task A_run_without_results_or_history_has_failed_and_asking_writes_nothing()
    {
        await user.DropAsync("deleted.csv", Drops.Tiny("a"));
        string id = await user.StartAsync("deleted.csv");
        await user.EndAsync(id);
        await Task.WhenAll(
            (await user.ResultNamesAsync($"deleted/{id}/")).Select(name => user.Results.DeleteBlobAsync(name))
        );
        Drops.Mentions((await user.StatusAsync(id))["error"], "results were deleted");
        Assert.Empty(await user.ResultNamesAsync($"deleted/{id}/"));

        await lake.RunTimerAsync("HistoryPurged");
        JsonNode purged = await user.StatusAsync(id);
        Assert.Equal(("failed", null), ((string?)purged["status"], purged["progress"]));
        Assert.Empty(lake.Host.Lines($"Run {id}: ended as Failed"));
        await user.ModelAsync(await user.StartAsync("deleted.csv"));
    }

    [Fact]
    public async Task Latest_is_the_run_asked_for_last_unless_that_keeps_out()
    {
        await user.DropAsync("asked.csv", Drops.Tiny("a"));
        string original = await user.StartAsync("asked.csv");
        await user.EndAsync(original);
        using HttpResponseMessage aside = await user.Http.PostAsJsonAsync(
            "/api/runs",
            new
            {
                source = "asked.csv",
                options = new { seed = 1 },
                latest = false,
            }
        );
        await user.EndAsync((string)(await aside.Content.ReadFromJsonAsync<JsonNode>())!["id"]!);
        Assert.Equal(original, await LatestAsync("asked"));

        string experiment = await user.StartAsync("asked.csv", new { seed = 2 });
        await user.EndAsync(experiment);
        Assert.Equal(experiment, await LatestAsync("asked"));
        await user.StartAsync("asked.csv");
        Assert.Equal(original, await LatestAsync("asked"));
        Assert.Equal(original, (await RowsAsync("asked/latest/types.parquet"))[0]["run"]);
    }

    [Fact]
    public async Task A_growing_folder_runs_once_for_files_that_come_together_and_counts_a_day_once()
    {
        await user.DropAsync(
            "nights/options.json",
            """{"folds": 0, "maxNewTypes": 0, "growing": true, "window": 10}"""
        );
        await user.DropAsync("nights/sales_2025-03-08.csv", Days(1, 8, units: 5));
        await user.DropAsync("nights/sales_2025-03-12.csv", Days(7, 12, units: 6));
        await lake.SendAsync("lake-events", LakeHost.Event("BlobCreated", "nights/sales_2025-03-08.csv"));
        await lake.SendAsync("lake-events", LakeHost.Event("BlobCreated", "nights/sales_2025-03-12.csv"));
        string first = (string)(await user.AwaitResultAsync("nights", "latest.json"))["runId"]!;
        Assert.Equal((4 * 5) + (6 * 6), await SalesOfAAsync("nights"));

        await DropAndAnnounceAsync("nights/sales_2025-03-13.csv", Days(13, 13, units: 9));
        await NextLatestAsync("nights", first);
        Assert.Equal((3 * 5) + (6 * 6) + 9, await SalesOfAAsync("nights"));
        Assert.Equal(2, (await RunsAsync("nights")).Count);
    }

    [Fact]
    public async Task A_drop_waits_for_its_stock_and_attributes_and_runs_again_when_one_changes()
    {
        string[][] rows = [.. Days(1, 12, units: 5).Split('\n').Select(row => row.Split(','))];
        string Columns(string ofHeader, params int[] wanted) =>
            string.Join(
                '\n',
                rows.Select(
                    (row, number) =>
                        string.Join(',', [number == 0 ? ofHeader : "north", .. wanted.Select(index => row[index])])
                )
            );
        await user.DropAsync(
            "apart/options.json",
            """{"folds": 0, "store": "store", "stock": "apart/stock.csv", "attributes": "apart/products.csv"}"""
        );
        await DropAndAnnounceAsync("apart/sales.csv", Columns("store", 0, 1, 2));
        await lake.Host.UntilLoggedAsync("The drop apart/sales.csv waits for");
        await DropAndAnnounceAsync("apart/products.csv", "product,brand\na,x\nb,y");
        await DropAndAnnounceAsync("apart/stock.csv", Columns("store", 0, 1, 3));
        string first = (string)(await user.AwaitResultAsync("apart/sales", "latest.json"))["runId"]!;

        await DropAndAnnounceAsync("apart/products.csv", "product,brand\na,x\nb,x");
        await NextLatestAsync("apart/sales", first);
        Assert.All(await user.ResultNamesAsync("apart/"), name =>
            Assert.StartsWith("apart/sales/", name, StringComparison.Ordinal)
        );
        string[] offer = ["a"];
        Task<HttpResponseMessage> AskAsync(string store) =>
            user.Http.PostAsJsonAsync(
                $"/api/runs/latest/predict?dataset=apart/sales&store={store}",
                new { offers = new[] { offer } }
            );
        Assert.Equal(
            (HttpStatusCode.OK, HttpStatusCode.BadRequest),
            ((await AskAsync("north")).StatusCode, (await AskAsync("south")).StatusCode)
        );
    }

    [Fact]
    public async Task An_unchanged_segment_is_not_fitted_again()
    {
        await user.DropAsync("steady.csv", Stores(north: "3", south: "4"));
        string first = await user.StartAsync("steady.csv", new { by = "store" });
        await user.EndAsync(first);
        await user.DropAsync("steady.csv", Stores(north: "3", south: "5"));
        string second = await user.StartAsync("steady.csv", new { by = "store" });
        await user.EndAsync(second);
        await lake.Host.UntilLoggedAsync($"Run {second}: ended");
        Assert.Single(lake.Host.Lines($"Run {second}: WriteModel took"));
        Assert.Equal(
            await user.FileAsync(first, "model.json?segment=north"),
            await user.FileAsync(second, "model.json?segment=north")
        );
        Assert.NotEqual(
            await user.FileAsync(first, "model.json?segment=south"),
            await user.FileAsync(second, "model.json?segment=south")
        );
    }

    [Fact]
    public async Task A_run_by_segments_has_its_flat_tables_and_a_report_whose_links_work()
    {
        await user.DropAsync("linked.csv", Stores(north: "3", south: "4"));
        string id = await user.StartAsync("linked.csv", new { by = "store", csv = true });
        await user.EndAsync(id);
        Assert.Equal(
            ["north", "south"],
            (await RowsAsync($"linked/{id}/demand.parquet")).Select(row => row["segment"]).Distinct()
        );
        Assert.Equal(await user.FileAsync(id, "demand.csv"), await user.ResultAsync("linked/latest/demand.csv"));

        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var report = new Uri(
            lake.Host.Address,
            $"/api/runs/latest/files/report.html?dataset=linked&code={StandInHost.FunctionKey}"
        );
        string link = WebUtility.HtmlDecode(Link().Match(await browser.GetStringAsync(report)).Groups[1].Value);
        Assert.Contains(
            "Who the customers are",
            await browser.GetStringAsync(new Uri(report, link)),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_caller_without_headers_can_follow_every_location()
    {
        await user.DropAsync("followed.csv", Drops.Tiny("a"));
        using var factory = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<JsonNode> FollowAsync(HttpResponseMessage answer) =>
            answer.StatusCode == HttpStatusCode.Accepted
                ? await FollowAsync(await factory.GetAsync(answer.Headers.Location))
                : (await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;

        string key = $"?code={StandInHost.FunctionKey}";
        JsonNode started = await FollowAsync(
            await factory.PostAsJsonAsync(
                new Uri(lake.Host.Address, "/api/runs" + key),
                new { source = "followed.csv" }
            )
        );
        Assert.Equal(
            "succeeded",
            (string?)(await FollowAsync(await factory.GetAsync((string)started["wait"]! + key)))["status"]
        );
        using HttpResponseMessage withHeader = await user.Http.PostAsJsonAsync(
            "/api/runs",
            new { source = "followed.csv" }
        );
        Assert.Equal($"/api/runs/{started["id"]}", withHeader.Headers.Location?.OriginalString);
    }

    private static string Stores(string north, string south) =>
        $"store,offered,chosen,count\nnorth,a|b,a,{north}\nnorth,b,b,2\nsouth,a|b,a,{south}\nsouth,b,,2\n";

    private static string Days(int first, int last, int units) =>
        string.Join(
            '\n',
            Enumerable
                .Range(first, last - first + 1)
                .SelectMany(day => new[] { $"2025-03-{day:D2},a,{units},{day % 4}", $"2025-03-{day:D2},b,{day % 3},9" })
                .Prepend("period,product,units,stock")
        );

    [GeneratedRegex("""href="(segments/[^"]+)""")]
    private static partial Regex Link();

    private async Task DropAndAnnounceAsync(string path, string text)
    {
        await user.DropAsync(path, text);
        await lake.SendAsync("lake-events", LakeHost.Event("BlobCreated", path, text.Length));
    }

    private async Task<string?> LatestAsync(string dataset) =>
        (string?)(await user.StatusAsync($"latest?dataset={dataset}"))["id"];

    private async Task<IList<Dictionary<string, object>>> RowsAsync(string path) =>
        (await ParquetSerializer.DeserializeUntypedAsync(new MemoryStream(await user.ResultAsync(path)))).Data;
}
