using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// The mixing weights that maximise the likelihood of the held-out folds. On little data that trusts the types too
/// much, so a Dirichlet prior leans towards the smoother members.
/// </summary>
internal sealed class WeightChoice
{
    private const int Decimals = 4;

    // A member with less is not worth storing or solving.
    private const double SmallestWeight = 0.01;

    // In periods that each member alone would have explained.
    private const double PriorOfTypes = 0.2;
    private const double PriorOfLogit = 0.7;
    private const double PriorOfOthers = 1;
    private readonly IReadOnlyList<Fold> folds;
    private readonly ModelName[] names;
    private readonly double[] priors;

    // By fold and by member.
    private readonly double[][][] rates;

    public WeightChoice(IReadOnlyList<Fold> folds)
    {
        this.folds = folds;
        names = [ModelName.Types, .. folds[0].Models.Members.Select(member => member.Name)];
        names = folds[0].HeldOut.Demand is null ? names : [.. names, ModelName.Demand];
        priors = [PriorOfTypes, PriorOfLogit, .. names.Skip(2).Select(_ => PriorOfOthers)];
        rates = [.. folds.Select(fold => names.Select(name => RatesAlone(fold, name)).ToArray())];
    }

    public MixingWeights Best()
    {
        const double Curvature = 10;
        double[] start = new double[names.Length];
        double[] best = Softmax(
            QuasiNewton.Minimise(Loss, start, [.. start.Select(_ => Curvature)], negligible: 1e-4).Point
        );
        double[] kept = Array.ConvertAll(best, weight => weight < SmallestWeight ? 0 : weight);
        double Of(ModelName name) =>
            Math.Round(
                Forecast.HighestTypesWeight * kept.ElementAtOrDefault(Array.IndexOf(names, name)) / kept.Sum(),
                Decimals
            );

        return new MixingWeights(Of(ModelName.Types), Of(ModelName.Chain), Of(ModelName.Classes), Of(ModelName.Demand));
    }

    /// <summary>The rates of a forecast that is all one member.</summary>
    private static double[] RatesAlone(Fold fold, ModelName name)
    {
        double Part(ModelName member) => member == name ? 1 : 0;

        Forecast alone = fold.Models.Forecast(
            fold.HeldOut,
            new MixingWeights(
                Part(ModelName.Types),
                Part(ModelName.Chain),
                Part(ModelName.Classes),
                Part(ModelName.Demand)
            )
        );
        return fold.HeldOut.Pairs.Rates(alone, fold.HeldOut.ModelOf(fold.Models.Types).Arrivals);
    }

    private static double[] Softmax(double[] logs)
    {
        double[] weights = Array.ConvertAll(logs, Math.Exp);
        double sum = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / sum);
    }

    private double Loss(double[] logs, double[] gradient)
    {
        double[] weights = Softmax(logs);
        double value = Vectors.Dot(priors, Array.ConvertAll(weights, Math.Log));
        double[] byWeight = Vectors.Quotients(priors, weights);
        foreach ((Fold fold, double[][] members) in folds.Zip(rates))
        {
            double[] mixed = new double[fold.HeldOut.Pairs.Pairs];
            foreach ((double[] member, double weight) in members.Zip(weights))
            {
                Vectors.AddScaled(mixed, member, weight);
            }

            double[] slopes = new double[mixed.Length];
            value += fold.HeldOut.Pairs.Value(mixed, slopes);
            Vectors.AddScaled(byWeight, Array.ConvertAll(members, member => Vectors.Dot(member, slopes)), 1);
        }

        double mean = Vectors.Dot(weights, byWeight);
        for (int member = 0; member < weights.Length; member++)
        {
            gradient[member] = weights[member] * (mean - byWeight[member]);
        }

        return -value;
    }
}
