using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>The models fitted without one fold, and that fold.</summary>
internal sealed record Fold(FittedModels Models, Observations HeldOut);

/// <summary>
/// Cross-validation: chooses the forecast's mixing weight, and compares the models on periods that they did not see.
/// </summary>
internal static class Stacking
{
    private const double WeightPrecision = 1e-6;
    private const int WeightDecimals = 4;
    private const double SmallestProbability = 1e-300;

    public static Stack Of(FittedModels models, Observations data, IReadOnlyList<Fold> folds)
    {
        bool validated = folds.Count > 0;
        double typesWeight = validated ? TypesWeight(folds) : Forecast.HighestTypesWeight;
        ModelScore[] comparison =
        [
            .. models.All(data, typesWeight).Select(model => Compare(model, data, folds, typesWeight)),
        ];
        return new Stack(models.Forecast(data, typesWeight), validated, comparison, models.Logit.Converged);
    }

    /// <summary>
    /// The weight that maximises the out-of-fold likelihood. That is concave in it, so bisection finds it.
    /// </summary>
    private static double TypesWeight(IReadOnlyList<Fold> folds)
    {
        Predicted[] periods = [.. folds.SelectMany(OutOfFold)];
        double low = 0;
        double high = Forecast.HighestTypesWeight;
        while (high - low > WeightPrecision)
        {
            double middle = (low + high) / 2;
            if (periods.Sum(period => period.SlopeAt(middle)) > 0)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Round(low, WeightDecimals);
    }

    private static ModelScore Compare(
        NamedModel model,
        Observations data,
        IReadOnlyList<Fold> folds,
        double typesWeight
    )
    {
        double arrivals = Likelihood.ArrivalTerms(data);
        double logLikelihood = Score.Of(model.Model, data).LogLikelihood + arrivals;
        double? aicc = Likelihood.Aicc(logLikelihood, model.Parameters, data.Periods);
        Score total = default;
        foreach (Fold fold in folds)
        {
            NamedModel inFold = fold.Models.All(data, typesWeight).Single(other => other.Name == model.Name);
            total = total.Plus(Score.Of(inFold.Model, fold.HeldOut));
        }

        HeldOutScore? heldOut =
            folds.Count == 0 ? null : new(total.LogLikelihood + arrivals, total.Rmse, total.Impossible);
        return new ModelScore(model.Name, logLikelihood, aicc, heldOut);
    }

    private static IEnumerable<Predicted> OutOfFold(Fold fold)
    {
        Observations heldOut = fold.HeldOut;
        Forecast forecast = fold.Models.Forecast(heldOut, typesWeight: 0);
        double arriving = fold.Models.Types.ArrivalProbability(heldOut);
        double[] byLogit = new PeriodModel(forecast.Logit, arriving).OfOutcomes(heldOut);
        double[] byTypes = new PeriodModel(forecast.Types, arriving).OfOutcomes(heldOut);
        return byLogit.Select((probability, t) => new Predicted(heldOut.Counts[t], probability, byTypes[t]));
    }

    /// <summary>What each member gave an outcome that it had not seen.</summary>
    private readonly record struct Predicted(long Count, double Logit, double Types)
    {
        public double SlopeAt(double typesWeight)
        {
            double mixed = Logit + (typesWeight * (Types - Logit));
            return Count * (Types - Logit) / Math.Max(SmallestProbability, mixed);
        }
    }
}
