using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Forecasting;

/// <summary>A shelf's folds and bootstrap resamples, which take days whole.</summary>
internal sealed class DayResampling(Panel shelf, FitOptions options)
{
    /// <summary>
    /// Each run of as many days as there are folds gives one to each, so every fold sees the whole season.
    /// </summary>
    private int[] FoldOfDay => field ??= Deal();

    public Panel HeldOut(int fold) => shelf.Reweighted([.. FoldOfDay.Select(dealt => dealt == fold ? 1.0 : 0)]);

    public Panel Training(int fold) => shelf.Reweighted([.. FoldOfDay.Select(dealt => dealt == fold ? 0.0 : 1)]);

    /// <summary>The Poisson bootstrap: each day is drawn a Poisson(1) number of times.</summary>
    public Panel Resample(int number)
    {
        Random random = Seeds.Stream(options.Seed, Seeds.Bootstrap, number);
        return shelf.Reweighted([.. shelf.Days.Select(_ => (double)Poisson.Sample(random, 1))]);
    }

    private int[] Deal()
    {
        Random random = Seeds.Stream(options.Seed, Seeds.Folds);
        int[] folds = [.. Enumerable.Range(0, options.Folds)];
        List<int> dealt = [];
        while (dealt.Count < shelf.Days.Count)
        {
            random.Shuffle(folds);
            dealt.AddRange(folds);
        }

        return [.. dealt.Take(shelf.Days.Count)];
    }
}
