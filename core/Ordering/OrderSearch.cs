using MarketDiscovery.Domain;

namespace MarketDiscovery.Ordering;

/// <summary>
/// Chooses a store's orders together. Each product first gets the order that is best for it alone. Then one order at a
/// time moves by whole cases, or gives way to its best substitutes, for as long as the store's profit rises.
/// </summary>
internal sealed class OrderSearch
{
    // Less than this part of the profit is rounding.
    private const double Negligible = 1e-9;
    private const int SubstitutesTried = 2;

    private readonly OrderLine[] lines;
    private readonly DemandPaths paths;
    private readonly StockProjection projection;
    private double[] orders;
    private double profit;

    private OrderSearch(OrderLine[] lines, DemandPaths paths)
    {
        (this.lines, this.paths) = (lines, paths);
        projection = new StockProjection(lines, paths);
        orders = new double[lines.Length];
    }

    public static (double[] Orders, Projected[] Outcome) Best(OrderLine[] lines, DemandPaths paths)
    {
        var search = new OrderSearch(lines, paths);
        search.orders = [.. lines.Select((line, product) => line.IsOrdered ? search.Alone(product) : 0)];
        search.Improve();
        return (search.orders, search.projection.Outcome(search.orders));
    }

    /// <summary>The least whole number at which something holds that then goes on holding, by doubling and bisection.</summary>
    private static long Least(Func<long, bool> holds)
    {
        (long low, long high) = (-1, 0);
        while (!holds(high) && high < Limits.LargestCount)
        {
            (low, high) = (high, (2 * high) + 1);
        }

        while (high - low > 1)
        {
            long middle = (low + high) / 2;
            (low, high) = holds(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>A newsvendor on the projected stock. A sale that it misses costs its margin less what its switchers bring elsewhere.</summary>
    private double Alone(int product)
    {
        OrderLine line = lines[product];
        double Elsewhere(int period) =>
            paths.Switching[product].Select((share, other) => share * lines[other].Margins[period]).Sum();
        OrderLine net = line with
        {
            Margins = [.. line.Margins.Select((margin, period) => Math.Max(0, margin - Elsewhere(period)))],
        };
        var own = new DemandPaths(
            [.. paths.Demand.Take(line.Last).Select(period => new[] { period[product] })],
            [paths.Later[product]],
            [
                [0],
            ]
        );
        var alone = new StockProjection([net], own);
        double Profit(long cases) => alone.Profit([cases * line.CaseSize]);
        bool Serves(long cases, double level)
        {
            // Where the stock does not keep until the next delivery, no order serves more than a very large one does.
            (Projected with, Projected most) = (
                alone.Outcome([cases * line.CaseSize])[0],
                alone.Outcome([Limits.LargestCount])[0]
            );
            return with.Missed - most.Missed <= (1 - level) * (with.Wanted - most.Missed);
        }

        return line.CaseSize
            * Least(cases =>
                line.ServiceLevel is { } level ? Serves(cases, level) : Profit(cases + 1) <= Profit(cases)
            );
    }

    private void Improve()
    {
        int[] free =
        [
            .. Enumerable
                .Range(0, lines.Length)
                .Where(product => lines[product] is { IsOrdered: true, ServiceLevel: null }),
        ];
        profit = projection.Profit(orders);
        for (bool hasMoved = true; hasMoved; )
        {
            double before = profit;
            Array.ForEach(free, Climb);
            if (profit == before)
            {
                Array.ForEach(free, product => GiveWay(product, free));
            }

            hasMoved = profit > before;
        }
    }

    /// <summary>Steps double while they pay.</summary>
    private void Climb(int product)
    {
        double before = profit;
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            for (double cases = direction; Tries(product, cases, product, 0); cases *= 2) { }

            if (profit > before)
            {
                return;
            }
        }
    }

    /// <summary>One case less of it, or none at all, while a substitute gets as much more as its switchers would take.</summary>
    private void GiveWay(int product, int[] free)
    {
        double held = Math.Round(orders[product] / lines[product].CaseSize);
        double[] shares = paths.Switching[product];
        foreach (
            int other in free.Where(other => shares[other] > 0)
                .OrderByDescending(other => shares[other])
                .Take(SubstitutesTried)
        )
        {
            double forAll = Math.Ceiling(shares[other] * orders[product] / lines[other].CaseSize);
            if (
                Tries(product, -1, other, 1)
                || Tries(product, 1, other, -1)
                || (held > 1 && Tries(product, -held, other, forAll))
            )
            {
                return;
            }
        }
    }

    /// <summary>Changes two orders by some cases, if that pays.</summary>
    private bool Tries(int product, double cases, int other, double casesOfOther)
    {
        double[] trial = [.. orders];
        trial[product] = lines[product].CaseSize * Math.Round((trial[product] / lines[product].CaseSize) + cases);
        trial[other] = lines[other].CaseSize * Math.Round((trial[other] / lines[other].CaseSize) + casesOfOther);
        if (trial[product] < 0 || trial[other] < 0)
        {
            return false;
        }

        double found = projection.Profit(trial);
        bool pays = found > profit + (Negligible * Math.Abs(profit));
        (orders, profit) = pays ? (trial, found) : (orders, profit);
        return pays;
    }
}
