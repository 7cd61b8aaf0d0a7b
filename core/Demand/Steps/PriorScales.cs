using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Demand.Model;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand.Steps;

/// <summary>
/// Estimates the priors' scales by MacKay's update: an effect's variance is its sum of squares over its effective
/// degrees of freedom. Those are a trace, which is estimated from how much of a draw from the prior the data would
/// recover (Hutchinson's estimator).
/// </summary>
internal static class PriorScales
{
    // The starting scale counts as this many values that were seen, which holds it where the data is silent.
    private const double WeightOfStart = 2;

    // One probe is noisy, so a scale moves only a part of the way, in its logarithm: half at this many degrees of freedom.
    private const double FreedomForHalfGain = 10;
    private const double LargestFactor = 2;

    /// <param name="model">Its scales are those so far.</param>
    /// <param name="parameters">The best values under those scales.</param>
    /// <param name="probe">A draw from the priors.</param>
    /// <param name="recovered">What the fit would make of data, if the probe were the truth.</param>
    public static double[] Updated(DemandModel model, double[] parameters, double[] probe, double[] recovered)
    {
        ParameterLayout layout = model.Layout;
        double[] scales = model.Point.Scales;
        double[] byProbe = Inner(layout, scales, probe, recovered);

        // This has the same mean, and far less noise where the data tells little. It needs a solve that has converged,
        // which one that is cut short has only for the plain values that the chain shares.
        double[] byRecovered = Inner(layout, scales, recovered, recovered);
        double FreedomOf(Effect effect, int number) =>
            (effect is { ByStore: false, Prior.Persistence: 0 } ? byRecovered : byProbe)[number];
        double[] deviations = layout.FromCentre(parameters);
        double[] squares = Inner(layout, scales, deviations, deviations);

        double Update(Effect effect, int number)
        {
            double freedom = Math.Max(0, FreedomOf(effect, number)) + WeightOfStart;
            double ofStart = WeightOfStart * Math.Pow(effect.Prior.Scale / scales[number], 2);
            double factor = Math.Sqrt((squares[number] + ofStart) / freedom);
            double gain = effect.Prior.IsLearnt ? freedom / (freedom + FreedomForHalfGain) : 0;
            return scales[number] * Math.Clamp(Math.Pow(factor, gain), 1 / LargestFactor, LargestFactor);
        }

        return [.. layout.All.Select(Update)];
    }

    /// <summary>For each effect, its part of left' Q right.</summary>
    private static double[] Inner(ParameterLayout layout, double[] scales, double[] left, double[] right)
    {
        double[] pulled = new double[layout.Count];
        layout.AddPrecisionTimes(right, scales, pulled);
        double[] sums = new double[scales.Length];
        foreach (Block block in layout.Blocks)
        {
            sums[block.Number] += Vectors.Dot(block.Of(left), block.Of(pulled));
        }

        return sums;
    }
}
