using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// A mixture of logits. A row is a class: its products' weights against 1 for leaving, and last its size. With one class it
/// is the plain logit.
/// </summary>
internal sealed class LatentClasses(double[][] weights) : WeightedModel(weights)
{
    private readonly double allClasses = weights.Sum(row => row[^1]);

    /// <summary>The mixture of several fits, each in proportion to its size.</summary>
    public static LatentClasses Together(IEnumerable<(LatentClasses Fit, double Size)> fits) =>
        new([.. fits.SelectMany(part => part.Fit.Weights.Select(row => (double[])[.. row[..^1], part.Size * row[^1] / part.Fit.allClasses]))]);

    public override void AddProbabilities(OfferSet offer, double weight, Span<double> sums)
    {
        ReadOnlySpan<int> offered = offer.CopyTo(stackalloc int[offer.Count]);
        foreach (double[] row in Weights)
        {
            double total = 1;
            foreach (int product in offered)
            {
                total += row[product];
            }

            double leaving = weight * row[^1] / allClasses / total;
            sums[Products] += leaving;
            foreach (int product in offered)
            {
                sums[product] += leaving * row[product];
            }
        }
    }

    public override void AddGradient(OfferSet offer, ReadOnlySpan<double> slopes, double[][] gradient)
    {
        ReadOnlySpan<int> offered = offer.CopyTo(stackalloc int[offer.Count]);
        double overall = 0;
        for (int index = 0; index < Weights.Length; index++)
        {
            double[] row = Weights[index];
            double total = 1;
            double earned = 0;
            foreach (int product in offered)
            {
                total += row[product];
                earned += row[product] * slopes[product];
            }

            double share = row[^1] / allClasses;
            double mean = earned / total;
            double leaving = share / total;
            foreach (int product in offered)
            {
                gradient[index][product] += leaving * row[product] * (slopes[product] - mean);
            }

            gradient[index][^1] += share * mean;
            overall += share * mean;
        }

        for (int index = 0; index < Weights.Length; index++)
        {
            gradient[index][^1] -= overall * Weights[index][^1] / allClasses;
        }
    }
}
