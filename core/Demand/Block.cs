using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Demand;

/// <summary>A run of the demand model's parameters that have one normal prior.</summary>
/// <param name="Start">Its place in the vector of all parameters.</param>
/// <param name="Count">Its length, which is 0 where the data has no use for it.</param>
/// <param name="Scale">The prior's standard deviation or, where the data sets that, the value to start from.</param>
internal sealed record Block(int Start, int Count, double Scale)
{
    // A random walk says nothing of its level, so each knot is also held near zero, this loosely.
    private const double PrecisionOfLevel = 0.5;

    /// <summary>Whether the scale is estimated (empirical Bayes), so that the block shrinks away if it has no support.</summary>
    public bool LearnsScale { get; init; }

    /// <summary>The most that the estimate may come to. Effects wider than a factor of e are no longer shrunk in any case.</summary>
    public double WidestScale { get; init; } = 1;

    /// <summary>Above 1, the block is random walks of this many knots, and the scale is that of a step.</summary>
    public int Knots { get; init; } = 1;

    /// <summary>How many walks lie side by side, which is the distance from one knot of a walk to its next.</summary>
    public int Lanes { get; init; } = 1;

    /// <summary>
    /// How much of a knot lasts to the next: x(k + 1) = persistence x(k) + step. At 1 it is a random walk. Below, it is a
    /// stationary AR(1) process, which has no level of its own.
    /// </summary>
    public double Persistence { get; init; } = 1;

    private double LevelPrecision => Persistence == 1 ? PrecisionOfLevel : 0;

    /// <summary>The variance of a step over that of the first knot.</summary>
    private double WeightOfFirst => 1 - (Persistence * Persistence);

    public Span<double> Of(double[] parameters) => parameters.AsSpan(Start, Count);

    /// <summary>Adds Q x, where Q is the prior's precision matrix.</summary>
    public void AddPrecisionTimes(double[] x, double scale, double[] sums)
    {
        double precision = 1 / (scale * scale);
        if (Knots == 1)
        {
            Vectors.AddScaled(Of(sums), Of(x), precision);
            return;
        }

        Vectors.AddScaled(Of(sums), Of(x), LevelPrecision);
        int steps = (Knots - 1) * Lanes;
        for (int first = Start; first < Start + Count; first += Knots * Lanes)
        {
            Vectors.AddScaled(sums.AsSpan(first, Lanes), x.AsSpan(first, Lanes), precision * WeightOfFirst);
            for (int index = first; index < first + steps; index++)
            {
                double pull = precision * StepAfter(x, index);
                sums[index + Lanes] += pull;
                sums[index] -= Persistence * pull;
            }
        }
    }

    /// <summary>About the diagonal of Q.</summary>
    public double Precision(double scale) =>
        Knots == 1 ? 1 / (scale * scale) : LevelPrecision + ((2 - WeightOfFirst) / (scale * scale));

    /// <summary>The sum of products of what the scale measures: the values themselves, or the steps of the walks.</summary>
    public double Inner(double[] left, double[] right)
    {
        if (Knots == 1)
        {
            return Vectors.Dot(Of(left), Of(right));
        }

        double sum = 0;
        int steps = (Knots - 1) * Lanes;
        for (int first = Start; first < Start + Count; first += Knots * Lanes)
        {
            sum += WeightOfFirst * Vectors.Dot(left.AsSpan(first, Lanes), right.AsSpan(first, Lanes));
            for (int index = first; index < first + steps; index++)
            {
                sum += StepAfter(left, index) * StepAfter(right, index);
            }
        }

        return sum;
    }

    /// <summary>Fills the block with a draw from its prior.</summary>
    public void Draw(double[] values, double scale, Random random)
    {
        for (int offset = 0; offset < Count; offset++)
        {
            bool continuesWalk = offset % (Knots * Lanes) >= Lanes;
            double before = continuesWalk ? Persistence * values[Start + offset - Lanes] : 0;
            double spread = continuesWalk || Persistence == 1 ? scale : scale / Math.Sqrt(WeightOfFirst);
            values[Start + offset] = before + Normal.Sample(random, 0, spread);
        }
    }

    private double StepAfter(double[] x, int index) => x[index + Lanes] - (Persistence * x[index]);
}

/// <summary>A block that adds to the logarithms of the first-choice rates.</summary>
/// <param name="Block">Its parameters: by store, then by knot, then by group.</param>
/// <param name="ByStore">Whether each store has its own.</param>
/// <param name="Groups">For each outcome, which parameter of a knot it takes; -1 for none.</param>
internal sealed record RateTerm(Block Block, bool ByStore, int[] Groups)
{
    /// <summary>Whether it moves all outcomes together, as a day's shock does.</summary>
    public bool IsCommon { get; } = Groups.All(group => group == 0);

    public int First(int store, int knot) =>
        Block.Start + ((((ByStore ? store : 0) * Block.Knots) + Math.Min(knot, Block.Knots - 1)) * Block.Lanes);
}
