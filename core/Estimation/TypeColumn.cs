using MarketDiscovery.Domain;

namespace MarketDiscovery.Estimation;

/// <summary>What one arrival of a type adds to a shelf's rows, and to the sales expected in each cell.</summary>
internal sealed class TypeColumn
{
    public TypeColumn(Ranking type, ShelfDesign design)
    {
        int noPurchase = design.Shelf.NoPurchase;
        int[] choices = Array.ConvertAll(design.Offers, offer => type.Choose(offer, noPurchase));

        IEnumerable<int> bought = type.Products.Select(design.Shelf.ProductOf).Distinct();
        Outcomes = design.Shelf.HasVisits ? [.. bought, noPurchase] : [.. bought];
        Values = Array.ConvertAll(Outcomes, outcome => InRows(design.Rows[outcome], choices, outcome));
        Buying = new double[design.Shelf.HasVisits ? 0 : design.Hours.Length * design.Days.Count];
        foreach ((int offer, int cell, double length) in design.Exposures)
        {
            Buying[cell] += choices[offer] == noPurchase ? 0 : length;
        }
    }

    /// <summary>The outcomes whose rows it can explain. In all others it is zero.</summary>
    public int[] Outcomes { get; }

    /// <summary>For each of those outcomes, its value in each row.</summary>
    public double[][] Values { get; }

    /// <summary>For each cell, how long the type would have bought something.</summary>
    public double[] Buying { get; }

    private static double[] InRows(OutcomeRows rows, int[] choices, int outcome)
    {
        double[] values = new double[rows.Counts.Length];
        foreach ((int offer, int row, double share) in rows.Entries)
        {
            values[row] += choices[offer] == outcome ? share : 0;
        }

        return values;
    }
}
