using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Reading.Inference;

namespace MarketDiscovery.Ordering;

/// <summary>
/// At the end of the data, a delisting and a supplier's failure look alike. A wrong order is seen and corrected, while no
/// order means no stock and no sales for ever. So a product that is still in the supply table counts as carried.
/// </summary>
internal static class Relisting
{
    /// <summary>The outlook in which each store carries what its supply says that it does.</summary>
    public static Outlook Of(Outlook outlook, SupplyInputs? supply)
    {
        if (supply is null || outlook.StatesListing)
        {
            return outlook;
        }

        int[] everSold = [.. outlook.Stores.SelectMany(store => store.Routine.EverCarried).Distinct()];
        StoreOutlook Relisted(StoreOutlook store, int number)
        {
            int[] carried = Array.FindAll(everSold, product =>
                !store.Routine.Carries(product)
                && store.Routine.SeasonOf(product) is null
                && IsCarried(outlook, supply, number, product)
            );
            return carried.Length > 0 ? store with { Routine = store.Routine.Carrying(carried) } : store;
        }

        return outlook with
        {
            Stores = [.. outlook.Stores.Select(Relisted)],
        };
    }

    /// <summary>Why the line of a product that has not been on the shelf needs a look; null for any other.</summary>
    public static string? RemarkOn(Outlook outlook, int store, int product)
    {
        Routine routine = outlook.Stores[store].Routine;
        string absence =
            $"It has not been on the shelf for {Wording.Count(routine.AbsenceOf(product), outlook.Grid.Unit)}";
        return (routine.Carries(product), routine.AbsenceOf(product)) switch
        {
            _ when routine.SeasonOf(product) is { } season => RemarkOn(season, routine.Carries(product), outlook.Grid),
            _ when outlook.StatesListing => null,
            (true, > 0) =>
                $"{absence}, and is ordered as still carried. If it is delisted, take it out of the supply table.",
            (false, > 0) =>
                $"{absence}, and counts as delisted. If it is not, give the store its own row for it in the supply table.",
            (true, _) when !routine.EverCarried.Contains(product) =>
                "The store has never sold it, so its forecast is from the other stores.",
            _ => null,
        };
    }

    private static string? RemarkOn(SellingSeason season, bool isCarried, PeriodGrid grid)
    {
        const int DaysAhead = 14;
        int change = Enumerable
            .Range(1, grid.PeriodsIn(DaysAhead))
            .FirstOrDefault(period => season.Has(period, grid) != isCarried);
        return change == 0
            ? null
            : $"By last year's sales, its season {(isCarried ? "is over" : "begins")} on {grid.LabelOf(change)}. If not, set listed in the plan.";
    }

    /// <summary>A store's own row or a due says so. A row for the whole chain does for as long as a stock-out can last.</summary>
    private static bool IsCarried(Outlook outlook, SupplyInputs supply, int store, int product)
    {
        (string? storeName, string name) = (outlook.StoreName(store), outlook.Products[product]);
        int days = outlook.Stores[store].Routine.AbsenceOf(product) * outlook.Grid.Step;
        return supply.TermsOf(storeName, name) is { } terms
            && (
                terms.Store == storeName
                || terms.Due?.Sum() > 0
                || supply.OpenOrdersOf(storeName, name)?.Sum(order => order.Units) > 0
                || days is > 0 and <= Listing.LongestStockOutWithin
            );
    }
}
