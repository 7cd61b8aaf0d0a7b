using MarketDiscovery.Demand.Results;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>One store's customers.</summary>
/// <param name="Name">The store's.</param>
/// <param name="ArrivalRate">Arrivals a period.</param>
/// <param name="FirstChoices">Their shares at the store's usual prices, with the never-buyers last.</param>
/// <param name="UsualPrices">By product; null without prices.</param>
internal sealed record StoreCustomers(string Name, double ArrivalRate, double[] FirstChoices, double[]? UsualPrices);

/// <summary>What is concluded about each store of a pooled fit.</summary>
/// <param name="Stores">In the order of their names.</param>
/// <param name="Customers">In the same order.</param>
internal sealed record ChainFindings(IReadOnlyList<StoreDemand> Stores, IReadOnlyList<StoreCustomers> Customers)
{
    public static ChainFindings Of(FittedDemand demand, History history, Uncertainty uncertainty, LostMargins margins)
    {
        Panel panel = demand.Panel;
        StoreCustomers[] customers = [.. panel.Stores.Select((_, store) => CustomersOf(panel, store, history))];
        return new ChainFindings(
            [.. history.Periods.GroupBy(row => row.Store).Select(rows => DemandOf(panel, rows, uncertainty, margins))],
            customers
        );
    }

    private static StoreDemand DemandOf(
        Panel panel,
        IGrouping<int, HistoryPeriod> rows,
        Uncertainty uncertainty,
        LostMargins margins
    )
    {
        double lost = rows.Sum(row => row.Misses.Sum(miss => (double)miss.Lost));
        var range = Interval.AroundPositive(lost, uncertainty.OfStore(rows.Key));
        return new StoreDemand(panel.Stores[rows.Key])
        {
            Sales = rows.SelectMany(row => row.Periods).Sum(period => period.Customers - period.Sold(panel.NoPurchase)),
            LostSales = lost,
            LostSalesLow = range.Low,
            LostSalesHigh = range.High,
            LostMargin = LostMargins.Total(margins.Over(rows)),
            MissedDemand = rows.Sum(row => row.Misses.Sum(miss => miss.Units)),
        };
    }

    private static StoreCustomers CustomersOf(Panel panel, int store, History history)
    {
        double[] rates = history.Customers.OfStore(store);
        double[]? prices = panel.PriceLevels is { HasPrices: true } levels
            ? [.. panel.Products.Select((_, product) => levels.UsualPrice(product) * panel.PriceFactor(store, product))]
            : null;
        return new StoreCustomers(panel.Stores[store], rates.Sum(), Vectors.Shares(rates), prices);
    }
}
