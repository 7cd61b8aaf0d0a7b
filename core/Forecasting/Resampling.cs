using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Forecasting;

/// <summary>The data of a run's folds and bootstrap resamples.</summary>
internal sealed class Resampling(Observations data, FitOptions options)
{
    private const int FoldStream = -1;
    private const int BootstrapStream = -2;
    private const int LargestCountDealtOneByOne = 2_000;

    /// <summary>
    /// The periods of one fold. Each period falls into a fold at random, though only counts are left of them.
    /// </summary>
    public Observations HeldOut(int fold) => data.Recounted(FoldCounts(fold), 0);

    public Observations Training(int fold) =>
        data.Recounted([.. FoldCounts(fold).Select((held, t) => data.Counts[t] - held)], 0);

    /// <summary>
    /// The Poisson bootstrap: each period is drawn a Poisson(1) number of times, so a count becomes one Poisson draw.
    /// </summary>
    public Observations Resample(int number)
    {
        Random random = Seeds.Stream(options.Seed, BootstrapStream, number);
        long[] counts = [.. data.Counts.ToArray().Select(count => PoissonCount(count, random))];
        return data.Recounted(counts, PoissonCount(data.Exposure.PeriodsWithoutArrival, random));
    }

    private static long Binomial(long count, double probability, Random random)
    {
        if (count > LargestCountDealtOneByOne)
        {
            double mean = count * probability;
            return Math.Clamp(RoundedNormal(mean, mean * (1 - probability), random), 0, count);
        }

        return MathNet.Numerics.Distributions.Binomial.Sample(random, probability, (int)count);
    }

    private static long RoundedNormal(double mean, double variance, Random random) =>
        (long)Math.Round(Normal.Sample(random, mean, Math.Sqrt(variance)));

    private static long PoissonCount(long mean, Random random) =>
        mean switch
        {
            0 => 0,
            > LargestCountDealtOneByOne => RoundedNormal(mean, mean, random),
            _ => Poisson.Sample(random, mean),
        };

    private long[] FoldCounts(int fold)
    {
        long[] left = data.Counts.ToArray();
        long[] counts = new long[left.Length];
        for (int earlier = 0; earlier <= fold; earlier++)
        {
            Random random = Seeds.Stream(options.Seed, FoldStream, earlier);
            for (int t = 0; t < left.Length; t++)
            {
                int foldsLeft = options.Folds - earlier;
                counts[t] = foldsLeft == 1 ? left[t] : Binomial(left[t], 1.0 / foldsLeft, random);
                left[t] -= counts[t];
            }
        }

        return counts;
    }
}
