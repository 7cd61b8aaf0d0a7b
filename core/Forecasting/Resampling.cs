using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Forecasting;

/// <summary>What a fold or a bootstrap fit hands back. Both are null if its data had no purchase. Runs in flight store this.</summary>
internal sealed record ResampleResult(FittedModels? Fold, BootstrapDraw? Draw, bool TimedOut);

/// <summary>The further fits of a run, each known by a number: first the folds, then the bootstrap resamples.</summary>
internal sealed class Resampling(Observations data, FitOptions options)
{
    private const int FoldStream = -1;
    private const int BootstrapStream = -2;
    private const int LargestCountDealtOneByOne = 2_000;

    public int Count => options.Folds + options.Bootstrap;

    /// <summary>The periods of one fold. Each period falls into a fold at random, though only counts are left of them.</summary>
    public Observations HeldOut(int fold) => data.Recounted(FoldCounts(fold), 0);

    /// <summary>Goes on with one of the fits until it is done or asked to pause. There is a result once it is done.</summary>
    public (FitState State, ResampleResult? Result) Run(int index, FitState state, Func<FitState, bool>? pause = null)
    {
        Observations sample = index < options.Folds ? Training(index) : Resample(index - options.Folds);
        if (sample.Purchases == 0)
        {
            return (state, new ResampleResult(null, null, TimedOut: false));
        }

        state = new Fitter(sample, options with { TimeLimit = options.TimeLimit / Count }) { WantProof = false }.Run(state, pause);
        if (state.Next() != Step.Done)
        {
            return (state, null);
        }

        TypeMixture types = state.Current!.Mixture;
        bool timedOut = state.Stopped == StopReason.TimeLimit;
        return (state, index < options.Folds ? new(FittedModels.Beside(types, sample), null, timedOut) : new(null, BootstrapDraw.Of(types, sample), timedOut));
    }

    private static long Binomial(long count, double probability, Random random)
    {
        if (count > LargestCountDealtOneByOne)
        {
            return Math.Clamp(RoundedNormal(count * probability, count * probability * (1 - probability), random), 0, count);
        }

        return MathNet.Numerics.Distributions.Binomial.Sample(random, probability, (int)count);
    }

    private static long RoundedNormal(double mean, double variance, Random random) => (long)Math.Round(Normal.Sample(random, mean, Math.Sqrt(variance)));

    private static long PoissonCount(long mean, Random random) =>
        mean == 0 ? 0 : mean > LargestCountDealtOneByOne ? RoundedNormal(mean, mean, random) : Poisson.Sample(random, mean);

    private long[] FoldCounts(int fold)
    {
        long[] left = data.Counts.ToArray();
        long[] counts = new long[left.Length];
        for (int earlier = 0; earlier <= fold; earlier++)
        {
            Random random = Seeds.Stream(options.Seed, FoldStream, earlier);
            for (int t = 0; t < left.Length; t++)
            {
                counts[t] = earlier == options.Folds - 1 ? left[t] : Binomial(left[t], 1.0 / (options.Folds - earlier), random);
                left[t] -= counts[t];
            }
        }

        return counts;
    }

    private Observations Training(int fold) => data.Recounted([.. FoldCounts(fold).Select((held, t) => data.Counts[t] - held)], 0);

    /// <summary>The Poisson bootstrap: each period is drawn a Poisson(1) number of times, so a count becomes one Poisson draw.</summary>
    private Observations Resample(int number)
    {
        Random random = Seeds.Stream(options.Seed, BootstrapStream, number);
        long[] counts = [.. data.Counts.ToArray().Select(count => PoissonCount(count, random))];
        return data.Recounted(counts, PoissonCount(data.Exposure.PeriodsWithoutArrival, random));
    }
}
