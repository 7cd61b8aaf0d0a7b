using System.Globalization;
using MarketDiscovery.Analysis;
using static MarketDiscovery.Domain.Wording;

namespace MarketDiscovery.Report;

/// <summary>The parts of the page that follow a shelf over time.</summary>
internal sealed record ShelfView(BarChart[] Charts, StockOutRow[] StockOuts)
{
    private const int MostLabelsOnTime = 6;
    private const int LongestLabel = 12;
    private static readonly string[] Weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    public static ShelfView Of(ShelfFindings shelf, DataSummary data)
    {
        string who = data.Censored ? "Customers who would buy" : "Visits";
        List<BarChart> traffic = [];
        if (shelf.ArrivalsByWeekday.Count > 0)
        {
            BarValue[] days = [.. Weekdays.Zip(shelf.ArrivalsByWeekday, (day, arrivals) => Arriving(day, arrivals))];
            traffic.Add(
                BarChart.Of(
                    "Traffic by weekday",
                    $"{who}, on an average open day.",
                    days,
                    BarChart.Narrow,
                    labelEvery: 1
                )
            );
        }

        if (shelf.ArrivalsByHour.Count > 0)
        {
            BarValue[] hours =
            [
                .. shelf.ArrivalsByHour.Select(hour =>
                    Arriving(hour.Hour.ToString("D2", CultureInfo.InvariantCulture), hour.Arrivals)
                ),
            ];
            traffic.Add(
                BarChart.Of(
                    "Traffic by hour",
                    $"{who}, in the hour that starts then.",
                    hours,
                    BarChart.Narrow,
                    labelEvery: hours.Length > 14 ? 2 : 1
                )
            );
        }

        BarValue[] bins =
        [
            .. shelf.OverTime.Select(bin => new BarValue(
                Shortened(bin.From),
                bin.Sales,
                bin.Lost,
                $"From {bin.From}: {Number(bin.Sales, 1)} sold, {Number(bin.Lost, 1)} lost"
            )),
        ];
        int labelEvery = (bins.Length + MostLabelsOnTime - 1) / MostLabelsOnTime;
        BarChart overTime = BarChart.Of(
            "Sales and lost sales over time",
            $"Each bar is an average {data.Unit} of the time that it covers.",
            bins,
            BarChart.Wide,
            labelEvery
        );
        return new ShelfView([overTime, .. traffic], [.. shelf.CostliestStockOuts.Select(RowOf)]);
    }

    private static BarValue Arriving(string label, double arrivals) =>
        new(label, arrivals, 0, $"{label}: {Number(arrivals, 1)}");

    private static string Shortened(string label) =>
        string.Concat(label.EnumerateRunes().Take(label.Length > LongestLabel ? "yyyy-MM-dd".Length : LongestLabel));

    private static StockOutRow RowOf(StockOut run) =>
        new(
            run.Product,
            run.From == run.To ? run.From : $"{run.From} to {run.To}",
            Number(run.Lost),
            Number(run.Diverted)
        );
}

internal sealed record StockOutRow(string Product, string When, string Lost, string Diverted);
