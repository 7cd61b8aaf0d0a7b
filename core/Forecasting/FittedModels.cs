using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Forecasting;

/// <summary>The types and the two baselines, fitted to the same observations.</summary>
internal sealed record FittedModels(TypeMixture Independent, LogitFit Logit, TypeMixture Types)
{
    public static IReadOnlyList<string> Names { get; } = ["independent", "logit", "types", "forecast"];

    public static FittedModels Beside(TypeMixture types, Observations data) =>
        new(ShareEstimator.Fit(data, StartingTypes.Independent(data)).Mixture, LogitEstimator.Fit(data), types);

    public Forecast Forecast(Observations data, double typesWeight) =>
        new(TypesModel.Of(Types, data), new LogitModel(Logit.Weights, Logit.ArrivalProbability / Types.ArrivalProbability(data)), typesWeight);

    /// <summary>The four models, in the order of their names.</summary>
    public PeriodModel[] All(Observations data, double typesWeight)
    {
        Forecast forecast = Forecast(data, typesWeight);
        double arriving = Types.ArrivalProbability(data);
        return
        [
            new(TypesModel.Of(Independent, data), Independent.ArrivalProbability(data)),
            new(forecast.Logit, arriving),
            new(forecast.Types, arriving),
            new(forecast, arriving),
        ];
    }

    public int[] Parameters(Observations data)
    {
        int logit = data.Products.Count + (data.Censored ? 1 : 0);
        return [Independent.CustomerTypes(data), logit, Types.CustomerTypes(data), logit + Types.CustomerTypes(data) + 1];
    }
}

/// <summary>What is seen in a period: a choice model, and the chance that it has a customer to apply to.</summary>
internal sealed record PeriodModel(ChoiceModel Choices, double ArrivalProbability)
{
    public void Fill(ReadOnlySpan<ulong> offer, Span<double> probabilities)
    {
        probabilities.Clear();
        Choices.AddProbabilities(offer, ArrivalProbability, probabilities);
        probabilities[^1] += Math.Max(0, 1 - ArrivalProbability);
    }
}
