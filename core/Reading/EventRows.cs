using System.Text;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// The events layout: a row is a sale, a delivery or a count of stock, at a time. The rows come in any order, and are
/// read several times rather than kept, so that memory does not grow with the sales.
/// </summary>
internal sealed class EventRows
{
    private readonly Table table;
    private readonly ProductNames products;
    private readonly Segments segments;
    private readonly FitOptions options;
    private readonly Column timeColumn;
    private readonly Column productColumn;
    private readonly Column? storeColumn;
    private readonly ValueColumn unitsColumn;
    private readonly StockColumns stock;
    private readonly ShopClock clock;
    private readonly PriceColumns? prices;
    private readonly Dictionary<(Segment Segment, int Store), EventShelf> shelves = [];

    public EventRows(Table table, Roles roles, ProductNames products, Segments segments, FitOptions options)
    {
        this.table = table;
        this.products = products;
        this.segments = segments;
        this.options = options;
        timeColumn = table.Select(roles.RequireAll(Roles.Time), table.NewVocabulary(), CellKind.Unique);
        productColumn = table.Select(roles.Require(Roles.Product), products.Vocabulary);
        storeColumn = roles.SelectStores();
        unitsColumn = new ValueColumn(table, roles.Require(Roles.Units), Values.Units);
        stock = new StockColumns(table, roles.Find(Roles.Available), roles.Find(Roles.Stock));
        clock = new ShopClock(table.Name, timeColumn, options);
        prices = PriceColumns.OfRow(table, roles, options);
    }

    private int Store => storeColumn?.Code ?? 0;

    private string TimeText => Names.Canonical(Encoding.UTF8.GetString(timeColumn.Unique));

    public void Read()
    {
        SettleDateOrder();
        CheckRows();
        Pass((shelf, row) => shelf.SecondPass(row));
        ForEachSegment((_, stores) => stores.Values.ToList().ForEach(shelf => shelf.Cut()));
        Pass((shelf, row) => shelf.ThirdPass(row));
        ForEachSegment(
            (segment, stores) =>
                segment.Panel = EventPanel.Of(segment, stores, products, storeColumn?.Vocabulary, options)
        );
    }

    private void SettleDateOrder()
    {
        while (!clock.IsSettled && table.Read())
        {
            if (DateText.ParsePlain(timeColumn.Unique) is null)
            {
                clock.Consider(TimeText);
            }
        }

        if (clock.Settle() is { } question)
        {
            throw new InputException(question);
        }
    }

    /// <summary>The first pass, which alone counts the rows and answers for the bad ones.</summary>
    private void CheckRows()
    {
        table.Restart();
        while (table.Read())
        {
            if (segments.OfRow() is not { } segment)
            {
                continue;
            }

            (ShelfEvent row, RowFault? fault) = CurrentRow();
            if (fault is not null)
            {
                segments.Reject(segment, fault, table.Position);
                continue;
            }

            if (!shelves.TryGetValue((segment, Store), out EventShelf? shelf))
            {
                shelf = new EventShelf(segment, products, prices?.Width ?? 0);
                shelves[(segment, Store)] = shelf;
            }

            shelf.FirstPass(row);
        }

        if (clock.LacksZone)
        {
            throw new InputException(clock.ZoneMend);
        }
    }

    private void Pass(Action<EventShelf, ShelfEvent> take)
    {
        table.Restart();
        while (table.Read())
        {
            if (
                table.Fault is null
                && segments.Current is { Error: null, IsWanted: true }
                && CurrentRow() is (var row, null)
            )
            {
                take(shelves[(segments.Current, Store)], row);
            }
        }
    }

    private void ForEachSegment(Action<Segment, Dictionary<int, EventShelf>> work)
    {
        foreach (var own in shelves.GroupBy(shelf => shelf.Key.Segment).Where(own => own.Key.Error is null))
        {
            segments.Within(own.Key, () =>
                work(own.Key, own.ToDictionary(shelf => shelf.Key.Store, shelf => shelf.Value))
            );
        }
    }

    private (ShelfEvent Row, RowFault? Fault) CurrentRow()
    {
        DateTime? time = clock.Read(timeColumn.Unique);
        RowFault? fault = time is null
            ? new RowFault(
                "a bad time",
                timeColumn.Name,
                $"{Wording.Quote(TimeText)} is not a date and time. Write it as 2025-01-31 14:05:00."
            )
            : products.Check(productColumn) ?? StoreNames.Check(storeColumn);
        double units = unitsColumn.Read(ref fault);

        // Those who bought nothing have no stock to speak of.
        bool inStock = productColumn.Code == products.NoPurchase || stock.Lasted(units, ref fault);
        double[] values = prices is null ? [] : new double[prices.Width];
        prices?.Read(values, onOffer: (inStock || units > 0) && products.IsProduct(productColumn.Code), ref fault);
        return (new ShelfEvent(time?.Ticks ?? 0, productColumn.Code, IsSale: units > 0, inStock, values), fault);
    }
}
