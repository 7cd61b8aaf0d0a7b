using MarketDiscovery.Numerics;

namespace MarketDiscovery.Domain;

/// <summary>
/// What an arriving customer does with an offer set. The outcome after the last product is "no purchase".
/// </summary>
internal abstract class ChoiceModel(int products)
{
    public int Products => products;

    public double[] Probabilities(OfferSet offer)
    {
        double[] probabilities = new double[products + 1];
        AddProbabilities(offer, 1, probabilities);
        return probabilities;
    }

    public abstract void AddProbabilities(OfferSet offer, double weight, Span<double> sums);

    /// <summary>
    /// The expected revenue from one customer. The models that assortments search over override this to allocate
    /// nothing.
    /// </summary>
    public virtual double Revenue(OfferSet offer, double[] revenues) => Vectors.Dot(revenues, Probabilities(offer));
}
