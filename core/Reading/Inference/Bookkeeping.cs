using MarketDiscovery.Domain;
using MarketDiscovery.Reading.Columns;
using MarketDiscovery.Reading.Rows;
using MarketDiscovery.Reading.SideTables;
using MarketDiscovery.Reading.Stock;
using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Reading.Inference;

/// <summary>Fills in the stores' books: from the last periods of the sales, and from --costs, which goes over those.</summary>
internal static class Bookkeeping
{
    // A cost or a price is the median of this many rows, so that a deal in the last week does not set it.
    private const int RowsOfUsual = 13;

    /// <param name="periods">One store's, in order, with the stock as it was recorded.</param>
    public static StoreBooks Of(PeriodTally[] periods)
    {
        PeriodTally[] latestFirst = [.. Enumerable.Reverse(periods).Where(period => period.Floor.Length > 0)];
        double Usual(int product, Func<FloorRow, float> figure) =>
            latestFirst
                .Select(period => figure(period.FloorOf(product)))
                .Where(value => value > 0)
                .Take(RowsOfUsual)
                .Select(value => (double)(decimal)value)
                .Median();
        bool hasAmounts = ShopFloor.HasAmounts(periods);
        int[] products = [.. Enumerable.Range(0, periods[0].Steps.Length)];
        return new StoreBooks(
            Array.ConvertAll(periods[^1].Steps, step => OnHand(step.Left, hasAmounts)),
            Array.ConvertAll(products, product => Usual(product, row => row.Cost)),
            Array.ConvertAll(products, _ => double.NaN)
        );
    }

    /// <param name="left">The last stock on record.</param>
    /// <param name="hasAmounts">Whether the record has more than flags.</param>
    public static double OnHand(double left, bool hasAmounts) =>
        left switch
        {
            <= 0 => 0,
            < StockColumns.Some when hasAmounts => left,
            _ => double.NaN,
        };

    /// <summary>A store's own row goes over one for all stores.</summary>
    public static void AddCosts(Segment segment, Panel panel, IEnumerable<Placed<CostRow>> rows, ShelfNames names)
    {
        Dictionary<(int Product, int? Store), Placed<CostRow>> seen = [];
        foreach ((string place, CostRow row) in rows.OrderBy(row => row.Row.Store is not null))
        {
            if (names.Find(place, row.Product, row.Store) is not { } key)
            {
                continue;
            }

            if (!seen.TryAdd(key, new(place, row)) && seen[key].Row != row)
            {
                throw new InputException(
                    $"{place}: {Wording.Quote(row.Product)} has another cost or price in {seen[key].Place}. Keep one of the two rows."
                );
            }

            foreach (string store in key.Store is { } number ? [panel.Stores[number]] : panel.Stores)
            {
                StoreBooks books = segment.StoreBooks.GetValueOrDefault(store)
                    ?? (segment.StoreBooks[store] = StoreBooks.Unknown(panel.NoPurchase));
                books.Costs[key.Product] = row.Cost;
                books.Prices[key.Product] = row.Price ?? books.Prices[key.Product];
            }
        }

        names.WarnOfUnknown("table of costs", segment.Warnings);
    }

    /// <summary>What keeps a margin from being known or believed, once any cost is.</summary>
    public static IEnumerable<string> Warnings(Panel panel, IReadOnlyDictionary<string, StoreBooks> books)
    {
        if (!books.Values.Any(store => store.Costs.Any(double.IsFinite)))
        {
            yield break;
        }

        IEnumerable<double> Margins(int product) =>
            panel.Stores.Select(
                (name, store) =>
                    books
                        .GetValueOrDefault(name)
                        ?.Margin(product, panel.PriceLevels?.UsualOfferPrices, panel.PriceFactor(store, product))
                    ?? double.NaN
            );
        string[] unknown = [.. panel.Products.Where((_, product) => Margins(product).All(double.IsNaN))];
        if (unknown.Length > 0)
        {
            yield return $"{Wording.List(unknown)} lack a cost or a price, so they count in no margin. Give both in --costs, or add a column price to the sales.";
        }

        string[] losing = [.. panel.Products.Where((_, product) => Margins(product).Any(margin => margin < 0))];
        if (losing.Length > 0)
        {
            yield return $"{Wording.List(losing)} cost more than they usually sell for. Check that the cost is that of one unit, and in the price's currency.";
        }
    }
}
