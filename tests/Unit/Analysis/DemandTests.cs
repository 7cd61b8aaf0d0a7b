using MarketDiscovery.Documents;
using MarketDiscovery.Reading;
using MarketDiscovery.Simulation;

namespace MarketDiscovery.Tests.Analysis;

public class DemandTests
{
    private static readonly Shop Shop = Shop.MilkShelf;
    private static readonly ShopDay[] Days = [.. Shop.Days(1500, new Random(2))];

    [Theory]
    [InlineData(false, 0.05)]
    [InlineData(true, 0.15)]
    public void Demand_adds_up_and_matches_what_the_simulated_customers_did(bool censored, double tolerance)
    {
        IReadOnlyList<ProductDemand> demand = Fit(censored).Findings.Demand;
        var visits = Days.SelectMany(day =>
                Shop.Customers.Types.Select(
                    (type, i) =>
                        (
                            First: type.Ranking.Products[0],
                            Bought: type.Ranking.Choose(day.InStock, -1),
                            Count: day.VisitorsByType[i]
                        )
                )
            )
            .ToList();
        foreach ((int j, ProductDemand product) in demand.Index())
        {
            void Near(int truth, double estimate) => Assert.Equal(truth, estimate, (tolerance * truth) + 150);
            Assert.Equal(visits.Where(v => v.Bought == j).Sum(v => v.Count), product.Sales);
            Assert.Equal(
                product.Sales,
                product.FirstChoiceDemand - product.LostSales - product.DivertedSales + product.RecapturedSales,
                1e-6
            );
            Near(visits.Where(v => v.First == j).Sum(v => v.Count), product.FirstChoiceDemand);
            Near(visits.Where(v => v.First == j && v.Bought < 0).Sum(v => v.Count), product.LostSales);
            Near(visits.Where(v => v.First != j && v.Bought == j).Sum(v => v.Count), product.RecapturedSales);
            Assert.Null(product.Note);
        }

        Assert.Equal(
            demand.Sum(product => product.DivertedSales),
            demand.Sum(product => product.RecapturedSales),
            1e-6
        );
        Assert.Equal(1, demand.Sum(product => product.FirstChoiceShare), 1e-6);
    }

    [Fact]
    public void Buyers_go_to_their_true_second_choice_or_leave()
    {
        Substitution[] rows = [.. Fit(censored: false).Findings.Substitution.Rows()];
        Assert.All(rows.GroupBy(row => row.Product), product => Assert.Equal(1, product.Sum(row => row.Share), 1e-9));
        Assert.All(Shop.Customers.Types.Select(type => type.Ranking.Names(Shop.Products)), names =>
            Assert.InRange(
                rows.Single(row => row.Product == names[0] && row.Substitute == names.ElementAtOrDefault(1)).Share,
                0.9,
                1
            )
        );
    }

    [Fact]
    public void What_the_data_cannot_tell_is_said_beside_the_figure()
    {
        ModelResult result = Given.Result(Given.Csv("offered,chosen,count\na|b,a,5\na|b,b,5\na,a,9\n"));
        Given.Mentions(result.Findings.Demand[0].Note!, "Purchases only", "Never out of stock");
        Assert.Equal("Purchases only: the data cannot tell who leaves.", result.Findings.Demand[1].Note);
        Assert.All(result.Findings.Substitution.Rows(), row =>
            Assert.Equal(result.Findings.Demand.Single(product => product.Product == row.Product).Note, row.Note)
        );
    }

    private static ModelResult Fit(bool censored) =>
        Given.Result(Ingestion.Read(Given.File(SimulatedTables.Sales(Shop, Days, censored).ToParquet()), new())[0]);
}
