using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting.Terms;

/// <summary>All that multiplies a forecast beside the levels and the customers' choices. The scales are those usual in groceries.</summary>
internal sealed class ForecastTerms
{
    private readonly List<Term> all = [];
    private readonly int products;
    private readonly int stores;

    public ForecastTerms(
        PeriodGrid grid,
        int products,
        IReadOnlyList<string> stores,
        PriceLevels? priceLevels,
        IReadOnlyList<Holiday> holidays
    )
    {
        (this.products, this.stores) = (products, stores.Count);
        Year = new TimesOfYear(grid);
        Season = Add(Year, Scope.Chain, 0);
        OwnSeason = Add(Year, Scope.Product, 0);
        if (grid.IsDaily)
        {
            AddWithOwn(new Weekdays(), 0.3, 0.05);
            Add(new Weekdays(), Scope.Store, 0.05);
            Add(new DaysOfMonth(), Scope.Chain, 0.03);
        }

        if (priceLevels is not null)
        {
            AddWithOwn(new Promotions(), 0.2, 0.1);
            AddWithOwn(new EndedPromotions(), 0.4, 0.1);
        }

        var catalogue = new Catalogue(stores);
        foreach (
            IGrouping<string, Holiday> named in holidays
                .GroupBy(day => day.Name)
                .OrderBy(named => named.Key, StringComparer.Ordinal)
        )
        {
            AddWithOwn(HolidayDriver.On([.. named], grid, catalogue), 0.2, 0.1);
            AddWithOwn(HolidayDriver.Around([.. named], grid, catalogue), 0.07, 0.05);
        }
    }

    public IReadOnlyList<Term> All => all;

    public TimesOfYear Year { get; }

    public Term Season { get; }

    public Term OwnSeason { get; }

    /// <summary>Those that a regression sets. A season would be confounded with the levels there.</summary>
    public IEnumerable<Term> Regressed =>
        all.Where(term => term.Driver != Year && (term.Scope != Scope.Store || stores > 1));

    /// <summary>The logarithm of what a product's sales are multiplied by in the week after a promotion that drew all its customers.</summary>
    public double AfterPromotion(int product) =>
        all.Where(term => term.Driver is EndedPromotions)
            .Sum(term => term.Values[term.IndexOf(key: 0, store: 0, product)]);

    /// <summary>Fills in what some products' sales are multiplied by.</summary>
    public void FactorsOn(Occasion occasion, ReadOnlySpan<int> products, Span<double> factors)
    {
        factors.Clear();
        foreach (Term term in all)
        {
            term.AddTo(occasion, products, factors);
        }

        foreach (ref double factor in factors)
        {
            factor = Math.Exp(factor);
        }
    }

    private void AddWithOwn(Driver driver, double sharedScale, double ownScale)
    {
        Add(driver, Scope.Chain, sharedScale);
        Add(driver, Scope.Product, ownScale);
    }

    private Term Add(Driver driver, Scope scope, double usualScale)
    {
        int owners = scope switch
        {
            Scope.Product => products,
            Scope.Store => stores,
            _ => 1,
        };
        all.Add(new Term(driver, scope, owners, usualScale));
        return all[^1];
    }
}
