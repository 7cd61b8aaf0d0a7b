using MarketDiscovery.Data;

namespace MarketDiscovery.Forecasting;

/// <summary>For each product: if it alone is gone from the full range, the shares of its buyers that go to each other outcome.</summary>
internal sealed class SubstitutionMatrix
{
    private readonly IReadOnlyList<string> products;
    private readonly double[][] shares;
    private readonly string?[] notes;

    public SubstitutionMatrix(ChoiceModel model, Observations data)
    {
        products = data.Products;
        notes = [.. products.Select((_, product) => Demand.Caveat(data, product))];
        ulong[] offer = Bits.Of(Enumerable.Range(0, products.Count), products.Count);
        double[] withAll = model.Probabilities(offer);
        shares = new double[products.Count][];
        for (int gone = 0; gone < products.Count; gone++)
        {
            Bits.Remove(offer, gone);
            double[] gained = [.. model.Probabilities(offer).Select((probability, outcome) => Math.Max(0, probability - withAll[outcome]))];
            double buyers = gained.Sum();
            shares[gone] = [.. gained.Select((gain, outcome) => buyers > 0 ? gain / buyers : outcome == products.Count ? 1 : 0)];
            Bits.Add(offer, gone);
        }
    }

    /// <summary>The outcome after the last product is leaving.</summary>
    public IReadOnlyList<double> From(int gone) => shares[gone];

    public IEnumerable<Substitution> Rows() =>
        from gone in Enumerable.Range(0, products.Count)
        from outcome in Enumerable.Range(0, products.Count + 1)
        where outcome != gone
        select new Substitution(products[gone], outcome < products.Count ? products[outcome] : null, shares[gone][outcome], notes[gone]);
}
