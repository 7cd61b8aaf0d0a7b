using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The columns that say whether a product was there: any of available, stock and opening_stock, and listed.</summary>
internal sealed class StockColumns(
    Table table,
    int? available,
    int? stock = null,
    int? opening = null,
    int? listed = null
)
{
    private const int FewestTellingRows = 3;
    private readonly ValueColumn? availableColumn = Select(table, available);
    private readonly ValueColumn? stockColumn = Select(table, stock);
    private readonly ValueColumn? openingColumn = Select(table, opening);
    private readonly ValueColumn? listedColumn = listed is { } found
        ? new ValueColumn(table, found, Values.Flag)
        : null;
    private long soldAllOfStock;
    private long soldMoreThanStock;

    /// <summary>
    /// A closing stock is often below the period's sales. An opening stock never is, and equals them at each sell-out.
    /// </summary>
    public string? Warning =>
        soldMoreThanStock == 0 && soldAllOfStock >= FewestTellingRows
            ? $"The column {Wording.Quote(stockColumn!.Name)} is read as the stock at each period's end, but it "
                + "looks like the stock at the start: no sales exceed it, and "
                + $"{Wording.Count(soldAllOfStock, "row")} sold exactly that much. "
                + $"If so, pass --column opening_stock={Wording.Quote(stockColumn.Name)}."
            : null;

    public bool StatesListing => listedColumn is not null;

    public bool IsListed(ref RowFault? fault) => listedColumn is null || listedColumn.Read(ref fault) > 0;

    /// <summary>Whether the current row's product lasted. Any column that says it did not is believed.</summary>
    public bool Lasted(double units, ref RowFault? fault)
    {
        bool lasted = availableColumn is null || availableColumn.Read(ref fault) > 0;
        if (stockColumn is not null)
        {
            double left = stockColumn.Read(ref fault);
            soldAllOfStock += units > 0 && units == left ? 1 : 0;
            soldMoreThanStock += units > 0 && units > left ? 1 : 0;
            lasted &= left > 0;
        }

        // Sales above the opening stock mean a delivery, of which something may be left.
        return openingColumn is null
            ? lasted
            : lasted && Math.Max(0, openingColumn.Read(ref fault)) != Math.Max(0, units);
    }

    private static ValueColumn? Select(Table table, int? index) =>
        index is { } found ? new ValueColumn(table, found, Values.Stock) : null;
}
