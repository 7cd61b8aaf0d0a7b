using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// Figures by the entries of P, apart by why a row's product was missing. Stores that lack a product differ from the
/// others in much else. So ranges tell only how many leave and which attributes count, and pairs of products are learnt
/// from stock-outs alone.
/// </summary>
internal sealed record FlowSlopes(double[][] OfStockOuts, double[][] OfRanges)
{
    public FlowSlopes(Switching switching)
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
