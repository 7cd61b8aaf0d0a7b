using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Ordering;

/// <summary>A night's order.</summary>
/// <param name="Rows">By store, and then in the order of the products' names. Last come those that the data lacks.</param>
/// <param name="Booked">What it adds to the order book.</param>
internal sealed record OrderPlan(ProposedOrder[] Rows, (string? Store, string Product, BookedNight Night)[] Booked);

/// <summary>Turns an outlook, the terms of supply and the order book into each store's orders.</summary>
internal sealed class OrderPlanner
{
    private readonly OrderBook book;
    private readonly StatedFacts facts;
    private readonly RenamedStores renamed;
    private readonly HashSet<int> everSold;

    /// <param name="outlook">The shelf, after <see cref="Relisting"/>.</param>
    /// <param name="schedule">Its coming periods.</param>
    /// <param name="supply">What the user has said of its supply.</param>
    /// <param name="book">What earlier nights ordered.</param>
    public OrderPlanner(Outlook outlook, Schedule schedule, SupplyInputs supply, OrderBook book)
    {
        renamed = new RenamedStores(outlook);
        (Outlook, Schedule, Supply, this.book) = (renamed.Continued(), schedule, supply, book);
        facts = new StatedFacts(outlook, supply, book);
        everSold = [.. outlook.Stores.SelectMany(store => store.Routine.EverCarried)];
        Remarks = new Remarks([.. supply.Remarks, .. renamed.Remarks(), .. outlook.Remarks]);
    }

    public Outlook Outlook { get; }

    public Schedule Schedule { get; }

    public SupplyInputs Supply { get; }

    public Remarks Remarks { get; }

    public bool HasEverSold(int product) => everSold.Contains(product);

    public UsualDeliveries UsualDeliveriesOf(int store) =>
        new((renamed.Before(store) ?? Outlook.Stores[store]).Books.Stock, Outlook.Grid, Outlook.Unit);

    /// <summary>A line's earlier nights in the book, and last tonight's facts.</summary>
    public BookedNight[] NightsOf(int store, int product)
    {
        BookedNight[] Under(string? name) =>
            book.NightsOf(name, Outlook.Products[product], Outlook.Grid.DateOf(0).AddDays(-1));
        BookedNight[] own = Under(Outlook.StoreName(store));
        IEnumerable<BookedNight> inherited = renamed.Before(store) is { } old
            ? Under(old.Name).Where(night => own.Length == 0 || night.Night < own[0].Night)
            : [];
        return [.. inherited, .. own, facts.Of(store, product)];
    }

    /// <param name="store">Null for all, with the blank lines of what the data lacks.</param>
    /// <param name="warnings">Gets what to know of the order as a whole.</param>
    public OrderPlan Plan(int? store, ICollection<string> warnings)
    {
        int[] stores = store is { } only ? [only] : [.. Enumerable.Range(0, Outlook.Stores.Count)];
        var ofStores = new (ProposedOrder Row, BookedNight Night)[stores.Length][];
        using var samplers = new ThreadLocal<PathSampler>(() => new PathSampler());
        Cores.For(stores.Length, worthSpreading: true, place =>
            ofStores[place] = new StoreOrder(this, stores[place]).Lines(samplers.Value!)
        );
        (ProposedOrder Row, BookedNight Night)[] lines = [.. ofStores.SelectMany(own => own)];
        ProposedOrder[] rows = [.. lines.Select(line => line.Row), .. store is null ? Unsold() : []];
        foreach (string warning in facts.Warnings().Concat(OrderCounts.Of(rows).Warnings(rows)))
        {
            warnings.Add(warning);
        }

        return new OrderPlan(rows, Array.ConvertAll(lines, line => (line.Row.Store, line.Row.Product, line.Night)));
    }

    /// <summary>The lines of the supply table's rows whose product or store the data lacks.</summary>
    private IEnumerable<ProposedOrder> Unsold()
    {
        HashSet<string> products = [.. Outlook.Products];
        HashSet<string?> stores = [null, .. Outlook.Stores.Select(store => store.Name)];
        return Supply
            .Remarks.Where(remark =>
                remark.Product is [_, ..] && !(products.Contains(remark.Product) && stores.Contains(remark.Store))
            )
            .DistinctBy(remark => (remark.Store, remark.Product))
            .Select(remark => ProposedOrder.Blank(remark.Store, remark.Product!, Outlook.Grid.DateOf(1), remark.Text));
    }
}
