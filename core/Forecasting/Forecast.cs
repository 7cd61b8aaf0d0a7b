using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting;

/// <summary>The mixture of the types and the logit that predictions and assortments use.</summary>
internal sealed class Forecast(TypesModel types, LogitModel logit, double typesWeight) : ChoiceModel(types.Products)
{
    /// <summary>
    /// A little logit always stays, since the types alone give probability zero to things that happen.
    /// </summary>
    public const double HighestTypesWeight = 0.99;

    public TypesModel Types => types;

    public LogitModel Logit => logit;

    public double TypesWeight => typesWeight;

    public override void AddProbabilities(OfferSet offer, double weight, Span<double> sums)
    {
        types.AddProbabilities(offer, weight * typesWeight, sums);
        logit.AddProbabilities(offer, weight * (1 - typesWeight), sums);
    }

    public override double Revenue(OfferSet offer, double[] revenues) =>
        (typesWeight * types.Revenue(offer, revenues)) + ((1 - typesWeight) * logit.Revenue(offer, revenues));
}
