using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Forecasting;

/// <summary>The types and the two baselines, fitted to the same observations.</summary>
internal sealed record FittedModels(TypeMixture Independent, LogitFit Logit, TypeMixture Types)
{
    public static FittedModels Beside(TypeMixture types, Observations data)
    {
        TypeMixture independent = ShareEstimator.Fit(data, StartingTypes.Independent(data)).Mixture;
        return new FittedModels(independent, LogitEstimator.Fit(data), types);
    }

    public Forecast Forecast(Observations data, double typesWeight)
    {
        double scale = Logit.ArrivalProbability / Types.ArrivalProbability(data);
        return new Forecast(Types.Customers(data), new LogitModel(Logit.Weights, scale), typesWeight);
    }

    public IReadOnlyList<NamedModel> All(Observations data, double typesWeight)
    {
        Forecast forecast = Forecast(data, typesWeight);
        double arriving = Types.ArrivalProbability(data);
        var independent = new PeriodModel(Independent.Customers(data), Independent.ArrivalProbability(data));
        int logitParameters = data.Products.Count + (data.Censored ? 1 : 0);
        int typeParameters = Types.CustomerTypes(data);
        return
        [
            new(ModelName.Independent, independent, Independent.CustomerTypes(data)),
            new(ModelName.Logit, new PeriodModel(forecast.Logit, arriving), logitParameters),
            new(ModelName.Types, new PeriodModel(forecast.Types, arriving), typeParameters),
            new(ModelName.Forecast, new PeriodModel(forecast, arriving), logitParameters + typeParameters + 1),
        ];
    }
}
