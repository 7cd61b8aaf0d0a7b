using CsCheck;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests.Analysis;

/// <summary>Two stores' weeks, in which tea sells twice as much at 1.50 as at 2.00.</summary>
public sealed class PromotionTests : IDisposable
{
    private const int Weeks = 60;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_envelope_is_the_lowest_high_of_the_windows_around_each_value() =>
        Gen.Select(Gen.Int[0, 4].Array[1, 30], Gen.Int[1, 8])
            .Sample(
                (values, window) =>
                {
                    int width = Math.Min(window, values.Length);
                    double Filled(int place) =>
                        Enumerable
                            .Range(0, values.Length - width + 1)
                            .Where(first => first <= place && place < first + width)
                            .Min(first => values.Skip(first).Take(width).Max());
                    Assert.Equal(
                        values.Select((_, place) => Filled(place)),
                        Envelope.Over([.. values.Select(value => (double)value)], window)
                    );
                },
                seed: "0000000000001"
            );

    [Fact]
    public void A_lasting_change_of_price_is_no_promotion_and_a_cut_within_it_is_one()
    {
        static double PriceIn(int week) =>
            week is 10 or 11 ? 1.5
            : week == 45 ? 1.2
            : week >= 35 ? 1.5
            : 2;

        Dictionary<string, string>[] campaigns = Campaigns((_, week) => PriceIn(week), "", (_, _) => "");

        Assert.Equal(
            [(Label(10), Label(11), "2"), (Label(45), Label(45), "2")],
            campaigns.Select(row => (row["from"], row["to"], row["stores"]))
        );
        Assert.Equal(2 * 2 * 100, campaigns[0].Number("addedSales"), 50.0);
        Assert.Equal(2 * (Demand(1.2) - Demand(1.5)), campaigns[1].Number("addedSales"), 50.0);
    }

    [Fact]
    public void Stores_that_take_turns_make_no_endless_promotion()
    {
        Dictionary<string, string>[] campaigns = Campaigns(
            (store, week) => week / 3 % 2 == store ? 1.5 : 2,
            "",
            (_, _) => ""
        );

        Assert.Equal(Weeks / 3, campaigns.Length);
        Assert.All(campaigns, row =>
            Assert.Equal(
                14,
                (
                    DateOnly.Parse(row["to"], provider: null).DayNumber
                    - DateOnly.Parse(row["from"], provider: null).DayNumber
                )
            )
        );
    }

    [Fact]
    public void A_stated_regular_price_makes_a_long_cut_a_promotion_and_its_funding_and_cost_count()
    {
        static bool Runs(int week) => week is >= 20 and < 32;

        Dictionary<string, string> campaign = Assert.Single(
            Campaigns(
                (_, week) => Runs(week) ? 1.5 : 2,
                ",regular_price,funding,cost",
                (_, week) =>
                    Runs(week) ? ",2,0.25,1.2"
                    : week < 40 ? ",2,,1.2"
                    : ",2,,1.9"
            )
        );

        double sold = campaign.Number("funding") / 0.25;
        Assert.Equal(2 * 12 * 200, sold, 250.0);
        Assert.Equal(
            (sold * (1.5 - 1.2 + 0.25)) - ((sold - campaign.Number("addedSales")) * (2 - 1.2)),
            campaign.Number("ownMargin"),
            0.01
        );
    }

    [Fact]
    public void A_column_of_promotions_names_them_and_a_cut_without_one_is_none()
    {
        static string NameIn(int week) =>
            week is >= 5 and < 17 ? "Spring"
            : week is 17 or 18 ? "Easter"
            : week % 2 == 0 ? "none"
            : "";

        Dictionary<string, string>[] campaigns = Campaigns(
            (_, week) => week is (>= 5 and < 19) or 40 or 50 ? 1.5 : 2,
            ",promotion",
            (_, week) => $",{NameIn(week)}"
        );

        Assert.Equal(
            [("Spring", Label(5), Label(16)), ("Easter", Label(17), Label(18))],
            campaigns.Select(row => (row["promotion"], row["from"], row["to"]))
        );
        Assert.Equal(2 * 12 * 100, campaigns[0].Number("addedSales"), 250.0);
    }

    [Fact]
    public void Without_visits_no_type_never_buys_and_the_types_have_the_usual_buyers()
    {
        Campaigns((_, week) => week % 5 == 0 ? 1.5 : 2, "", (_, _) => "");

        Dictionary<string, string>[] types = Table("types");
        Assert.All(types, type => Assert.NotEqual("", type["ranking"]));
        Assert.Equal(1, types.Sum(type => type.Number("probability")), 1e-9);
        Assert.Equal(2 * (100 + 100), types.Sum(type => type.Number("arrivalRate")), 12.0);
        Dictionary<string, string> own = Table("elasticity")
            .Single(row => row["product"] == "tea" && row["priceOf"] == "tea");
        Assert.InRange(Math.Log(2) / Math.Log(0.75), own.Number("elasticityLow"), own.Number("elasticityHigh"));
    }

    private static double Demand(double price) => 100 * Math.Pow(price / 2, Math.Log(2) / Math.Log(0.75));

    private static string Label(int week) => Feed.Label(7 * week);

    private Dictionary<string, string>[] Table(string name) =>
        Given.Rows(File.ReadAllText(scratch.At($"out/{name}.csv")));

    /// <param name="priceOf">Tea's, by store and week.</param>
    /// <param name="columns">Further ones, each after a comma.</param>
    /// <param name="cellsOf">Tea's cells in those.</param>
    private Dictionary<string, string>[] Campaigns(
        Func<int, int, double> priceOf,
        string columns,
        Func<int, int, string> cellsOf
    )
    {
        var random = new Random(1);
        string ofMilk = string.Concat(columns.Split(',')[1..].Select(name => name == "cost" ? ",0.5" : ","));
        IEnumerable<string> rows =
            from store in Enumerable.Range(0, 2)
            from week in Enumerable.Range(0, Weeks)
            let price = priceOf(store, week)
            select FormattableString.Invariant(
                $"{Label(week)},s{store},tea,{Poisson.Sample(random, Demand(price))},1,{price}{cellsOf(store, week)}\n{Label(week)},s{store},milk,{Poisson.Sample(random, 100)},1,1{ofMilk}"
            );
        string sales = scratch.Write(
            "sales.csv",
            string.Join('\n', rows.Prepend($"period,store,product,units,available,price{columns}"))
        );
        MarketFit.RunToFolder(sales, scratch.At("out"), new FitOptions { Backtest = 0, Csv = true });
        return Table("campaigns");
    }
}
