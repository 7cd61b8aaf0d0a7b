using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace MarketDiscovery.Numerics;

/// <summary>
/// Predicts one more value from others that are like it (Gaussian process regression with an unknown mean). How much each
/// kind of likeness counts is not known either, so the prediction is the mean over draws of that, by their likelihood.
/// </summary>
/// <param name="Weights">Of the known values. They sum to 1.</param>
/// <param name="Variance">Of the prediction's error.</param>
internal sealed record Kriging(double[] Weights, double Variance)
{
    private const int Draws = 200;

    /// <param name="values">The known values.</param>
    /// <param name="kinds">Each says how alike two are, from 0 to 1. The place after the known ones is the new one's.</param>
    /// <param name="usualVariance">About that of the values. Half is expected to follow the likenesses.</param>
    public static Kriging Of(double[] values, IReadOnlyList<Func<int, int, double>> kinds, double usualVariance)
    {
        // The priors' standard deviation, in the logarithm of a variance.
        const double Vague = 1.2;
        Random random = Seeds.Stream(0);
        double Drawn(double usual) => usual * Math.Exp(Normal.Sample(random, 0, Vague));
        (Kriging Fit, double LogLikelihood)[] fits =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ =>
                    Given(
                        values,
                        kinds,
                        [.. kinds.Select(_ => Drawn(usualVariance / 2 / kinds.Count))],
                        Drawn(usualVariance / 2)
                    )
                ),
        ];
        double best = fits.Max(fit => fit.LogLikelihood);
        double[] chances = Vectors.Shares(Array.ConvertAll(fits, fit => Math.Exp(fit.LogLikelihood - best)));
        double[] weights =
        [
            .. values.Select((_, place) => fits.Zip(chances, (fit, chance) => chance * fit.Fit.Weights[place]).Sum()),
        ];
        double Squares(Kriging fit) =>
            fit.Variance + Math.Pow(Vectors.Dot(fit.Weights, values) - Vectors.Dot(weights, values), 2);
        return new Kriging(weights, fits.Zip(chances, (fit, chance) => chance * Squares(fit.Fit)).Sum());
    }

    /// <summary>Ordinary kriging at known variances, with their restricted likelihood.</summary>
    private static (Kriging Fit, double LogLikelihood) Given(
        double[] values,
        IReadOnlyList<Func<int, int, double>> kinds,
        double[] variances,
        double own
    )
    {
        int count = values.Length;
        double Covariance(int first, int second) =>
            first == second
                ? own + variances.Sum()
                : kinds.Select((alike, kind) => variances[kind] * alike(first, second)).Sum();
        Cholesky<double> known = Matrix<double>.Build.Dense(count, count, Covariance).Cholesky();
        Vector<double> withNew = Vector<double>.Build.Dense(count, place => Covariance(place, count));
        Vector<double> ofMean = known.Solve(Vector<double>.Build.Dense(count, 1.0));
        Vector<double> simple = known.Solve(withNew);
        double rest = 1 - simple.Sum();
        double variance = Covariance(count, count) - (simple * withNew) + (rest * rest / ofMean.Sum());

        Vector<double> seen = Vector<double>.Build.Dense(values);
        Vector<double> apart = seen - (ofMean * seen / ofMean.Sum());
        double logLikelihood = -(known.DeterminantLn + Math.Log(ofMean.Sum()) + (apart * known.Solve(apart))) / 2;
        return (new Kriging([.. simple + (ofMean * (rest / ofMean.Sum()))], variance), logLikelihood);
    }
}
