using MarketDiscovery.Demand;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Statistics;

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
        Panel panel = demand.Layout.Panel;
        HistoryPeriod[][] stores =
        [
            .. history
                .Periods.Where(row => row.Day is not null)
                .GroupBy(row => row.Store)
                .Select(rows => rows.ToArray()),
        ];
        StoreCustomers[] customers = [.. stores.Select(rows => CustomersOf(demand, rows))];
        return new ChainFindings(
            [.. stores.Select(rows => DemandOf(panel, rows, uncertainty))],
            customers,
            [
                .. stores
                    .Zip(customers, (rows, own) => RangeOf(demand, own, rows[^1].Periods[^1]))
                    .SelectMany(options => options),
            ]
        );
    }

    private static StoreDemand DemandOf(Panel panel, HistoryPeriod[] rows, Uncertainty uncertainty)
    {
        double lost = rows.Sum(row => Enumerable.Range(0, panel.NoPurchase).Sum(row.Lost));
        var range = Interval.AroundPositive(lost, uncertainty.OfStore(rows[0].Store, lost));
        return new StoreDemand(panel.Stores[rows[0].Store])
        {
            Sales = rows.SelectMany(row => row.Periods)
                .SelectMany(period => period.Outcomes)
                .Where(seen => seen.Outcome < panel.NoPurchase)
                .Sum(seen => seen.Count),
            LostSales = lost,
            LostSalesLow = range.Low,
            LostSalesHigh = range.High,
        };
    }

    private static StoreCustomers CustomersOf(FittedDemand demand, HistoryPeriod[] rows)
    {
        Panel panel = demand.Layout.Panel;
        double[] rates = demand.StoreRates[rows[0].Store];
        var customers = new StoreCustomers(
            panel.Stores[rows[0].Store],
            rates.Sum(),
            Vectors.Shares(rates),
            UsualPrices: null
        );
        if (panel.PriceLevels is not { HasPrices: true } priceLevels)
        {
            return customers;
        }

        double UsualPrice(int product) =>
            rows.SelectMany(row => row.Periods)
                .Where(period => period.Offer.Has(product))
                .Select(period => period.Offer.OfferPrices!.Price(product))
                .DefaultIfEmpty(priceLevels.UsualPrice(product))
                .Median();
        double[] prices = [.. Enumerable.Range(0, panel.NoPurchase).Select(UsualPrice)];
        OfferPrices usual = prices
            .Index()
            .Aggregate(priceLevels.UsualOfferPrices, (offerPrices, price) =>
                offerPrices.WithPrice(price.Index, price.Item)
            );
        double[] shares = demand
            .Choices.WithFirstChoices(customers.FirstChoices)
            .Probabilities(OfferSet.Everything(panel.NoPurchase) with { OfferPrices = usual });
        return customers with { FirstChoices = shares, UsualPrices = prices };
    }

    private static IEnumerable<RangeOption> RangeOf(FittedDemand demand, StoreCustomers customers, ShelfPeriod last)
    {
        Panel panel = demand.Layout.Panel;
        SecondChoiceModel model = demand.Choices.WithFirstChoices(customers.FirstChoices);
        OfferSet carried = OfferSet.Of(Enumerable.Range(0, panel.NoPurchase).Where(last.IsListed), panel.NoPurchase);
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
                ExpectedSales = units * with[product],
                IncrementalSales = units * (without[^1] - with[^1]),
            };
        }
    }
}
