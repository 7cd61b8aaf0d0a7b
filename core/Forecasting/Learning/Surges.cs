using MarketDiscovery.Forecasting.Terms;

namespace MarketDiscovery.Forecasting.Learning;

/// <summary>
/// Keeps one high period from becoming the level (a robust filter). What a period sold beyond its range is held back, and
/// counts as soon as the next period is beyond its own too.
/// </summary>
internal static class Surges
{
    // Standard deviations, on the scale of square roots, where counts are about normal.
    private const double Reach = 3;

    /// <summary>Sets what each cell adds to the recent levels.</summary>
    public static void HoldBack(StoreTable store, Scatter scatter)
    {
        for (int column = 0; column < store.Products.Length; column++)
        {
            (bool wasHigh, double held) = (false, 0);
            for (int row = 0; row < store.Rows.Length; row++)
            {
                ref Cell cell = ref store.At(row, column);
                if (cell.Weight > 0)
                {
                    double excess = Math.Max(0, cell.Demand - Bound(cell.Expected, scatter));
                    bool lasts = wasHigh && excess > 0;
                    cell.Counted = (float)(cell.Demand + (lasts ? held : -excess));
                    (wasHigh, held) = (excess > 0, lasts ? 0 : excess);
                }
            }
        }
    }

    private static double Bound(double mean, Scatter scatter) =>
        Math.Pow(Math.Sqrt(mean) + (Reach * Math.Sqrt(1 + scatter.Lumpiness + (scatter.Shock * mean)) / 2), 2);
}
