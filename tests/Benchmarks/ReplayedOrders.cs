using MarketDiscovery.Rig;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>
/// A real chain's last sales are taken as the demand, and orders are played against them. Nobody switches there. Each
/// rule sees only what its own stock let it sell.
/// </summary>
internal sealed class ReplayedOrders
{
    private const int LeadTime = 2;
    private const int Orders = 8;
    private const double Margin = 1;
    private const double Holding = 0.2;

    // What the record shows before the replay, when nothing ran out.
    private const double Plenty = 1e6;

    private readonly AheadChain chain;
    private readonly DateOnly start;
    private readonly Dictionary<RealSale, (double Units, double Stock)> played = [];
    private readonly Series[] all;
    private readonly MarkedLines marks = new();

    private ReplayedOrders(AheadChain chain)
    {
        this.chain = chain;
        start = chain.Origin(WorldSeed(0)).AddDays(-(Orders + LeadTime) * chain.Step);
        all =
        [
            .. chain
                .Sales.GroupBy(
                    sale => (sale.Store, sale.Product),
                    (key, sales) => new Series(key.Store, key.Product, [.. sales])
                )
                .Where(series => series.Sales[0].Date <= start),
        ];
        foreach (Series series in all)
        {
            double usual = Math.Round(Recent(series, start).Mean());
            series.Due.AddRange(Enumerable.Repeat(usual, LeadTime));
            series.OnHand = usual;
        }
    }

    public static void Run()
    {
        Header("chain", "a recent mean's cost", "ours", "ratio", "lines marked for a doubtful day", "for any reason");
        foreach (AheadChain chain in AheadChain.All.Where(chain => IsWanted(chain.Name)))
        {
            double plain = new ReplayedOrders(chain).Cost(byModel: false);
            var replay = new ReplayedOrders(chain);
            double ours = replay.Cost(byModel: true);
            Row([chain.Name, $"{plain:N0}", $"{ours:N0}", $"{ours / plain:F2}", .. replay.marks.Shares]);
        }
    }

    private double Cost(bool byModel)
    {
        using var scratch = new Scratch();
        double cost = 0;
        for (int period = 0; period < Orders + LeadTime; period++)
        {
            DateOnly today = start.AddDays(period * chain.Step);
            Func<Series, double> order =
                byModel && period < Orders ? ByModel(today, scratch) : series => ByRecentMean(series, today);
            foreach (Series series in all)
            {
                series.Due.Add(order(series));
                double own = Trade(series, today.AddDays(chain.Step));
                cost += period >= LeadTime ? own : 0;
            }
        }

        return cost;
    }

    /// <returns>The period's cost. One that the data lacks is left out.</returns>
    private double Trade(Series series, DateOnly date)
    {
        series.OnHand += series.Due[0];
        series.Due.RemoveAt(0);
        if (Array.Find(series.Sales, sale => sale.Date == date) is not { } demand)
        {
            return 0;
        }

        double sold = Math.Min(series.OnHand, demand.Units);
        series.OnHand -= sold;
        played[demand] = (sold, series.OnHand);
        return (Margin * (demand.Units - sold)) + (Holding * series.OnHand);
    }

    private (double Units, double Stock) Record(RealSale sale) => played.GetValueOrDefault(sale, (sale.Units, Plenty));

    private double[] Recent(Series series, DateOnly today) =>
        [
            .. series
                .Sales.Where(sale => sale.Date <= today)
                .TakeLast(chain.Step == 1 ? 28 : 13)
                .Select(sale => Record(sale).Units),
        ];

    /// <summary>A newsvendor's level, less the stock that the mean would leave by the delivery.</summary>
    private double ByRecentMean(Series series, DateOnly today)
    {
        double[] recent = Recent(series, today);
        double left = series.Due.Aggregate(series.OnHand, (stock, due) => Math.Max(0, stock + due - recent.Mean()));
        double safety = Normal.InvCDF(0, 1, Margin / (Margin + Holding)) * recent.PopulationStandardDeviation();
        return Math.Max(0, Math.Round(recent.Mean() + safety - left));
    }

    private Func<Series, double> ByModel(DateOnly today, Scratch scratch)
    {
        IEnumerable<SupplyTerms> supply = all.Select(series => new SupplyTerms(series.Product)
        {
            Store = series.Store,
            LeadTime = LeadTime,
            OnHand = series.OnHand,
            Due = series.Due,
            Margin = Margin,
            HoldingCost = Holding,
        });
        IReadOnlyList<ProposedOrder> rows = chain.Fit(today, "stock", Record, scratch).Order(supply).Rows;

        // On the second night the record falls from plenty to the played stock, which is rightly doubted.
        foreach (ProposedOrder row in today == start.AddDays(chain.Step) ? [] : rows)
        {
            marks.Note(row.Attention);
        }

        Dictionary<(string? Store, string Product), double> orders = rows.ToDictionary(
            row => (row.Store, row.Product),
            row => row.Order ?? 0
        );
        return series => orders[(series.Store, series.Product)];
    }

    private sealed record Series(string Store, string Product, RealSale[] Sales)
    {
        public double OnHand { get; set; }

        /// <summary>For each of the coming periods.</summary>
        public List<double> Due { get; } = [];
    }
}
