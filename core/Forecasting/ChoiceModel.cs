using MarketDiscovery.Data;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>What an arriving customer does with an offer set. The outcome after the last product is "no purchase".</summary>
internal abstract class ChoiceModel(int products)
{
    public int Products => products;

    public double[] Probabilities(ReadOnlySpan<ulong> offer)
    {
        double[] probabilities = new double[products + 1];
        AddProbabilities(offer, 1, probabilities);
        return probabilities;
    }

    public abstract void AddProbabilities(ReadOnlySpan<ulong> offer, double weight, Span<double> sums);

    /// <summary>The expected revenue from one customer. The models that assortments search over override this to allocate nothing.</summary>
    public virtual double Revenue(ReadOnlySpan<ulong> offer, double[] revenues) => Vectors.Dot(revenues, Probabilities(offer));
}

/// <summary>The paper's equation 1: each type buys the first product of its ranking that is on offer.</summary>
internal sealed class TypesModel(int products, IReadOnlyList<(Ranking Ranking, double Probability)> types) : ChoiceModel(products)
{
    private readonly (Ranking Ranking, double Probability)[] types = [.. types];

    public IReadOnlyList<(Ranking Ranking, double Probability)> Types => types;

    /// <summary>The customers of a mixture, largest type first.</summary>
    public static TypesModel Of(TypeMixture mixture, Observations data)
    {
        double arriving = mixture.ArrivalProbability(data);
        IEnumerable<(Ranking Ranking, double Probability)> customers = mixture.Types
            .Select((type, i) => (Ranking: type, Probability: mixture.Shares[i] / arriving))
            .Where(type => type.Ranking.Length > 0 || !data.Censored);
        return new TypesModel(data.Products.Count, [.. customers.OrderByDescending(type => type.Probability).ThenBy(type => type.Ranking)]);
    }

    public override void AddProbabilities(ReadOnlySpan<ulong> offer, double weight, Span<double> sums)
    {
        foreach ((Ranking ranking, double probability) in types)
        {
            sums[ranking.Choose(offer, Products)] += weight * probability;
        }
    }

    public override double Revenue(ReadOnlySpan<ulong> offer, double[] revenues)
    {
        double sum = 0;
        foreach ((Ranking ranking, double probability) in types)
        {
            sum += ranking.Choose(offer, -1) is >= 0 and var bought ? probability * revenues[bought] : 0;
        }

        return sum;
    }
}

/// <summary>
/// The multinomial logit: P(j) = scale w_j / (1 + the weights on offer). With censored arrivals the logit has an arrival
/// rate of its own, and the scale is that over the types' rate, so that both speak of the same customers. Otherwise it is 1.
/// </summary>
internal sealed class LogitModel(IReadOnlyList<double> weights, double scale) : ChoiceModel(weights.Count)
{
    private readonly double[] weights = [.. weights];

    public IReadOnlyList<double> Weights => weights;

    public double Scale => scale;

    public override void AddProbabilities(ReadOnlySpan<ulong> offer, double weight, Span<double> sums)
    {
        double onOffer = 0;
        foreach (int product in Bits.Members(offer))
        {
            onOffer += weights[product];
        }

        double divisor = Divisor(onOffer);
        foreach (int product in Bits.Members(offer))
        {
            sums[product] += weight * weights[product] / divisor;
        }

        sums[Products] += weight * (divisor - onOffer) / divisor;
    }

    public override double Revenue(ReadOnlySpan<ulong> offer, double[] revenues)
    {
        (double onOffer, double weighted) = (0, 0);
        foreach (int product in Bits.Members(offer))
        {
            onOffer += weights[product];
            weighted += weights[product] * revenues[product];
        }

        return weighted / Divisor(onOffer);
    }

    // A scale above 1 must not make the purchases add up to more than the customer.
    private double Divisor(double onOffer) => Math.Max((1 + onOffer) / scale, onOffer);
}

/// <summary>The mixture of the types and the logit that predictions and assortments use.</summary>
internal sealed class Forecast(TypesModel types, LogitModel logit, double typesWeight) : ChoiceModel(types.Products)
{
    /// <summary>A little logit always stays, since the types alone give probability zero to things that happen.</summary>
    public const double HighestTypesWeight = 0.99;

    public TypesModel Types => types;

    public LogitModel Logit => logit;

    public double TypesWeight => typesWeight;

    public override void AddProbabilities(ReadOnlySpan<ulong> offer, double weight, Span<double> sums)
    {
        types.AddProbabilities(offer, weight * typesWeight, sums);
        logit.AddProbabilities(offer, weight * (1 - typesWeight), sums);
    }

    public override double Revenue(ReadOnlySpan<ulong> offer, double[] revenues) =>
        (typesWeight * types.Revenue(offer, revenues)) + ((1 - typesWeight) * logit.Revenue(offer, revenues));
}
