using MarketDiscovery.Numerics;

namespace MarketDiscovery.Domain;

/// <summary>The paper's equation 1: each type buys the first product of its ranking that is on offer.</summary>
/// <param name="products">How many there are.</param>
/// <param name="types">The rankings and their shares.</param>
/// <param name="onward">Where the open types of a stored model of format 3 go. Otherwise null.</param>
internal sealed class TypesModel(
    int products,
    IReadOnlyList<(Ranking Ranking, double Probability)> types,
    SecondChoices? onward = null
) : ChoiceModel(products)
{
    private readonly (Ranking Ranking, double Probability)[] closed = [.. types.Where(type => !type.Ranking.IsOpen)];
    private readonly double[] openShares = onward is null ? [] : OpenShares(products, types);

    public IReadOnlyList<(Ranking Ranking, double Probability)> Types { get; } = [.. types];

    public SecondChoices? Onward => onward;

    /// <summary>
    /// Equal shares go in the order of their rankings, so that a result does not depend on the order of discovery.
    /// </summary>
    public static TypesModel LargestFirst(int products, IEnumerable<(Ranking Ranking, double Probability)> types) =>
        new(products, [.. types.OrderByDescending(type => type.Probability).ThenBy(type => type.Ranking)]);

    public override void AddProbabilities(OfferSet offer, double weight, Span<double> sums)
    {
        foreach ((Ranking ranking, double probability) in closed)
        {
            sums[ranking.Choose(offer, Products)] += weight * probability;
        }

        onward?.Add(offer, openShares, weight, sums);
    }

    public override double Revenue(OfferSet offer, double[] revenues)
    {
        double sum = 0;
        foreach ((Ranking ranking, double probability) in closed)
        {
            int bought = ranking.Choose(offer, Products);
            if (bought < Products)
            {
                sum += probability * revenues[bought];
            }
        }

        return onward is null ? sum : sum + RevenueOfOpen(offer, revenues, onward);
    }

    private static double[] OpenShares(int products, IReadOnlyList<(Ranking Ranking, double Probability)> types)
    {
        double[] shares = new double[products];
        foreach ((Ranking ranking, double probability) in types.Where(type => type.Ranking.IsOpen))
        {
            shares[ranking.Products[0]] += probability;
        }

        return shares;
    }

    private double RevenueOfOpen(OfferSet offer, double[] revenues, SecondChoices secondChoices)
    {
        Span<double> sums = stackalloc double[Products + 1];
        secondChoices.Add(offer, openShares, 1, sums);
        return Vectors.Dot(revenues, sums);
    }
}
