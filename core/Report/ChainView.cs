using MarketDiscovery.Analysis;
using static MarketDiscovery.Domain.Wording;

namespace MarketDiscovery.Report;

/// <summary>The parts of the page about a chain's stores. Their size does not grow with the chain.</summary>
internal sealed record ChainView(StoreRow[] Stores, string? MoreStores, RangeRow[] Drop, RangeRow[] Add, string Period)
{
    private const int StoresShown = 10;
    private const int ProductsShown = 6;
    private const int StoresNamed = 3;

    public static ChainView Of(ChainFindings chain, string unit)
    {
        StoreDemand[] costliest = [.. chain.Stores.OrderByDescending(store => store.LostSales).Take(StoresShown)];
        StoreRow RowOf(StoreDemand store) =>
            new(
                store.Store,
                ModelView.Width(store.LostSales, costliest[0].LostSales),
                Number(store.LostSales),
                Headlines.Range(new Interval(store.LostSalesLow, store.LostSalesHigh)),
                Percent(store.LostSales / store.Sales, 1),
                Number(store.Sales)
            );

        (RangeOption Drop, RangeOption Add)[] swaps = Swaps(chain);
        return new ChainView(
            Array.ConvertAll(costliest, RowOf),
            chain.Stores.Count > StoresShown ? Number(chain.Stores.Count) : null,
            ByProduct(swaps, swap => swap.Drop),
            ByProduct(swaps, swap => swap.Add),
            Each(unit)
        );
    }

    /// <summary>
    /// In each store, the carried product that adds least, and the one that would add most, if that is clearly more.
    /// A product that the store or the chain has given up is not proposed.
    /// </summary>
    public static (RangeOption Drop, RangeOption Add)[] Swaps(ChainFindings chain)
    {
        // A store's sales of a product that it never had are known to about a fifth.
        const double ClearlyMore = 1.25;
        return
        [
            .. from store in chain.Range.GroupBy(option => option.Store)
            let drop = store.Where(option => option.Carried).MinBy(option => option.IncrementalSales)
            let add = store
                .Where(option => !option.Carried && !option.IsGivenUp)
                .MaxBy(option => option.IncrementalSales)
            where add?.IncrementalSales > ClearlyMore * drop?.IncrementalSales
            orderby drop.IncrementalSales - add.IncrementalSales
            select (drop, add),
        ];
    }

    private static RangeRow[] ByProduct(
        (RangeOption Drop, RangeOption Add)[] swaps,
        Func<(RangeOption Drop, RangeOption Add), RangeOption> side
    )
    {
        static RangeRow RowOf(IGrouping<string, RangeOption> options) =>
            new(
                options.Key,
                string.Join(", ", options.Take(StoresNamed).Select(option => option.Store))
                    + (options.Count() > StoresNamed ? $" and {Number(options.Count() - StoresNamed)} more" : ""),
                Number(options.Sum(option => option.ExpectedSales), 1),
                Number(options.Sum(option => option.IncrementalSales), 1)
            );

        return
        [
            .. swaps
                .Select(side)
                .GroupBy(option => option.Product)
                .OrderByDescending(options => options.Count())
                .Take(ProductsShown)
                .Select(RowOf),
        ];
    }
}

internal sealed record StoreRow(
    string Store,
    string Width,
    string Lost,
    string LostRange,
    string OverSales,
    string Sales
);

internal sealed record RangeRow(string Product, string Stores, string Sales, string Incremental);
