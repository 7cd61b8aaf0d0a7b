using MarketDiscovery.Analysis;
using MarketDiscovery.Reading;
using MarketDiscovery.Report;
using MarketDiscovery.Rig.Households;

namespace MarketDiscovery.Tests.Runs;

/// <summary>Shops that keep their stock in ordinary ways, against what their simulated households did.</summary>
public class ShopFloorRunTests
{
    private static readonly FitOptions Pooled = new() { Store = "store", MaxNewTypes = 0 };

    [Theory]
    [InlineData(Habits.MiddayLorry)]
    [InlineData(Habits.WriteOffs)]
    public void The_stocks_numbers_give_back_the_missed_demand(Habits habit)
    {
        var town = new Town(seed: 1, habit, stores: 3, days: 112);
        Findings findings = Given.Result(Given.Csv(town.Sales(), Pooled), Pooled).Findings;
        Assert.Equal(1, findings.Demand.Sum(product => product.MissedDemand) / town.Missed, 0.2);
        Assert.Equal(habit == Habits.MiddayLorry, findings.Shelf!.Fitted.State.HasLorry);
    }

    [Theory]
    [InlineData("", "", "a")]
    [InlineData(",waste", ",4", "a")]
    [InlineData(",waste", ",0", "a*")]
    public void A_shelf_that_had_more_than_it_sold_did_not_sell_out(string column, string cell, string offered)
    {
        string unknown = column == "" ? "" : ",";
        Dataset data = Given.Csv(
            $"period,product,units,stock{column}\n2025-03-03,a,5,9{unknown}\n2025-03-04,a,5,0{cell}\n"
        );
        Assert.Equal($"2025-03-04 {offered}: a=5", data.Lines()[1]);
    }

    [Fact]
    public void A_share_of_the_day_in_stock_tells_how_much_was_missed()
    {
        // Every fifth day it is there for a quarter of the time, and sells a quarter of its usual 40.
        Findings findings = Fit("available_share", day => day % 5 == 0 ? "10,0.25" : "40,1", _ => "40,1");
        Assert.Equal(1, findings.Demand.Sum(product => product.MissedDemand) / (14 * 30), 0.05);
    }

    [Fact]
    public void The_stores_sales_tell_a_busy_day_from_switching()
    {
        // Every fifth day the whole store sells double. On every other one of those, a product is missing.
        static string Sold(int day, int usual) => day % 5 == 0 ? $"{2 * usual}" : $"{usual + (day % 3)}";
        Findings findings = Fit(
            "available,store_sales",
            day => day % 10 == 0 ? $"0,0,{Sold(day, 1000)}" : $"{Sold(day, 40)},1,{Sold(day, 1000)}",
            day => $"{Sold(day, 40)},1,{Sold(day, 1000)}"
        );
        Assert.Equal(1, findings.Demand.Sum(product => product.MissedDemand) / (7 * 80), 0.05);
    }

    [Fact]
    public void One_clearance_day_brings_no_more_customers_on_the_others_and_no_never_buyers()
    {
        var options = new FitOptions { Prices = true };
        Findings WithClearance(int cleared) =>
            Fit(
                "stock,price",
                day => day == cleared ? "150,9,0.2" : $"{20 + (day % 4)},9,2",
                day => $"{30 + (day % 3)},9,3",
                options
            );

        Findings plain = WithClearance(-1);
        Findings found = WithClearance(40);
        Assert.Equal(1, found.Fit.ArrivalRate / plain.Fit.ArrivalRate, 0.02);
        Assert.DoesNotContain(found.Stack.Forecast.Types.Types, type => type.Ranking.Length == 0);
    }

    [Fact]
    public void A_run_down_before_a_delisting_is_no_stock_out_and_nobody_is_told_to_add_the_product()
    {
        // The stores run out of it one after another, and the last one ends the product's life.
        static string Row(int store, int day, string product)
        {
            bool isGone = product == "old" && day >= 60 + (5 * store);
            return $"s{store},{Day(day)},{product},{(isGone ? 0 : product == "slow" ? 2 : 20 + (day % 3))},{(isGone ? 0 : 9)}\n";
        }

        string[] products = ["old", "slow", "usual"];
        IEnumerable<string> rows =
            from store in Enumerable.Range(0, 4)
            from day in Enumerable.Range(0, 140)
            from product in products
            select Row(store, day, product);
        Findings findings = Given
            .Result(Given.Csv("store,period,product,units,stock\n" + string.Concat(rows), Pooled), Pooled)
            .Findings;
        Assert.Equal(0, findings.LostSales);
        Assert.All(findings.Shelf!.Chain!.Range, option => Assert.Equal(option.Product == "old", option.IsGivenUp));
        Assert.Empty(ChainView.Of(findings.Shelf.Chain, "day").Add);
    }

    private static string Day(int day) => $"{new DateOnly(2025, 1, 6).AddDays(day):O}";

    /// <summary>Ten weeks of two products, each with its units and then the other columns.</summary>
    private static Findings Fit(
        string columns,
        Func<int, string> first,
        Func<int, string> second,
        FitOptions? options = null
    )
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 70)
            .Select(day => $"{Day(day)},a,{first(day)}\n{Day(day)},b,{second(day)}\n");
        return Given
            .Result(Given.Csv($"period,product,units,{columns}\n{string.Concat(rows)}", options), options)
            .Findings;
    }
}
