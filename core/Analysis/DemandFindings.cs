using MarketDiscovery.Demand;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Analysis;

/// <summary>What is concluded about demand: from the types for single choices, and from the demand model for a shelf.</summary>
/// <param name="Data">What the data holds.</param>
/// <param name="ArrivalRate">Arrivals a period.</param>
/// <param name="Products">Each product's demand.</param>
/// <param name="Intervals">Null if nothing gives any.</param>
internal sealed record DemandFindings(
    DataSummary Data,
    double ArrivalRate,
    IReadOnlyList<ProductDemand> Products,
    Intervals? Intervals
)
{
    public ShelfFindings? Shelf { get; private init; }

    /// <summary>Null where the folds decide it.</summary>
    public bool? ShowsSubstitution { get; private init; }

    /// <param name="data">Single choices.</param>
    /// <param name="types">Their types.</param>
    /// <param name="refits">The figures of the resamples if there are any, and otherwise those of the folds.</param>
    /// <param name="areResamples">Which of the two they are.</param>
    public static DemandFindings Of(
        Observations data,
        TypeMixture types,
        IReadOnlyList<RefitFigures> refits,
        bool areResamples
    )
    {
        double rate = types.ArrivalRate(data);
        ProductDemand[] demand = ChoiceDemand.Of(types, data);
        Intervals? intervals = areResamples
            ? Intervals.Percentiles(refits)
            : Intervals.Jackknife(RefitFigures.Of(rate, demand), refits);

        // A counted arrival rate is the same in every fold, so its interval is the binomial one.
        if (intervals is not null && !areResamples && data.Exposure.PeriodsWithoutArrival > 0)
        {
            intervals = intervals with { ArrivalRate = AroundShare(rate, Math.Sqrt(rate * (1 - rate) / data.Periods)) };
        }

        return new DemandFindings(DataSummary.Of(data), rate, demand, intervals);
    }

    public static DemandFindings Of(FittedDemand demand)
    {
        Panel panel = demand.Layout.Panel;
        var history = new History(demand);
        var uncertainty = new Uncertainty(demand, history);
        var summary = DataSummary.Of(panel with { Days = demand.Days });
        var flows = new DemandFlows(panel.NoPurchase);
        foreach (HistoryPeriod period in history.Periods)
        {
            flows.Add(period);
        }

        history.LostRevenue.CopyTo(flows.LostRevenue, 0);
        double[] sales = panel.Totals();

        // Without visits the customers are those who wanted something, so the shares sum to 1.
        double wanted = Enumerable
            .Range(0, panel.NoPurchase)
            .Sum(product => flows.FirstChoiceDemand(product, sales[product]));
        double arrivals = panel.HasVisits ? history.Arrivals * demand.UnitsAnArrival : wanted;
        ProductDemand[] products =
        [
            .. panel.Products.Select((_, product) => flows.Of(product, sales[product], arrivals, summary)),
        ];

        double missed = flows.Lost.Sum() + flows.Diverted.Sum();
        Interval switchShare =
            missed > 0 ? AroundShare(flows.Diverted.Sum() / missed, uncertainty.OfSwitchShare) : new Interval(0, 1);
        return new DemandFindings(
            summary,
            history.ArrivalRate,
            products,
            IntervalsOf(products, history, uncertainty, panel)
        )
        {
            Shelf = ShelfFindings.Of(demand, history, uncertainty, switchShare),
            ShowsSubstitution = uncertainty.ShowsSwitching,
        };
    }

    private static Interval AroundShare(double share, double error) =>
        new(
            Math.Max(0, share - (Interval.StandardErrors * error)),
            Math.Min(1, share + (Interval.StandardErrors * error))
        );

    private static Intervals IntervalsOf(
        ProductDemand[] products,
        History history,
        Uncertainty uncertainty,
        Panel panel
    )
    {
        ProductIntervals OfProduct(ProductDemand product, int number) =>
            new(
                AroundShare(product.FirstChoiceShare, product.FirstChoiceShare * uncertainty.OfLevel(number)),
                Interval.AroundPositive(product.LostSales, uncertainty.OfProduct(number))
            );

        // Those who came are those who bought and those who were lost.
        double lost = products.Sum(product => product.LostSales);
        double unseen = panel.HasVisits ? 0 : lost * uncertainty.OfTotal;
        double ofArrivals = double.Hypot(unseen, Math.Sqrt(history.Arrivals)) / history.Arrivals;
        return new Intervals(
            Refits: 0,
            IntervalMethod.Posterior,
            Interval.AroundPositive(history.ArrivalRate, ofArrivals),
            Interval.AroundPositive(lost, uncertainty.OfTotal),
            [.. products.Select(OfProduct)]
        );
    }
}
