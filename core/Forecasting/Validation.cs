using MarketDiscovery.Data;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>One model's row in the comparison. The held-out figures are null without folds.</summary>
internal sealed record ModelScore(string Model, double LogLikelihood, double? Aicc, double? HeldOutLogLikelihood, double? HeldOutRmse, long? HeldOutImpossible);

/// <summary>Cross-validation: chooses the forecast's mixing weight, and compares the models on periods that they did not see.</summary>
internal static class Validation
{
    /// <summary>The weight that maximises the out-of-fold likelihood, which is concave in it.</summary>
    public static double TypesWeight(IReadOnlyList<(FittedModels Models, Observations HeldOut)> folds)
    {
        if (folds.Count == 0)
        {
            return Forecast.HighestTypesWeight;
        }

        (long Count, double Logit, double Types)[] periods = [.. folds.SelectMany(fold => OutOfFold(fold.Models, fold.HeldOut))];
        (double low, double high) = (0, Forecast.HighestTypesWeight);
        while (high - low > 1e-6)
        {
            double middle = (low + high) / 2;
            double slope = periods.Sum(p => p.Count * (p.Types - p.Logit) / Math.Max(1e-300, p.Logit + (middle * (p.Types - p.Logit))));
            (low, high) = slope > 0 ? (middle, high) : (low, middle);
        }

        return Math.Round(low, 4);
    }

    public static ModelScore[] Compare(FittedModels models, Observations data, IReadOnlyList<(FittedModels Models, Observations HeldOut)> folds, double typesWeight)
    {
        PeriodModel[] fitted = models.All(data, typesWeight);
        PeriodModel[][] inFolds = [.. folds.Select(fold => fold.Models.All(data, typesWeight))];
        int[] parameters = models.Parameters(data);
        double arrivals = Likelihood.ArrivalTerms(data);
        return [.. FittedModels.Names.Select((name, m) =>
        {
            double logLikelihood = Score.Of(fitted[m], data).LogLikelihood + arrivals;
            Score? heldOut = folds.Count == 0 ? null : folds.Select((fold, f) => Score.Of(inFolds[f][m], fold.HeldOut)).Aggregate((sum, score) => sum.Plus(score));
            double? aicc = Likelihood.Aicc(logLikelihood, parameters[m], data.Periods);
            return new ModelScore(name, logLikelihood, aicc, heldOut?.LogLikelihood + arrivals, heldOut?.Rmse, heldOut?.Impossible);
        })];
    }

    private static IEnumerable<(long Count, double Logit, double Types)> OutOfFold(FittedModels models, Observations heldOut)
    {
        Forecast forecast = models.Forecast(heldOut, 0);
        double arriving = models.Types.ArrivalProbability(heldOut);
        (PeriodModel logit, PeriodModel types) = (new(forecast.Logit, arriving), new(forecast.Types, arriving));
        double[] probabilities = new double[heldOut.Products.Count + 1];
        for (int t = 0; t < heldOut.Count; t++)
        {
            logit.Fill(heldOut.Offer(t), probabilities);
            double byLogit = probabilities[heldOut.Outcome(t)];
            types.Fill(heldOut.Offer(t), probabilities);
            yield return (heldOut.Counts[t], byLogit, probabilities[heldOut.Outcome(t)]);
        }
    }
}
