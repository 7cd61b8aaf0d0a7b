using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>Where one store's day lies among the parameters and the hidden things.</summary>
/// <param name="Store">The store's number.</param>
/// <param name="Weekday">Monday is 0.</param>
/// <param name="Date">Its place among the panel's dates.</param>
/// <param name="Knot">The knot of the seasons at or before it.</param>
/// <param name="Past">How far it is on the way to the next knot, from 0 to 1.</param>
/// <param name="FirstSale">The place of its first count of sales among the panel's.</param>
/// <param name="FirstSellOut">That of its first sell-out.</param>
internal readonly record struct DayIndex(
    int Store,
    int Weekday,
    int Date,
    int Knot,
    double Past,
    int FirstSale,
    int FirstSellOut
)
{
    // Four weeks follow a season closely, and are too long for a stock-out to bend it.
    private const int DaysBetweenKnots = 28;
    private const int FewestDatesBetweenKnots = 4;

    /// <summary>The knots are fixed to the calendar, so that one more day of data does not move them.</summary>
    public static DayIndex[] All(Panel panel, bool hasSeasons)
    {
        int spacing = Math.Max(DaysBetweenKnots, FewestDatesBetweenKnots * panel.Calendar.Step);
        int firstKnot = panel.Calendar.FirstDay / spacing;
        int[] dates = [.. panel.Days.Select(day => day.Number).Distinct().Order()];
        var all = new DayIndex[panel.Days.Count];
        int sales = 0;
        int sellOuts = 0;
        foreach ((int index, ShelfDay day) in panel.Days.Index())
        {
            int knot = hasSeasons ? (day.Number / spacing) - firstKnot : 0;
            double past = hasSeasons ? (double)(day.Number % spacing) / spacing : 0;
            all[index] = new DayIndex(
                day.Store,
                day.Weekday,
                Array.BinarySearch(dates, day.Number),
                knot,
                past,
                sales,
                sellOuts
            );
            sales += day.Periods.Sum(period => period.Outcomes.Length);
            sellOuts += day.Periods.Sum(period => period.SoldOut.Length);
        }

        return all;
    }
}
