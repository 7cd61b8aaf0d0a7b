using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>The data of a run's folds and bootstrap resamples.</summary>
internal sealed class Resampling(Observations data, FitOptions options)
{
    /// <summary>
    /// The periods of one fold. Each period falls into a fold at random, though only counts are left of them.
    /// </summary>
    public Observations HeldOut(int fold) =>
        data.Recounted([.. FoldCustomers(fold).Select((held, t) => held * WeightOfEach(data.Counts[t]))], 0);

    public Observations Training(int fold) =>
        data.Recounted(
            [
                .. FoldCustomers(fold)
                    .Select((held, t) => (Math.Ceiling(data.Counts[t]) - held) * WeightOfEach(data.Counts[t])),
            ],
            0
        );

    /// <summary>
    /// The Poisson bootstrap: each period is drawn a Poisson(1) number of times, so a count becomes one Poisson draw.
    /// </summary>
    public Observations Resample(int number)
    {
        Random random = Seeds.Stream(options.Seed, Seeds.Bootstrap, number);
        double[] counts =
        [
            .. data
                .Counts.ToArray()
                .Select(count => InWholeCustomers(count, customers => Draws.Poisson(customers, random))),
        ];
        return data.Recounted(counts, Draws.Poisson(data.Exposure.PeriodsWithoutArrival, random));
    }

    /// <summary>A shelf's counts have fractions. Such a count is taken as the next whole number of lighter customers.</summary>
    private static double InWholeCustomers(double count, Func<long, long> draw) =>
        draw((long)Math.Ceiling(count)) * WeightOfEach(count);

    private static double WeightOfEach(double count) => count / Math.Ceiling(count);

    private long[] FoldCustomers(int fold)
    {
        long[] left = Array.ConvertAll(data.Counts.ToArray(), count => (long)Math.Ceiling(count));
        long[] counts = new long[left.Length];
        for (int earlier = 0; earlier <= fold; earlier++)
        {
            Random random = Seeds.Stream(options.Seed, Seeds.Folds, earlier);
            for (int t = 0; t < left.Length; t++)
            {
                int foldsLeft = options.Folds - earlier;
                counts[t] = foldsLeft == 1 ? left[t] : Draws.Binomial(left[t], 1.0 / foldsLeft, random);
                left[t] -= counts[t];
            }
        }

        return counts;
    }
}
