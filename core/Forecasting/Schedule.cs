using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting.Terms;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>Lays a plan over each store's routine, which gives the coming periods. A store's own row goes over the chain's.</summary>
internal sealed class Schedule
{
    private const int AllStores = -1;

    private readonly Outlook outlook;
    private readonly ILookup<(int Store, int Period), (int Product, PlannedOffer Offer)> planned;

    /// <param name="outlook">The shelf.</param>
    /// <param name="plan">Rows that have passed <see cref="PlanCheck"/>.</param>
    public Schedule(Outlook outlook, IEnumerable<PlannedOffer> plan)
    {
        this.outlook = outlook;
        var products = new Catalogue(outlook.Products);
        var stores = new Catalogue([.. outlook.Stores.Select(store => store.Name)]);
        int StoreOf(PlannedOffer offer) =>
            (outlook.IsPooled, offer.Store) switch
            {
                (false, _) => 0,
                (_, null) => AllStores,
                _ => stores.Find(offer.Store)!.Value,
            };
        planned = plan.ToLookup(
            offer => (StoreOf(offer), outlook.Grid.PeriodOf(offer.Period)),
            offer => (products.Find(offer.Product)!.Value, offer)
        );
    }

    /// <summary>Some stores' forecasts. Each has the products that it lists at the end of the data, or in the plan.</summary>
    public Prediction[] Forecast(IReadOnlyList<int> stores, int horizon)
    {
        int[] byName = outlook.ByName();
        var ofStores = new Prediction[stores.Count][];
        Cores.For(stores.Count, worthSpreading: true, place =>
        {
            Occasion[] coming = Of(stores[place], horizon);
            bool HasRows(int product) =>
                outlook.Stores[stores[place]].Routine.Carries(product)
                || Array.Exists(coming, occasion => occasion.IsListed(product));
            ofStores[place] = [.. outlook.Predict(coming, Array.FindAll(byName, HasRows))];
        });
        return [.. ofStores.SelectMany(own => own)];
    }

    /// <summary>A store's next periods. Nothing is listed in one in which it is shut.</summary>
    public Occasion[] Of(int store, int horizon) =>
        AfterLastWeek(outlook, store, Enumerable.Range(1, horizon).Select(period => OccasionOf(store, period)));

    /// <summary>A period up to tonight's, as the store's routine has it.</summary>
    public Occasion Past(int store, int period) => OccasionOf(store, period);

    /// <summary>Gives a store's coming periods the promotions that have just ended, those of the data's last week included.</summary>
    public static Occasion[] AfterLastWeek(Outlook outlook, int store, IEnumerable<Occasion> coming)
    {
        PastOffer[] past = outlook.Stores[store].Routine.LastWeek;
        Occasion Known(PastOffer offer) =>
            new(
                store,
                offer.Period,
                outlook.Grid.DateOf(offer.Period),
                offer.Unlisted,
                new OfferPrices(offer.Values, outlook.PriceLevels)
            );
        return Occasion.WithEndedPromotions(
            [.. past.Select(Known), .. coming],
            outlook.Choices.Repricing,
            outlook.Grid
        )[past.Length..];
    }

    private Occasion OccasionOf(int store, int period)
    {
        (string name, Routine routine) = (outlook.Stores[store].Name, outlook.Stores[store].Routine);
        DateOnly date = outlook.Grid.DateOf(period);
        bool isHoliday =
            routine.ShutOn.Length > 0
            && outlook.Holidays.Any(day => day.Date == date && day.IsFor(name) && routine.ShutOn.Contains(day.Name));
        int[]? usual = isHoliday ? null : routine.UnlistedOn(date);
        SortedSet<int> unlisted = [.. usual ?? Enumerable.Range(0, outlook.Products.Count)];
        foreach (SellingSeason season in usual is not null && period > 0 ? routine.Seasons : [])
        {
            _ = season.Has(period, outlook.Grid) ? unlisted.Remove(season.Product) : unlisted.Add(season.Product);
        }

        double[] values = [.. routine.Values];
        foreach ((int product, PlannedOffer offer) in planned[(AllStores, period)].Concat(planned[(store, period)]))
        {
            // A price alone does not bring back what was delisted, and one for the whole chain puts nothing into a store.
            bool isOwnNewProduct =
                !routine.EverCarried.Contains(product) && (offer.Store is not null || !outlook.IsPooled);
            bool isListed = offer.Listed ?? (isOwnNewProduct || !unlisted.Contains(product));
            _ = isListed && usual is not null ? unlisted.Remove(product) : unlisted.Add(product);
            SetValues(values, product, offer, routine.PriceFactor(product));
        }

        return new Occasion(
            store,
            period,
            date,
            [.. unlisted],
            values.Length > 0 ? new OfferPrices(values, outlook.PriceLevels) : null
        );
    }

    private void SetValues(double[] values, int product, PlannedOffer offer, double priceFactor)
    {
        if (outlook.PriceLevels is not { } levels)
        {
            return;
        }

        Span<double> own = values.AsSpan(product * levels.Width, levels.Width);
        own[0] = levels.HasPrices && offer.Price is { } price ? price / priceFactor : own[0];
        foreach ((int feature, string name) in levels.Features.Index())
        {
            own[1 + feature] = offer.Features?.TryGetValue(name, out double value) == true ? value : own[1 + feature];
        }
    }
}
