using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// A first look at a panel, in which nobody switches: units = product x store x hour, fitted by iterative proportional
/// fitting. The demand model starts from it.
/// </summary>
internal sealed class RoughRates
{
    // It is only a start, and proportional fitting is near its end after a few rounds.
    private const int Rounds = 3;

    // Above zero, since the sampler could not leave a start without baskets.
    private const double UsualMoreChance = 0.05;

    // Baskets start large enough to leave a fifth of the visitors without a purchase. From none, a fit would not recover.
    private const double MostBuying = 0.8;

    // Added to each count and its exposure, so that what never sold has a finite logarithm.
    private const double HalfASale = 0.5;

    public RoughRates(Panel panel)
    {
        Grain = GrainOf(panel);
        Outcomes = [.. Enumerable.Repeat(1.0, panel.NoPurchase + 1)];
        Stores = [.. panel.Stores.Select(_ => 1.0)];
        Hours = [.. Enumerable.Repeat(1.0, ShelfCalendar.HoursInDay)];
        for (int round = 0; round < Rounds; round++)
        {
            Scale(panel, Outcomes, (_, _, outcome) => outcome);
            Scale(panel, Stores, (day, _, _) => day.Store);
            Scale(panel, Hours, (_, period, _) => period.Hour);
        }

        Missed = RoughlyMissed(panel);
        MoreChance = panel.CountsCustomers ? 0 : UsualMoreChance;
        if (panel.HasVisits && Grain == 1 && !panel.CountsCustomers)
        {
            double units = panel.Sales();
            double visits = panel.Periods.Sum(period => period.Customers);
            MoreChance = Math.Max(UsualMoreChance, 1 - (MostBuying * visits / units));
            Outcomes[^1] = Outcomes.SkipLast(1).Sum() * ((visits / units) - (1 - MoreChance));
        }
    }

    /// <summary>The chance that a customer takes one more unit.</summary>
    public double MoreChance { get; }

    /// <summary>
    /// The amount that the model counts as one unit. It is 1, except for weighed goods and for totals so large that
    /// counting their customers would be slow and tell nothing.
    /// </summary>
    public double Grain { get; }

    /// <summary>In grains a period, with those who left last.</summary>
    public double[] Outcomes { get; }

    /// <summary>For each product, about how much of its demand met an empty shelf. None is quite zero.</summary>
    public double[] Missed { get; }

    public double[] Stores { get; }

    public double[] Hours { get; }

    private static double GrainOf(Panel panel)
    {
        // Above this many customers a period, chance is under 3% and a product's own noise is far larger.
        const double MostMeanCount = 1_000;
        const double MostCount = 50_000;
        double largest = 0;
        double sum = 0;
        long counts = 0;
        bool whole = true;
        foreach ((int outcome, double units) in panel.Periods.SelectMany(period => period.Outcomes))
        {
            if (outcome < panel.NoPurchase)
            {
                largest = Math.Max(largest, units);
                sum += units;
                counts++;
                whole &= double.IsInteger(units);
            }
        }

        double finest = Math.Max(sum / counts / MostMeanCount, largest / MostCount);
        return Math.Max(finest, whole ? 1 : WeighedGrain(panel, sum / counts));
    }

    /// <summary>
    /// If each customer takes an amount a, sales have a variance of at least a times their mean. Half the least such
    /// ratio is safely below a, and the model's baskets make up the rest.
    /// </summary>
    private static double WeighedGrain(Panel panel, double meanSale)
    {
        ShelfPeriod[] periods = [.. panel.Periods];
        double VarianceOverMean(int product)
        {
            double[] sales =
            [
                .. periods.Where(period => period.Offer.Has(product)).Select(period => period.Sold(product)),
            ];
            return sales.Zip(sales.Skip(1), (before, after) => Math.Pow(after - before, 2) / 2).Sum() / sales.Sum();
        }

        IEnumerable<double> ratios = Enumerable.Range(0, panel.NoPurchase).Select(VarianceOverMean);
        return ratios.Where(ratio => ratio > 0).Append(meanSale).Min() / 2;
    }

    private double[] RoughlyMissed(Panel panel)
    {
        // A shelf that sells out does so late in the period as a rule. This only weighs the products.
        const double PartAfterSellOut = 0.3;
        double[] missed = Outcomes[..^1];
        foreach (ShelfPeriod period in panel.Periods)
        {
            for (int product = 0; product < missed.Length; product++)
            {
                double part = period.Offer.Has(product) ? PartAfterSellOut : 1;
                missed[product] += period.Misses(product) ? part * period.Length * Outcomes[product] : 0;
            }
        }

        return missed;
    }

    /// <summary>Moves one set of factors so that the sales expected of each equal those seen.</summary>
    private void Scale(Panel panel, double[] factors, Func<ShelfDay, ShelfPeriod, int, int> factorOf)
    {
        double[] seen = new double[factors.Length];
        double[] expected = new double[factors.Length];
        foreach (ShelfDay day in panel.Days)
        {
            foreach (ShelfPeriod period in day.Periods)
            {
                double exposure = period.Length * Stores[day.Store] * Hours[period.Hour];
                foreach (int product in period.Offer)
                {
                    expected[factorOf(day, period, product)] += exposure * Outcomes[product];
                }

                expected[factorOf(day, period, panel.NoPurchase)] += exposure * Outcomes[^1];
                foreach ((int outcome, double units) in period.Outcomes)
                {
                    seen[factorOf(day, period, outcome)] += Math.Max(0, units) / Grain;
                }
            }
        }

        for (int factor = 0; factor < factors.Length; factor++)
        {
            factors[factor] *= expected[factor] > 0 ? Math.Max(HalfASale, seen[factor]) / expected[factor] : 1;
        }
    }
}
