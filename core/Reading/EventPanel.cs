using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Puts the events of a segment's stores together.</summary>
internal static class EventPanel
{
    /// <summary>Null if nothing was sold.</summary>
    public static Panel? Of(
        Segment segment,
        Dictionary<int, EventShelf> byCode,
        ProductNames names,
        Vocabulary? storeNames,
        FitOptions options
    )
    {
        int[] codes = [.. byCode.Keys.Where(code => byCode[code].HasSales)];
        if (codes.Length == 0)
        {
            return null;
        }

        var stores = new StoreNames(codes, storeNames);
        EventShelf[] shelves = [.. codes.OrderBy(stores.Number).Select(code => byCode[code])];
        var products = new ShelfProducts(shelves.SelectMany(shelf => shelf.Products), names, segment.Place);
        bool hasVisits = options.Arrivals != Arrivals.Censored && shelves.Any(shelf => shelf.HasLeavers);
        int first = shelves.Min(shelf => shelf.FirstDay);
        int last = shelves.Max(shelf => shelf.LastDay);
        ShelfDay[] days =
        [
            .. shelves.SelectMany(
                (shelf, store) => shelf.Build(products, hasVisits, first).Select(day => day with { Store = store })
            ),
        ];

        int phantoms = shelves.Sum(shelf => shelf.SalesFromEmptyShelf);
        if (phantoms > 0)
        {
            segment.Warnings.Add(
                $"{Wording.Count(phantoms, "sale")} came while the product's stock stood at zero. "
                    + "It counts as out between such sales, which overstates its demand and its lost sales. "
                    + "Add the missing deliveries."
            );
        }

        string[] labels = [.. Enumerable.Range(first, last - first + 1).Select(Timeline.DateLabel)];
        var calendar = new ShelfCalendar(first, last, Step: 1, HasHours: true);
        return Listing.Inferred(
            new Panel(products.Names, labels, "day", hasVisits, calendar, days)
            {
                Stores = stores.Names,
                IsPooled = options.Store is not null,
            }
        );
    }
}
