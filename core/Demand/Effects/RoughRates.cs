using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Effects;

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

    // The least that a count is taken to be, so that what never sold has a finite logarithm.
    private const double HalfASale = 0.5;

    public RoughRates(Panel panel)
    {
        Unit = SalesUnit.Of(panel);
        CountsLeavers = panel.HasVisits && Unit.IsExact;
        Outcomes = [.. Enumerable.Repeat(1.0, panel.NoPurchase + 1)];
        Stores = [.. panel.Stores.Select(_ => 1.0)];
        Hours = [.. Enumerable.Repeat(1.0, ShelfCalendar.HoursInDay)];
        for (int round = 0; round < Rounds; round++)
        {
            Scale(panel, Outcomes, (_, _, outcome) => outcome);
            Scale(panel, Stores, (day, _, _) => day.Store);
            Scale(panel, Hours, (_, period, _) => period.Hour);
        }

        MoreChance = panel.CountsCustomers ? 0 : UsualMoreChance;
        if (CountsLeavers && !panel.CountsCustomers)
        {
            double visitsAUnit = panel.Periods.Sum(period => period.Customers) * Unit.Size / panel.Sales();
            MoreChance = Math.Max(UsualMoreChance, 1 - (MostBuying * visitsAUnit));
            Outcomes[^1] = Outcomes.SkipLast(1).Sum() * (visitsAUnit - (1 - MoreChance));
        }
    }

    public SalesUnit Unit { get; }

    /// <summary>Whether those who left are the visitors less the customers who were drawn, and so change with them.</summary>
    public bool CountsLeavers { get; }

    /// <summary>The chance that a customer takes one more unit.</summary>
    public double MoreChance { get; }

    /// <summary>In units a period, with those who left last.</summary>
    public double[] Outcomes { get; }

    public double[] Stores { get; }

    public double[] Hours { get; }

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
                    seen[factorOf(day, period, outcome)] += Math.Max(0, units) / Unit.Size;
                }
            }
        }

        for (int factor = 0; factor < factors.Length; factor++)
        {
            factors[factor] *= expected[factor] > 0 ? Math.Max(HalfASale, seen[factor]) / expected[factor] : 1;
        }
    }
}
