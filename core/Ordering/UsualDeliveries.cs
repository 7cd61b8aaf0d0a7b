using MarketDiscovery.Domain;

namespace MarketDiscovery.Ordering;

/// <summary>
/// What a store's own ordering has lately brought: a product's mean delivery on that weekday, and more where its stock is
/// below the usual. How much more is one regression slope for all the store's products.
/// </summary>
internal sealed class UsualDeliveries(StockTrail[] trails, PeriodGrid grid)
{
    private double? slope;

    private int Cycle => grid.IsDaily ? ShelfCalendar.DaysInWeek : 1;

    public bool AreKnown(int product) => trails[product].Received.Length >= Cycle;

    /// <param name="product">The product.</param>
    /// <param name="period">The period, past or to come.</param>
    /// <param name="opening">The stock before it; NaN for the usual one.</param>
    /// <returns>Null if the record has no such period.</returns>
    public double? In(int product, int period, double opening)
    {
        if (!AreKnown(product) || Alike(product, period) is not [_, ..] alike)
        {
            return null;
        }

        double below = alike.Average(own => own.Opening) - opening;
        return Math.Max(
            0,
            alike.Average(own => own.Received) + (double.IsNaN(below) ? 0 : below * (slope ??= Slope()))
        );
    }

    private (double Opening, double Received)[] Alike(int product, int period) =>
        [
            .. from past in Enumerable.Range(0, trails[product].Received.Length).Select(ago => -ago)
            where (period - past) % Cycle == 0 && double.IsFinite(trails[product].ReceivedIn(past))
            select (trails[product].ClosingOf(past - 1), trails[product].ReceivedIn(past)),
        ];

    /// <summary>From 0, for a standing order, to 1, for a shelf that is filled to one level.</summary>
    private double Slope()
    {
        (double products, double squares) = (0, 0);
        for (int series = 0; series < trails.Length * Cycle; series++)
        {
            (double Opening, double Received)[] alike = Array.FindAll(Alike(series / Cycle, series % Cycle), own =>
                double.IsFinite(own.Opening)
            );
            double usual = alike.Select(own => own.Opening).DefaultIfEmpty().Average();
            products += alike.Sum(own => (usual - own.Opening) * own.Received);
            squares += alike.Sum(own => Math.Pow(usual - own.Opening, 2));
        }

        return squares > 0 ? Math.Clamp(products / squares, 0, 1) : 0;
    }
}
