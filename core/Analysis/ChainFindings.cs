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
/// <param name="Range">By store, and then in the order of the products' names.</param>
internal sealed record ChainFindings(
    IReadOnlyList<StoreDemand> Stores,
    IReadOnlyList<StoreCustomers> Customers,
    IReadOnlyList<RangeOption> Range
)
{
    public static ChainFindings Of(FittedDemand demand, History history, Uncertainty uncertainty)
    {
        Panel panel = demand.Panel;
        StoreCustomers[] customers = [.. panel.Stores.Select((_, store) => CustomersOf(panel, store, history))];
        IEnumerable<RangeOption> range = demand
            .Shelf.StoreOrder.Index()
            .OrderBy(store => store.Item)
            .SelectMany(store => RangeOf(demand, history.Delistings, customers[store.Item], slot: store.Index));
        return new ChainFindings(
            [.. history.Periods.GroupBy(row => row.Store).Select(rows => DemandOf(panel, rows, uncertainty))],
            customers,
            [.. range]
        );
    }

    private static StoreDemand DemandOf(Panel panel, IGrouping<int, HistoryPeriod> rows, Uncertainty uncertainty)
    {
        double lost = rows.Sum(row => row.Misses.Sum(miss => (double)miss.Lost));
        var range = Interval.AroundPositive(lost, uncertainty.OfStore(rows.Key));
        return new StoreDemand(panel.Stores[rows.Key])
        {
            Sales = rows.SelectMany(row => row.Periods).Sum(period => period.Customers - period.Sold(panel.NoPurchase)),
            LostSales = lost,
            LostSalesLow = range.Low,
            LostSalesHigh = range.High,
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

    private static IEnumerable<RangeOption> RangeOf(
        FittedDemand demand,
        Delistings delistings,
        StoreCustomers customers,
        int slot
    )
    {
        Panel panel = demand.Panel;
        ShelfModel model = demand.ChoicesOf(customers.FirstChoices);
        ShelfPeriod last = demand.Chains.Days[slot][^1].Periods[^1];
        bool IsCarried(int product) => last.IsListed(product) && !delistings.HasDropped(slot, product);

        OfferSet carried = OfferSet.Of(Enumerable.Range(0, panel.NoPurchase).Where(IsCarried), panel.NoPurchase);
        double units = customers.ArrivalRate * demand.UnitsAnArrival;
        foreach (
            (int product, string name) in panel
                .Products.Index()
                .OrderBy(product => product.Item, StringComparer.Ordinal)
        )
        {
            double[] with = model.Probabilities(carried.With(product));
            double[] without = model.Probabilities(carried.Without(product));
            yield return new RangeOption(customers.Name, name)
            {
                Carried = carried.Has(product),
                IsGivenUp = delistings.IsDiscontinued[product] || delistings.HasDropped(slot, product),
                ExpectedSales = units * with[product],
                IncrementalSales = units * (without[^1] - with[^1]),
            };
        }
    }
}
