using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting;

/// <summary>A choice model that is a table of positive weights, with a column for each product and one more.</summary>
internal abstract class WeightedModel(double[][] weights) : ChoiceModel(weights[0].Length - 1)
{
    public double[][] Weights => weights;

    /// <summary>Adds the derivatives of a sum of purchase probabilities by the logarithm of each weight.</summary>
    /// <param name="offer">The offer set.</param>
    /// <param name="slopes">What the probability of each product on offer counts for in the sum.</param>
    /// <param name="gradient">Shaped as the weights are.</param>
    public abstract void AddGradient(OfferSet offer, ReadOnlySpan<double> slopes, double[][] gradient);
}
