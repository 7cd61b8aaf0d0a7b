namespace MarketDiscovery.Rig.Households;

/// <summary>It buys the best product on the shelf, if that is above its least utility.</summary>
internal sealed class Household
{
    private readonly double[] utilities;
    private readonly double leastUtility;

    // What all of the price being taken off would add to a utility.
    private readonly double priceResponse;

    public Household(Town town, double[] localTastes, Random random)
    {
        double[][] worths = Array.ConvertAll(Town.Levels, levels =>
            Enumerable.Range(0, levels).Select(_ => Chance.Normal(random)).ToArray()
        );
        double Utility(Article article, double local) =>
            article.Popularity
            + local
            + article.Traits.Select((level, trait) => worths[trait][level]).Sum()
            + (0.6 * Chance.Normal(random));

        utilities = [.. town.Articles.Zip(localTastes, Utility)];
        leastUtility = utilities.Max() - (town.Choosiness * (0.8 + Chance.Normal(random)));
        priceResponse = 4 * Math.Exp(0.5 * Chance.Normal(random));
    }

    /// <summary>The first day on which it needs the category again.</summary>
    public int AwayUntil { get; set; }

    /// <returns>-1 if it takes nothing.</returns>
    public int Choose(double[] appeals, double[] discounts, Func<int, bool> isThere)
    {
        (int best, double highest) = (-1, leastUtility);
        for (int article = 0; article < utilities.Length; article++)
        {
            double utility = utilities[article] + appeals[article] + (priceResponse * discounts[article]);
            if (utility > highest && isThere(article))
            {
                (best, highest) = (article, utility);
            }
        }

        return best;
    }
}
