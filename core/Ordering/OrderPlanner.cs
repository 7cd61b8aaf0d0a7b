using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Ordering;

/// <summary>Turns an outlook and the terms of supply into each store's orders, and says what it could not order.</summary>
internal sealed class OrderPlanner
{
    private readonly Outlook outlook;
    private readonly Schedule schedule;
    private readonly Dictionary<(string? Store, string Product), SupplyTerms> supply;

    /// <param name="outlook">The shelf.</param>
    /// <param name="schedule">Its coming periods.</param>
    /// <param name="supply">Rows that have passed <see cref="SupplyCheck"/>.</param>
    public OrderPlanner(Outlook outlook, Schedule schedule, IEnumerable<SupplyTerms> supply)
    {
        (this.outlook, this.schedule) = (outlook, schedule);
        this.supply = supply.ToDictionary(terms => (terms.Store, terms.Product));
    }

    /// <summary>By store, and then in the order of the products' names.</summary>
    public ProposedOrder[] Plan(IReadOnlyList<int> stores, ICollection<string> warnings)
    {
        var ofStores = new ProposedOrder[stores.Count][];
        using var samplers = new ThreadLocal<PathSampler>(() => new PathSampler());
        Cores.For(stores.Count, worthSpreading: true, place =>
            ofStores[place] = new StoreOrder(outlook, schedule, stores[place], TermsOf(stores[place])).Rows(
                samplers.Value!
            )
        );
        ProposedOrder[] orders = [.. ofStores.SelectMany(own => own)];
        foreach (
            IGrouping<string?, ProposedOrder> lacking in orders
                .Where(order => order.Order is null)
                .GroupBy(order => order.Note)
        )
        {
            warnings.Add(
                $"{Wording.Count(lacking.Count(), "order")} of {Wording.List(lacking.Select(order => order.Product).Distinct())} are left blank. {lacking.Key}"
            );
        }

        return orders;
    }

    /// <summary>By product; null where the table has no row.</summary>
    private SupplyTerms?[] TermsOf(int store) =>
        [
            .. outlook.Products.Select(product =>
                Merged(
                    supply.GetValueOrDefault((outlook.StoreName(store), product)),
                    supply.GetValueOrDefault((null, product))
                )
            ),
        ];

    private static SupplyTerms? Merged(SupplyTerms? own, SupplyTerms? common) =>
        own is null || common is null
            ? own ?? common
            : own with
            {
                LeadTime = own.LeadTime ?? common.LeadTime,
                Review = own.Review ?? common.Review,
                OnHand = own.OnHand ?? common.OnHand,
                Due = own.Due ?? common.Due,
                Margin = own.Margin ?? common.Margin,
                HoldingCost = own.HoldingCost ?? common.HoldingCost,
                ServiceLevel = own.ServiceLevel ?? common.ServiceLevel,
                CaseSize = own.CaseSize ?? common.CaseSize,
                ShelfLife = own.ShelfLife ?? common.ShelfLife,
            };
}
