using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// P, or figures by its entries, apart by why a row's product is missing. Stores that lack a product differ from the
/// others in much else. So the row of an unlisted product has only what all products share: how many leave, and which
/// attributes count. What is peculiar to a product or a pair is learnt from stock-outs alone.
/// </summary>
internal sealed record FlowTables(double[][] OfStockOuts, double[][] OfRanges)
{
    public FlowTables(Switching switching)
        : this(switching.NewMatrix(), switching.NewMatrix()) { }

    /// <summary>Fills in, for each row of P, the one that stands for it on a day.</summary>
    public double[][] On(ShelfDay day, double[][] rows)
    {
        OfStockOuts.CopyTo(rows, 0);
        foreach (int product in day.Periods[0].Unlisted)
        {
            rows[product] = OfRanges[product];
        }

        return rows;
    }
}
