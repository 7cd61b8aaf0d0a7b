namespace MarketDiscovery.Demand;

/// <summary>
/// Estimates the priors' scales by MacKay's update: a block's variance is its sum of squares over its effective
/// degrees of freedom. Those are a trace, which is estimated from how much of a draw from the prior the data would
/// recover (Hutchinson's estimator).
/// </summary>
internal static class PriorScales
{
    // The starting scale counts as this many effects that were seen, which holds it where the data is silent.
    private const double WeightOfStart = 2;

    // One probe is noisy, so a scale moves only a part of the way, in its logarithm. The noise averages out over a
    // large block, such as a chain's drifts, whose scale may have far to go.
    private const double LeastGain = 0.35;
    private const double EffectsForHalfGain = 2_000;
    private const double LargestFactor = 1.5;

    public static double[] Probe(DemandLayout layout, double[] scales, Random random)
    {
        double[] probe = new double[layout.Count];
        foreach ((Block block, double scale) in layout.Blocks.Zip(scales).Where(pair => pair.First.LearnsScale))
        {
            block.Draw(probe, scale, random);
        }

        return probe;
    }

    /// <param name="layout">The blocks.</param>
    /// <param name="scales">Their scales so far.</param>
    /// <param name="deviations">The parameters less the priors' means.</param>
    /// <param name="probe">A draw from the priors.</param>
    /// <param name="recovered">What the fit would make of data without noise, if the probe were the truth.</param>
    public static double[] Updated(
        DemandLayout layout,
        double[] scales,
        double[] deviations,
        double[] probe,
        double[] recovered
    )
    {
        double Update(Block block, double scale)
        {
            if (!block.LearnsScale)
            {
                return scale;
            }

            double freedom = Math.Max(0, block.Inner(probe, recovered) / (scale * scale));
            double squares = block.Inner(deviations, deviations) + (WeightOfStart * block.Scale * block.Scale);
            double best = Math.Sqrt(squares / (freedom + WeightOfStart));
            double gain = double.Lerp(LeastGain, 1, block.Count / (block.Count + EffectsForHalfGain));
            double factor = Math.Clamp(Math.Pow(best / scale, gain), 1 / LargestFactor, LargestFactor);
            return Math.Min(block.WidestScale, scale * factor);
        }

        return [.. layout.Blocks.Zip(scales, Update)];
    }
}
