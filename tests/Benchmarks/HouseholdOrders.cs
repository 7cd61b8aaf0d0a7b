using MarketDiscovery.Rig;
using MarketDiscovery.Rig.Households;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// Towns of households play on for four weeks, with a fit and an order every night. The cost is the margin that a full
/// shelf would have earned more, plus holding. Every rule meets the same customers.
/// </summary>
internal sealed partial class HouseholdOrders
{
    private const int Stores = 4;
    private const int DaysBefore = 252;
    private const int UsualNights = 28;

    // Tonight's order is first sold on the day after tomorrow.
    private const int LeadTime = 1;

    private readonly int seed;
    private readonly int nights;
    private readonly Habits habits;
    private readonly double[] costs;
    private readonly double holding;

    private HouseholdOrders(int seed, Habits habits, int nights = UsualNights)
    {
        (this.seed, this.habits, this.nights) = (seed, habits, nights);
        var random = new Random(seed);
        holding = 0.01 * Math.Pow(5, random.NextDouble());
        costs = Array.ConvertAll(NewTown().Articles, article => article.Price * (0.5 + (0.15 * random.NextDouble())));
    }

    public static void Run()
    {
        Habits[] kinds = [Habits.None, Habits.Promotions, Habits.WanderingAppeal | Habits.Paydays];
        HouseholdOrders[] towns = OverSeeds(WorldCount(6), town => new HouseholdOrders(
            WorldSeed(500_000 + town),
            kinds[town % kinds.Length]
        ));
        void Report(string rule, Func<HouseholdOrders, double> costOf, MarkedLines? marks = null)
        {
            // A cost can be below zero, since a stock-out may send buyers to a better margin. So only their sums compare.
            double[] each = OverSeeds(towns.Length, town => costOf(towns[town - 1]));
            Row([
                rule,
                string.Join(", ", each.Select(cost => $"{cost:F0}")),
                $"{each.Sum():F0}",
                .. marks?.Shares ?? ["", ""],
            ]);
        }

        Header("rule", "cost in each town", "in all", "lines marked for a doubtful day", "for any reason");
        Report("textbook", town => town.CostOfBestCover());
        (string Name, bool HasOpenOrders, bool MayRunOut)[] rules =
        [
            ("orders, a supply table that never changes", false, false),
            ("orders, with the true open orders", true, false),
            ("orders, with may_run_out", false, true),
        ];
        foreach ((string name, bool hasOpenOrders, bool mayRunOut) in rules.Where(rule => IsWanted(rule.Name)))
        {
            var marks = new MarkedLines();
            Report(name, town => town.CostOfOurs(hasOpenOrders, mayRunOut, marks), marks);
        }
    }

    private double CostOfBestCover() =>
        Enumerable.Range(0, 17).Min(quarters => CostOf(town => town.Cover = quarters / 4.0));

    private Town NewTown() =>
        new(seed, habits, Stores, DaysBefore + nights + LeadTime + 1, daysLeft: nights + LeadTime + 1);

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

    private string CostsOf(Town town) => town.Table("product,cost", (article, own) => $"{own.Name},{costs[article]}");

    private string SupplyOf(Town town, bool mayRunOut) =>
        town.Table("product,lead_time,holding_cost,may_run_out", (_, own) =>
            $"{own.Name},{LeadTime},{holding * own.Price},{mayRunOut}"
        );

    /// <summary>Each night is one fit, as the manual has it, and the stores send its order as it stands.</summary>
    private double CostOfOurs(bool hasOpenOrders, bool mayRunOut, MarkedLines marks)
    {
        using var scratch = new Scratch();
        string result = scratch.At("result");
        return CostOf(town =>
        {
            var options = new FitOptions
            {
                Attributes = scratch.Write("products.csv", town.Attributes()),
                Costs = scratch.Write("costs.csv", CostsOf(town)),
                Supply = scratch.Write("supply.csv", SupplyOf(town, mayRunOut)),
                OpenOrders = hasOpenOrders ? scratch.Write("open-orders.csv", town.OpenOrders()) : null,
                Plan = habits.HasFlag(Habits.Promotions) ? scratch.Write("plan.csv", town.Plan(LeadTime + 1)) : null,
                Backtest = 0,
                Csv = true,
                Previous = Directory.Exists(result) ? result : null,
            };
            MarketFit.RunToFolder(scratch.Write("sales.csv", town.Sales()), result, options);
            foreach (string attention in town.Send(File.ReadAllText(Path.Combine(result, "orders.csv"))))
            {
                marks.Note(attention);
            }
        });
    }
}
