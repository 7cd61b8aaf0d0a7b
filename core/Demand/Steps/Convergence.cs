using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Demand.Steps;

/// <summary>Judges a run of noisy steps by some figures of each, which are logarithms.</summary>
internal static class Convergence
{
    /// <summary>Whether no figure is still rising or falling, and each is known well enough.</summary>
    /// <param name="steps">For each step, its figures.</param>
    /// <param name="tolerance">The most that a figure's mean may be off by chance, and that it may move over the steps.</param>
    public static bool HasSettled(IReadOnlyList<double[]> steps, double tolerance) =>
        Series(steps).All(values => 2 * ErrorOfMean(values) <= tolerance && !IsMoving(values, tolerance));

    /// <summary>Whether two chains' means of each figure are within a tolerance of each other.</summary>
    /// <param name="steps">Runs of the one chain and of the other, in turn.</param>
    /// <param name="length">The steps in a run.</param>
    /// <param name="tolerance">The most that they may differ.</param>
    public static bool ChainsAgree(IReadOnlyList<double[]> steps, int length, double tolerance) =>
        Series(steps)
            .All(values =>
                Math.Abs(2 * values.Select((value, step) => step / length % 2 == 0 ? value : -value).Average())
                <= tolerance
            );

    /// <summary>The Monte Carlo error, from the scatter about the trend and the correlation between successive steps.</summary>
    public static double ErrorOfMean(double[] values)
    {
        const double MostCorrelation = 0.8;
        double slope = Trend(values) / (values.Length - 1);
        double[] level = [.. values.Select((value, step) => value - (slope * step))];
        double mean = level.Mean();
        double squares = level.Sum(value => Math.Pow(value - mean, 2));
        double products = level.Zip(level.Skip(1), (before, after) => (before - mean) * (after - mean)).Sum();
        double correlation = squares > 0 ? Math.Clamp(products / squares, 0, MostCorrelation) : 0;
        return Math.Sqrt(squares / (values.Length - 2) / values.Length * (1 + correlation) / (1 - correlation));
    }

    private static bool IsMoving(double[] values, double tolerance)
    {
        double errorOfTrend = Math.Sqrt(12) * ErrorOfMean(values);
        return Math.Abs(Trend(values)) > Math.Max(tolerance, 2 * errorOfTrend);
    }

    /// <summary>How far the least-squares line moves from the first step to the last.</summary>
    private static double Trend(double[] values) => Fit.Line(Generate.LinearSpaced(values.Length, 0, 1), values).B;

    private static IEnumerable<double[]> Series(IReadOnlyList<double[]> steps) =>
        Enumerable.Range(0, steps[0].Length).Select(figure => steps.Select(step => step[figure]).ToArray());
}
