using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>What a product's promotion changed, against its usual price and features. Margins are NaN where a cost or a price is unknown.</summary>
/// <param name="Added">The units that it sold more.</param>
/// <param name="FromOthers">Those that the other products sold less.</param>
/// <param name="OwnMargin">The change in its own margin, the discount included.</param>
/// <param name="MarginOfOthers">That in theirs.</param>
/// <param name="Usual">The units that it would have sold anyway.</param>
/// <param name="UsualMargin">Their margin.</param>
/// <param name="Drawn">Those units, each times the part of its customers that the promotion drew.</param>
internal readonly record struct PromotedSales(
    double Added,
    double FromOthers,
    double OwnMargin,
    double MarginOfOthers,
    double Usual,
    double UsualMargin,
    double Drawn
)
{
    public PromotedSales Plus(PromotedSales other) =>
        new(
            Added + other.Added,
            FromOthers + other.FromOthers,
            OwnMargin + other.OwnMargin,
            MarginOfOthers + other.MarginOfOthers,
            Usual + other.Usual,
            UsualMargin + other.UsualMargin,
            Drawn + other.Drawn
        );
}

/// <summary>One promotion of one product: a run of periods in each of which some store promoted it.</summary>
/// <param name="Product">Its name.</param>
/// <param name="From">Its first period.</param>
/// <param name="To">Its last.</param>
/// <param name="Sales">What it changed while it ran.</param>
/// <param name="FromWeekAfter">The units that the product sold less in the week after it.</param>
internal sealed record Campaign(string Product, string From, string To, PromotedSales Sales, double FromWeekAfter)
{
    public double NetSales => Sales.Added - Sales.FromOthers - FromWeekAfter;

    /// <summary>What it earned in all; null without costs and prices.</summary>
    public double? Margin =>
        Sales.OwnMargin + Sales.MarginOfOthers - (FromWeekAfter * Sales.UsualMargin / Sales.Usual) is var margin
        && double.IsFinite(margin)
            ? margin
            : null;

    /// <param name="byLabel">What each product's promotions changed in each labelled period, in all stores.</param>
    /// <param name="panel">The panel.</param>
    /// <param name="outlook">Knows the dip after a promotion. Null without dates.</param>
    public static Campaign[] All(
        IReadOnlyDictionary<(int Product, int Label), PromotedSales> byLabel,
        Panel panel,
        Outlook? outlook
    )
    {
        int[] open = [.. panel.Periods.Select(period => period.Label).Distinct().Order()];
        Campaign Of(int product, int[] labels)
        {
            PromotedSales sales = labels
                .Select(label => byLabel[(product, label)])
                .Aggregate((sum, own) => sum.Plus(own));
            double dip = 1 - Math.Exp((outlook?.Terms.AfterPromotion(product) ?? 0) * sales.Drawn / sales.Usual);
            double weeks = outlook is null
                ? 1
                : WeeksOf(outlook.Grid, panel.Labels[labels[0]], panel.Labels[labels[^1]]);
            return new Campaign(
                panel.Products[product],
                panel.Labels[labels[0]],
                panel.Labels[labels[^1]],
                sales,
                dip * sales.Usual / weeks
            );
        }

        return
        [
            .. from product in ProductOrder.ByName(panel.Products).Of([.. Enumerable.Range(0, panel.NoPurchase)])
            from run in Spans.Where(open.Length, place => byLabel.ContainsKey((product, open[place])))
            select Of(product, open[run.First..run.End]),
        ];
    }

    /// <summary>A period longer than a week counts as one, since the dip is measured in the whole of the next.</summary>
    private static double WeeksOf(PeriodGrid grid, string from, string to)
    {
        double days = (PeriodLabels.StartOf(to).Date - PeriodLabels.StartOf(from).Date).TotalDays;
        return (Math.Round(days / grid.Step) + 1) / grid.PeriodsIn(ShelfCalendar.DaysInWeek);
    }
}
