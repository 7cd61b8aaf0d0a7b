using System.Net;
using System.Net.Http.Json;
using MarketDiscovery.Documents;

namespace MarketDiscovery.PipelineTests;

/// <summary>From a nightly drop to tomorrow's order.</summary>
public sealed partial class NightlyTests
{
    [Fact]
    public async Task A_night_starts_from_the_last_as_the_command_line_does_and_writes_its_orders()
    {
        const string Supply = "product,lead_time\na,1\nb,2";
        await user.DropAsync("orders/options.json", """{"growing": true, "csv": true, "supply": "terms/supply.csv"}""");
        await user.DropAsync("terms/supply.csv", Supply);
        await DropAndAnnounceAsync("orders/sales_2025-03-27.csv", Days(1, 27, units: 5));
        string first = (string)(await user.AwaitResultAsync("orders", "latest.json"))["runId"]!;
        await DropAndAnnounceAsync("orders/sales_2025-03-28.csv", Days(28, 28, units: 7));
        string second = await NextLatestAsync("orders", first);

        using var scratch = new Scratch();
        var options = new FitOptions
        {
            Growing = true,
            Csv = true,
            Supply = scratch.Write("supply.csv", Supply),
        };
        scratch.Write("sales/sales_2025-03-27.csv", Days(1, 27, units: 5));
        MarketFit.RunToFolder(scratch.At("sales"), scratch.At("out"), options);
        scratch.Write("sales/sales_2025-03-28.csv", Days(28, 28, units: 7));
        MarketFit.RunToFolder(scratch.At("sales"), scratch.At("out"), options with { Previous = scratch.At("out") });

        Assert.Equal(first, (string?)JsonNode.Parse(await user.FileAsync(second, ResultFiles.Run))!["startedFrom"]);
        foreach (string name in (string[])[ResultFiles.Model, ResultFiles.Outlook, "orders.csv"])
        {
            Assert.Equal(await File.ReadAllBytesAsync(scratch.At($"out/{name}")), await user.FileAsync(second, name));
        }

        var outlook = MarketOutlook.Load(scratch.At("out"));
        IReadOnlyList<ProposedOrder> orders = outlook
            .Order([new("a") { LeadTime = 1 }, new("b") { LeadTime = 2 }])
            .Rows;
        Assert.Equal(
            orders.Select(row => row.Order),
            (await RowsAsync("orders/latest/orders.parquet")).Select(row => (double?)row["order"])
        );

        JsonNode ordered = await AskAsync(
            "order",
            """{"supply": [{"product": "a", "lead_time": 1}, {"product": "b", "leadTime": 2}]}""",
            HttpStatusCode.OK
        );
        Assert.Equal(
            orders.Select(row => row.Order),
            ordered["orders"]!.AsArray().Select(row => (double?)row!["order"])
        );
        JsonNode forecast = await AskAsync(
            "forecast",
            """{"horizon": 2, "plan": [{"period": "2025-03-29", "product": "b", "listed": false}]}""",
            HttpStatusCode.OK
        );
        Assert.Equal(
            outlook
                .Forecast([new(new DateOnly(2025, 3, 29), "b") { Listed = false }], horizon: 2)
                .Rows.Select(row => row.ExpectedSales),
            forecast["forecast"]!.AsArray().Select(row => (double)row!["expectedSales"]!)
        );
        Drops.Mentions(
            (await AskAsync("order", """{"supply": [{"product": "a", "lead_time": -1}]}""", HttpStatusCode.BadRequest))[
                "detail"
            ],
            "lead_time is -1"
        );

        using HttpResponseMessage again = await user.Http.PostAsJsonAsync(
            "/api/runs",
            new { source = "orders/", refit = true }
        );
        string refit = (string)(await again.Content.ReadFromJsonAsync<JsonNode>())!["id"]!;
        await user.EndAsync(refit);
        Assert.NotEqual(second, refit);
        Assert.Null(JsonNode.Parse(await user.FileAsync(refit, ResultFiles.Run))!["startedFrom"]);
    }

    private async Task<JsonNode> AskAsync(string question, string body, HttpStatusCode expected)
    {
        using var content = new StringContent(body);
        using HttpResponseMessage answer = await user.Http.PostAsync(
            $"/api/runs/latest/{question}?dataset=orders",
            content
        );
        Assert.Equal(expected, answer.StatusCode);
        return JsonNode.Parse(await answer.Content.ReadAsStringAsync())!;
    }
}
