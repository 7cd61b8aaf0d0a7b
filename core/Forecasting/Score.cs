using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>How well a model's probabilities match what happened. Scores of several folds add up.</summary>
/// <param name="LogLikelihood">Without arrival terms, and with each impossible period at <see cref="Floor"/>.</param>
/// <param name="SquaredError">
/// Between each probability and the 1 or 0 that followed, over the products on offer and "no purchase".
/// </param>
/// <param name="Probabilities">How many probabilities the squared error is over.</param>
/// <param name="Impossible">Periods whose outcome had probability zero.</param>
internal readonly record struct Score(double LogLikelihood, double SquaredError, double Probabilities, long Impossible)
{
    /// <summary>
    /// One impossible period would otherwise make a log-likelihood minus infinity, and hide all else.
    /// </summary>
    public const double Floor = 1e-6;

    public double Rmse => Math.Sqrt(SquaredError / Probabilities);

    public static Score Of(PeriodModel model, Observations data)
    {
        Score score = default;
        double[] probabilities = new double[data.Products.Count + 1];
        for (int t = 0; t < data.Count; t++)
        {
            model.Fill(data.Offer(t), probabilities);
            double seen = probabilities[data.Outcome(t)];
            double error = Vectors.Dot(probabilities, probabilities) - (2 * seen) + 1;
            long count = data.Counts[t];
            double alternatives = data.Offer(t).Count + 1;
            double logLikelihood = count * Math.Log(seen > 0 ? seen : Floor);
            long impossible = seen > 0 ? 0 : count;
            score = score.Plus(new Score(logLikelihood, count * Math.Max(0, error), count * alternatives, impossible));
        }

        return score;
    }

    public Score Plus(Score other) =>
        new(
            LogLikelihood + other.LogLikelihood,
            SquaredError + other.SquaredError,
            Probabilities + other.Probabilities,
            Impossible + other.Impossible
        );
}
