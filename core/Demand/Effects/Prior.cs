using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Demand.Effects;

/// <summary>
/// An effect's normal prior. Its values lie in lanes side by side, and each lane is a stationary AR(1) process over the
/// knots: x(k + 1) = persistence x(k) + step. An effect with one knot has independent values.
/// </summary>
/// <param name="Scale">The standard deviation of a step or, where the data sets that, the value to start from.</param>
internal sealed record Prior(double Scale)
{
    /// <summary>For the logarithm of a rate that any data pins down, and for log odds between 8% and 92%.</summary>
    public static Prior Vague { get; } = new(1.5);

    /// <summary>Whether the scale is estimated (empirical Bayes), so that an effect without support shrinks away.</summary>
    public bool IsLearnt { get; private init; }

    public double Persistence { get; init; }

    public static Prior Learnt(double start) => new(start) { IsLearnt = true };

    /// <summary>Adds Q x, where Q is the precision matrix, which is tridiagonal in each lane.</summary>
    public void AddPrecisionTimes(ReadOnlySpan<double> x, int lanes, double scale, Span<double> sums)
    {
        double precision = 1 / (scale * scale);
        double square = Persistence * Persistence;
        Vectors.AddScaled(sums, x, precision * (1 + square));
        if (Persistence > 0)
        {
            Vectors.AddScaled(sums[lanes..], x, -precision * Persistence);
            Vectors.AddScaled(sums[..^lanes], x[lanes..], -precision * Persistence);
            Vectors.AddScaled(sums[..lanes], x, -precision * square);
            Vectors.AddScaled(sums[^lanes..], x[^lanes..], -precision * square);
        }
    }

    /// <summary>About the diagonal of Q.</summary>
    public double Precision(double scale) => (1 + (Persistence * Persistence)) / (scale * scale);

    public void Draw(Span<double> values, int lanes, double scale, Random random)
    {
        double stationary = scale / Math.Sqrt(1 - (Persistence * Persistence));
        for (int index = 0; index < values.Length; index++)
        {
            values[index] =
                index < lanes
                    ? Normal.Sample(random, 0, stationary)
                    : Normal.Sample(random, Persistence * values[index - lanes], scale);
        }
    }
}
