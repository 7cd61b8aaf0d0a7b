using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// Draws how many customers took a product's units, from the exact conditional distribution. Each takes one more unit
/// with chance q, so c customers take u units with chance C(u - 1, c - 1) (1 - q)^c q^(u - c). Where the shelf ran out,
/// the last of them may have wanted more, and one factor 1 - q goes.
/// </summary>
internal sealed class BasketSampler(DayDraw day, Random random)
{
    // The weights are relative to that of the present count, and fall steadily on either side of their mode.
    private const double NegligibleWeight = 1e-6;
    private const double LargestWeight = 1e200;

    private readonly int products = day.Model.Layout.Products;
    private readonly double more = day.Model.Noise.MoreChance;
    private readonly List<(int Customers, double Weight)> options = [];

    /// <returns>The derivative by q of the logarithm of those chances, averaged over the counts that could be drawn.</returns>
    public double Draw()
    {
        double score = 0;
        foreach (PeriodDraw period in day.Periods)
        {
            OutcomeCount[] outcomes = period.Period.Outcomes;
            for (int place = 0; place < outcomes.Length && outcomes[place].Outcome < products; place++)
            {
                int product = outcomes[place].Outcome;
                int units = day.Units(outcomes[place]);
                int last = period.SoldOut(product) ? 1 : 0;
                double mean =
                    units == 1
                        ? 1
                        : Redraw(period, product, units, last, ref day.Hidden.Customers[period.FirstSale + place]);
                score += ((units - mean) / more) - ((mean - last) / (1 - more));
            }
        }

        return score;
    }

    /// <returns>The mean of the distribution that was drawn from.</returns>
    private double Redraw(PeriodDraw period, int product, int units, int last, ref int customers)
    {
        int now = customers;
        double odds = RateShare(period, product) * (1 - more) / more;
        double shapeOfOthers = day.Model.Shapes[product] + day.Customers[product] - now;
        bool takesFromLeavers = day.Model.Layout.LeaversFollowCustomers;
        double leavers = period.Untimed[products] + now;
        double shapeOfLeavers = day.Model.Shapes[products] + day.Customers[products] + now - 1;
        double leaverShare = takesFromLeavers ? RateShare(period, products) : 0;

        // The weight of c + 1 customers over that of c.
        double Ratio(int c)
        {
            double ratio = odds * (shapeOfOthers + c) * (units - c) / ((c + 1.0 - last) * c);
            return takesFromLeavers ? ratio * (leavers - c) / ((shapeOfLeavers - c) * leaverShare) : ratio;
        }

        options.Clear();
        options.Add((now, 1));
        int most = takesFromLeavers ? (int)Math.Min(units, leavers) : units;
        double weight = 1;
        for (int c = now; c < most && weight is > NegligibleWeight and < LargestWeight; c++)
        {
            weight *= Ratio(c);
            options.Add((c + 1, weight));
        }

        weight = 1;
        for (int c = now - 1; c >= 1 && weight is > NegligibleWeight and < LargestWeight; c--)
        {
            weight /= Ratio(c);
            options.Add((c, weight));
        }

        (customers, double mean) = Pick();
        Count(period, product, customers - now);
        if (takesFromLeavers)
        {
            Count(period, products, now - customers);
        }

        return mean;
    }

    /// <summary>g L / (k + g T): what one more customer in the period multiplies the negative binomial's kernel by.</summary>
    private double RateShare(PeriodDraw period, int outcome) =>
        day.Shock * period.Order.Expected[outcome] / (day.Model.Shapes[outcome] + (day.Shock * day.Expected[outcome]));

    private (int Drawn, double Mean) Pick()
    {
        double total = 0;
        double moment = 0;
        foreach ((int customers, double weight) in options)
        {
            total += weight;
            moment += customers * weight;
        }

        double left = total * random.NextDouble();
        int place = 0;
        for (; place + 1 < options.Count && left >= options[place].Weight; place++)
        {
            left -= options[place].Weight;
        }

        return (options[place].Customers, moment / total);
    }

    private void Count(PeriodDraw period, int outcome, int change)
    {
        period.Untimed[outcome] += change;
        day.Customers[outcome] += change;
    }
}
