namespace MarketDiscovery.Numerics;

/// <summary>A mixture of two negative binomial distributions.</summary>
/// <param name="Usual">The likelier one.</param>
/// <param name="High">The one with the larger mean.</param>
/// <param name="Chance">Its weight, which may be 0.</param>
internal readonly record struct CountMixture(CountDistribution Usual, CountDistribution High, double Chance)
{
    public double Mean => double.Lerp(Usual.Mean, High.Mean, Chance);

    /// <summary>The variance over the mean's square.</summary>
    public double RelativeVariance => (double.Lerp(MeanSquare(Usual), MeanSquare(High), Chance) / (Mean * Mean)) - 1;

    /// <inheritdoc cref="CountDistribution.Accumulate"/>
    public int Accumulate(List<double> chances)
    {
        int firstUsual = Usual.Accumulate(chances);
        if (Chance == 0)
        {
            return firstUsual;
        }

        double[] usual = [.. chances];
        int firstHigh = High.Accumulate(chances);
        double[] high = [.. chances];
        static double UpTo(double[] own, int place) => place < 0 ? 0 : own[Math.Min(place, own.Length - 1)];
        int first = Math.Min(firstUsual, firstHigh);
        chances.Clear();
        for (int count = first; count < Math.Max(firstUsual + usual.Length, firstHigh + high.Length); count++)
        {
            chances.Add(double.Lerp(UpTo(usual, count - firstUsual), UpTo(high, count - firstHigh), Chance));
        }

        return first;
    }

    private static double MeanSquare(CountDistribution counts) =>
        counts.Mean + (counts.Mean * counts.Mean * (1 + (1 / counts.Shape)));
}
