using MarketDiscovery.Domain;

namespace MarketDiscovery.Analysis;

/// <summary>
/// For each product: if it alone is gone from the full range, the shares of its buyers that go to each other outcome.
/// </summary>
internal sealed class SubstitutionMatrix
{
    private readonly DataSummary data;
    private readonly double[][] shares;

    public SubstitutionMatrix(ChoiceModel model, DataSummary data)
    {
        this.data = data;
        var everything = OfferSet.Everything(model.Products);
        double[] withAll = model.Probabilities(everything);
        shares = new double[model.Products][];
        for (int gone = 0; gone < model.Products; gone++)
        {
            shares[gone] = SharesGained(withAll, model.Probabilities(everything.Without(gone)));
        }
    }

    /// <summary>The outcome after the last product is leaving.</summary>
    public IReadOnlyList<double> From(int gone) => shares[gone];

    public IEnumerable<Substitution> Rows()
    {
        IReadOnlyList<string> products = data.Products;
        int[] outcomes = ProductOrder.ByName(products).Of([.. Enumerable.Range(0, products.Count + 1)]);
        foreach (int gone in outcomes[..^1])
        {
            string? note = data.Caveat(gone);
            foreach (int outcome in outcomes.Where(outcome => outcome != gone))
            {
                yield return new Substitution(
                    products[gone],
                    products.ElementAtOrDefault(outcome),
                    shares[gone][outcome],
                    note
                );
            }
        }
    }

    private static double[] SharesGained(double[] before, double[] after)
    {
        double[] gained = [.. after.Select((probability, outcome) => Math.Max(0, probability - before[outcome]))];
        double buyers = gained.Sum();
        if (buyers > 0)
        {
            return Array.ConvertAll(gained, gain => gain / buyers);
        }

        // A product without buyers sends nobody to the others.
        gained[^1] = 1;
        return gained;
    }
}
