using MarketDiscovery.Domain;
using MarketDiscovery.Reading.Accounts;
using MarketDiscovery.Reading.Cells;
using MarketDiscovery.Reading.Rows;

namespace MarketDiscovery.Reading.Inference;

/// <summary>Takes the outliers out of a shelf, and books them. A day goes whole, and a product's sale gets its usual size.</summary>
/// <param name="segment">Gets the books and the warning.</param>
/// <param name="recorded">The shelf as its table states it.</param>
internal sealed class OutlierRemoval(Segment segment, RecordedShelf recorded)
{
    private const int DaysAround = 14;

    private readonly Panel panel = recorded.Panel;

    private Range[] DaysOfStores => field ??= panel.DaysOfStores();

    public RecordedShelf Without(Outlier[] outliers)
    {
        if (outliers.Length == 0)
        {
            return recorded;
        }

        Dictionary<ShelfDay, ShelfDay?> changed = new(ReferenceEqualityComparer.Instance);
        HashSet<(string Store, int Label)> unknown = [.. recorded.Unknown];
        foreach (Outlier outlier in outliers)
        {
            if (outlier.Product is { } product)
            {
                changed[outlier.Day] = WithUsualSale(
                    changed.GetValueOrDefault(outlier.Day) ?? outlier.Day,
                    outlier,
                    product
                );
                continue;
            }

            changed[outlier.Day] = null;
            unknown.UnionWith(outlier.Day.Periods.Select(period => (panel.Stores[outlier.Store], period.Label)));
            BookDay(outlier);
        }

        segment.Warnings.AddRange(outliers.GroupBy(outlier => outlier.IsUnfinished, WarningOf));
        ShelfDay[] days = [.. panel.Days.Select(day => changed.GetValueOrDefault(day, day)).OfType<ShelfDay>()];
        return recorded with { Panel = panel with { Days = days }, Unknown = unknown };
    }

    private string WarningOf(bool areUnfinished, IEnumerable<Outlier> outliers) =>
        areUnfinished
            ? $"The sales of {panel.Labels[outliers.First().Day.Periods[0].Label]} are far below those of any {panel.Unit} before, so it counts as unfinished and is set aside. Send it again when it is over."
            : $"Some sales are far above all others of their kind, and are set aside: {Spell.Longest(outliers.Select(outlier => (outlier.Describe(panel), 1)))}. "
                + "Mend them if they are errors. If they are promotions or holidays, give their prices or a --calendar.";

    private void BookDay(Outlier outlier)
    {
        long rows = ShelfCompletion.RowsIn(panel with { Days = [outlier.Day] }, recorded);
        segment.Account.SetAside(
            outlier.IsUnfinished ? Reasons.Unfinished : Reasons.OutlyingDays,
            rows,
            outlier.UnitsIn(panel),
            example: outlier.Describe(panel)
        );
        foreach (ShelfPeriod period in outlier.Day.Periods)
        {
            recorded.Rows?[panel.Stores[outlier.Store]][period.Label] = 0;
        }
    }

    private ShelfDay WithUsualSale(ShelfDay day, Outlier outlier, int product)
    {
        ShelfPeriod period = day.Periods[outlier.Period];
        double usual = UsualSale(outlier, product);
        double excess = period.Sold(product) - usual;
        segment.Account.SetAside(Reasons.OutlyingSales, count: 0, excess, example: outlier.Describe(panel));

        // Those who left were worked out as the visits less the units.
        double leavers = period.Sold(panel.NoPurchase) + (recorded.CountsVisits ? excess : 0);
        OutcomeCount[] outcomes =
        [
            .. period.Outcomes.Where(seen => seen.Outcome != product && seen.Outcome != panel.NoPurchase),
            new(product, usual),
            new(panel.NoPurchase, leavers),
        ];
        ShelfPeriod[] periods = [.. day.Periods];
        periods[outlier.Period] = new ShelfPeriod(
            period.Label,
            period.Hour,
            period.Length,
            period.Offer,
            [.. period.SoldOut.Except([product])],
            [.. outcomes.Where(seen => seen.Count != 0).OrderBy(seen => seen.Outcome)]
        )
        {
            Unlisted = period.Unlisted,
            Restocked = Array.FindAll(period.Restocked, stock => stock.Product != product),
            KnownGaps = period.KnownGaps,
        };
        return new ShelfDay(day.Number, periods)
        {
            Store = day.Store,
            StoreSales = day.StoreSales,
            IsStockedUp = day.IsStockedUp,
        };
    }

    /// <summary>The median at that hour on the days around it.</summary>
    private double UsualSale(Outlier outlier, int product)
    {
        int hour = outlier.Day.Periods[outlier.Period].Hour;
        double[] sales =
        [
            .. panel
                .Days.Take(DaysOfStores[outlier.Store])
                .Where(day => day.Number != outlier.Day.Number)
                .OrderBy(day => Math.Abs(day.Number - outlier.Day.Number))
                .SelectMany(day => day.Periods.Where(period => period.Hour == hour && period.Offer.Has(product)))
                .Take(DaysAround)
                .Select(period => period.Sold(product))
                .Order(),
        ];
        return sales.ElementAtOrDefault((sales.Length - 1) / 2);
    }
}
