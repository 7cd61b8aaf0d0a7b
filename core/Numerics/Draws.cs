using Distributions = MathNet.Numerics.Distributions;

namespace MarketDiscovery.Numerics;

/// <summary>
/// Random counts. An exact draw takes time in proportion to the count, so large ones are taken as normal.
/// </summary>
internal static class Draws
{
    private const int LargestExact = 2_000;

    public static long Binomial(long count, double probability, Random random)
    {
        if (count > LargestExact)
        {
            double mean = count * probability;
            return Math.Clamp(RoundedNormal(mean, mean * (1 - probability), random), 0, count);
        }

        return Distributions.Binomial.Sample(random, probability, (int)count);
    }

    public static long Poisson(long mean, Random random) =>
        mean switch
        {
            0 => 0,
            > LargestExact => RoundedNormal(mean, mean, random),
            _ => Distributions.Poisson.Sample(random, mean),
        };

    private static long RoundedNormal(double mean, double variance, Random random) =>
        (long)Math.Round(Distributions.Normal.Sample(random, mean, Math.Sqrt(variance)));
}
