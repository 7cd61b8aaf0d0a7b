using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// How much more sales vary than chance allows, as when a customer takes several units or a table adds up a chain.
/// </summary>
internal static class Dispersion
{
    /// <summary>
    /// Pearson's statistic over each product's daily sales, divided by its degrees of freedom, and at least 1. Squared
    /// errors are pooled by product before they are divided, so that a day with next to no expected sales cannot
    /// dominate.
    /// </summary>
    public static double Of(ShelfDesign design, Estimate estimate)
    {
        Panel shelf = design.Shelf;
        if (shelf.ChoicePeriods is not null)
        {
            // Single choices were dealt into their groups at random, so only chance can tell those apart.
            return 1;
        }

        var model = ArrivalModel.Of(estimate, shelf.Products.Count);
        int outcomes = shelf.NoPurchase + (shelf.HasVisits ? 1 : 0);
        double[] squaredErrors = new double[outcomes];
        double[] variances = new double[outcomes];
        foreach (DrawnDay drawn in design.Days)
        {
            (double[] seen, double[] expected) = DayTotals(model, shelf, drawn);
            double total = expected.Take(outcomes).Sum();
            double pinned = PinnedByTotal(model.Traffic, total);
            for (int outcome = 0; outcome < outcomes && total > 0; outcome++)
            {
                double error = seen[outcome] - expected[outcome];
                squaredErrors[outcome] += drawn.Weight * error * error;
                variances[outcome] += drawn.Weight * expected[outcome] * (1 - (pinned * expected[outcome] / total));
            }
        }

        // Each product's ratio counts by the square root of its variance: large ones matter most, without drowning the
        // rest.
        int[] sold = [.. Enumerable.Range(0, outcomes).Where(outcome => variances[outcome] > 1)];
        double weights = sold.Sum(outcome => Math.Sqrt(variances[outcome]));
        double weighted = sold.Sum(outcome => squaredErrors[outcome] / Math.Sqrt(variances[outcome]));
        return weights > 0 ? Math.Max(1, weighted / weights) : 1;
    }

    /// <summary>
    /// With visits: the dispersion of what buyers chose, and that of how many visitors bought at all. The second can be
    /// far larger, as when the visits are a whole store's and the shelf has its own good and bad weeks.
    /// </summary>
    public static (double OfChoices, double OfBuying) Apart(ShelfDesign design, Estimate estimate)
    {
        Panel shelf = design.Shelf;
        var model = ArrivalModel.Of(estimate, shelf.Products.Count);
        var choices = new Pearson();
        var buying = new Pearson();
        foreach (DrawnDay drawn in design.Days)
        {
            (double[] seen, double[] expected) = DayTotals(model, shelf, drawn);
            double sold = seen[..^1].Sum();
            double expectedSold = expected[..^1].Sum();
            if (expectedSold == 0)
            {
                continue;
            }

            buying.Add(drawn.Weight, sold, drawn.Day.Customers, expectedSold / drawn.Day.Customers);
            for (int product = 0; product < shelf.NoPurchase; product++)
            {
                choices.Add(drawn.Weight, seen[product], sold, expected[product] / expectedSold);
            }
        }

        return (choices.Ratio, buying.Ratio);
    }

    /// <summary>
    /// How far a day's expected total follows its real one: wholly with visits, and otherwise as far as the shock does.
    /// </summary>
    private static double PinnedByTotal(Traffic? traffic, double total) =>
        traffic is null ? 1 : traffic.ShockVariance * total / (1 + (traffic.ShockVariance * total));

    private static (double[] Seen, double[] Expected) DayTotals(ArrivalModel model, Panel shelf, DrawnDay drawn)
    {
        double[] seen = new double[shelf.NoPurchase + 1];
        double[] expected = new double[shelf.NoPurchase + 1];
        double[] traffic = model.TrafficGivenSales(shelf.Calendar, drawn);
        foreach ((int index, ShelfPeriod period) in drawn.Day.Periods.Index())
        {
            Vectors.AddScaled(expected, model.MeanRates(drawn.Stretches[index]), traffic[index]);
            foreach ((int outcome, double count) in period.Outcomes)
            {
                seen[outcome] += count;
            }
        }

        return (seen, expected);
    }

    /// <summary>The mean of binomial counts' squared errors over their variances.</summary>
    private sealed class Pearson
    {
        private double sum;
        private double counts;

        public double Ratio => counts > 0 ? Math.Max(1, sum / counts) : 1;

        public void Add(double weight, double seen, double trials, double chance)
        {
            // A count that could hardly vary would give a wild ratio.
            double variance = trials * chance * (1 - chance);
            if (variance > 1)
            {
                sum += weight * Math.Pow(seen - (trials * chance), 2) / variance;
                counts += weight;
            }
        }
    }
}
