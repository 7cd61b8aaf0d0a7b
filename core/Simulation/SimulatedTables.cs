using System.Globalization;
using MarketDiscovery.Formats.Output;

namespace MarketDiscovery.Simulation;

/// <summary>Simulated data in the layouts that users have.</summary>
internal static class SimulatedTables
{
    private static readonly DateOnly FirstDay = new(2025, 1, 1);

    /// <summary>Censored data has no column that tells who arrived.</summary>
    public static OutputTable<SimulatedPeriod> Periods(Simulator simulator, int count, bool censored)
    {
        IReadOnlyList<string> names = simulator.Products;
        OutputTable<SimulatedPeriod> table = new OutputTable<SimulatedPeriod>(simulator.Periods(count))
            .List("offered", period => Array.ConvertAll(period.Offered, product => names[product]))
            .Text("chosen", period => period.Outcome < names.Count ? names[period.Outcome] : null);
        return censored || simulator.ArrivalRate == 1 ? table : table.Flag("arrived", period => period.Arrived);
    }

    /// <summary>Censored data has no visits.</summary>
    public static OutputTable<SalesRow> Sales(Shop shop, IEnumerable<ShopDay> days, bool censored) =>
        SalesTable(SalesRows(shop, days, store: 0), censored);

    /// <summary>Several shops of one kind, with a store column to fit by.</summary>
    public static OutputTable<SalesRow> Stores(Shop shop, int stores, int days, Random random, bool censored = false) =>
        SalesTable(
                Enumerable.Range(1, stores).SelectMany(store => SalesRows(shop, shop.Days(days, random), store)),
                censored
            )
            .Whole("store", row => row.Store);

    private static IEnumerable<SalesRow> SalesRows(Shop shop, IEnumerable<ShopDay> days, int store) =>
        days.SelectMany(
            (day, number) =>
            {
                int[] outcomes = shop.Outcomes(day);
                return shop.Products.Select(
                    (name, product) =>
                        new SalesRow(
                            store,
                            FirstDay.AddDays(number),
                            name,
                            outcomes[product],
                            day.InStock.Has(product),
                            outcomes.Sum()
                        )
                );
            }
        );

    private static OutputTable<SalesRow> SalesTable(IEnumerable<SalesRow> rows, bool censored)
    {
        OutputTable<SalesRow> table = new OutputTable<SalesRow>(rows)
            .Text("period", row => row.Day.ToString("O", CultureInfo.InvariantCulture))
            .Text("product", row => row.Product)
            .Whole("units", row => row.Units)
            .Flag("available", row => row.Available);
        return censored ? table : table.Whole("visits", row => row.Visits);
    }
}

internal sealed record SalesRow(int Store, DateOnly Day, string Product, int Units, bool Available, int Visits);
