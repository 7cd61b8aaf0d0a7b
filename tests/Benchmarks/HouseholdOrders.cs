using System.Globalization;
using MarketDiscovery.Documents;
using MarketDiscovery.Rig;
using MarketDiscovery.Rig.Households;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// Towns of households play on for four weeks, with a fit and an order every night. The cost is the margin that a full
/// shelf would have earned more, plus holding. Every rule meets the same customers.
/// </summary>
internal sealed class HouseholdOrders
{
    private const int Stores = 4;
    private const int DaysBefore = 252;
    private const int Nights = 28;

    // Tonight's order is first sold on the day after tomorrow.
    private const int LeadTime = 1;

    private readonly int seed;
    private readonly Habits habits;
    private readonly double[] costs;
    private readonly double holding;

    private HouseholdOrders(int seed, Habits habits)
    {
        (this.seed, this.habits) = (seed, habits);
        var random = new Random(seed);
        holding = 0.01 * Math.Pow(5, random.NextDouble());
        costs = Array.ConvertAll(NewTown().Articles, article => article.Price * (0.5 + (0.15 * random.NextDouble())));
    }

    public static void Run()
    {
        Header(
            "town",
            "holding a day, of the price",
            "the textbook rule's best cover",
            "its cost",
            "ours",
            "ours without substitution"
        );
        Habits[] kinds = [Habits.None, Habits.Promotions, Habits.WanderingAppeal | Habits.Paydays];
        Comparison[] towns = OverSeeds(WorldCount(6), town =>
            new HouseholdOrders(WorldSeed(500_000 + town), kinds[town % kinds.Length]).Compare()
        );
        foreach (Comparison town in towns)
        {
            Row(
                $"{town.Habits}",
                $"{town.Holding:0.0%}",
                $"{town.Cover:F2}",
                $"{town.Textbook:F0}",
                $"{town.Ours:F0}",
                $"{town.Alone:F0}"
            );
        }

        Row(
            "all",
            "",
            "",
            $"{towns.Sum(town => town.Textbook):F0}",
            $"{towns.Sum(town => town.Ours):F0}",
            $"{towns.Sum(town => town.Alone):F0}"
        );
    }

    private Comparison Compare()
    {
        IEnumerable<double> covers = Enumerable.Range(0, 17).Select(quarters => quarters / 4.0);
        (double cover, double textbook) = covers
            .Select(cover => (cover, Cost: CostOf(town => town.Cover = cover)))
            .MinBy(rule => rule.Cost);
        return new Comparison(
            habits,
            holding,
            cover,
            textbook,
            CostOfOurs(withSubstitution: true),
            CostOfOurs(withSubstitution: false)
        );
    }

    private Town NewTown() =>
        new(seed, habits, Stores, DaysBefore + Nights + LeadTime + 1, daysLeft: Nights + LeadTime + 1);

    /// <param name="beforeDay">Changes last night's orders, or the rule for tonight's.</param>
    private double CostOf(Action<Town> beforeDay)
    {
        Town town = NewTown();
        double total = 0;
        for (int day = DaysBefore; day < town.Days; day++)
        {
            beforeDay(town);
            foreach (Grocer grocer in town.Stores)
            {
                grocer.TradeNextDay();

                // The first days still live on the old rule's orders.
                total +=
                    day > DaysBefore + LeadTime
                        ? grocer
                            .Records.TakeLast(costs.Length)
                            .Sum(row => CostOf(town, row, grocer.Wanted[row.Article]))
                        : 0;
            }
        }

        return total;
    }

    private double CostOf(Town town, ShelfRecord row, int wanted) =>
        ((wanted - row.Sold) * (town.Price(row.Article, row.Day) - costs[row.Article]))
        + (holding * town.Articles[row.Article].Price * row.Stock);

    private double CostOfOurs(bool withSubstitution)
    {
        using var scratch = new Scratch();
        return CostOf(town =>
        {
            OutlookDocument fitted = Fit(town, scratch);
            var outlook = new MarketOutlook(
                withSubstitution ? fitted : fitted with { ShowsSwitching = false },
                "the town"
            );
            int tomorrow = town.Stores[0].Days;
            IEnumerable<PlannedOffer> plan =
                from day in Enumerable.Range(tomorrow, habits.HasFlag(Habits.Promotions) ? LeadTime + 1 : 0)
                from article in town.Articles.Index()
                select new PlannedOffer(Town.FirstDay.AddDays(day), article.Item.Name)
                {
                    Price = town.Price(article.Index, day),
                };
            foreach (ProposedOrder order in outlook.Order(SupplyOf(town, tomorrow + LeadTime), plan).Rows)
            {
                int article = Array.FindIndex(town.Articles, own => own.Name == order.Product);
                town.Stores[int.Parse(order.Store![1..], CultureInfo.InvariantCulture)]
                    .Order(article, (int)order.Order!.Value);
            }
        });
    }

    private OutlookDocument Fit(Town town, Scratch scratch)
    {
        string result = scratch.At("result");
        var options = new FitOptions
        {
            Store = "store",
            Attributes = scratch.Write("products.csv", town.Attributes()),
            Prices = habits.HasFlag(Habits.Promotions),
            Backtest = 0,
            Previous = Directory.Exists(result) ? result : null,
        };
        MarketFit.RunToFolder(scratch.Write("sales.csv", town.Sales()), result, options);
        return OutlookDocument.Parse(File.ReadAllBytes(Path.Combine(result, ResultFiles.Outlook)), result);
    }

    private IEnumerable<SupplyTerms> SupplyOf(Town town, int deliveryDay) =>
        from store in town.Stores.Index()
        from article in town.Articles.Index()
        select new SupplyTerms(article.Item.Name)
        {
            Store = $"s{store.Index}",
            LeadTime = LeadTime,
            Due = [store.Item.DueTomorrow(article.Index)],
            Margin = town.Price(article.Index, deliveryDay) - costs[article.Index],
            HoldingCost = holding * article.Item.Price,
        };

    /// <summary>A cost can be below zero, since a stock-out may send buyers to a better margin. So only their sums are compared.</summary>
    private sealed record Comparison(
        Habits Habits,
        double Holding,
        double Cover,
        double Textbook,
        double Ours,
        double Alone
    );
}
