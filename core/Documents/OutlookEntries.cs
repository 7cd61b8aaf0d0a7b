using System.Text.Json.Serialization;
using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Forecasting.Terms;

namespace MarketDiscovery.Documents;

internal sealed record ChoicesEntry(
    IReadOnlyList<RankingEntry> Rankings,
    double[] Shares,
    double[] LeavingOdds,
    double[][]? Likeness,
    double[][]? Slopes,
    double Poaching,
    double OfNeverBuyers,
    double NeverBuyers
)
{
    public static ChoicesEntry Of(Choices choices)
    {
        ShelfTypes types = choices.Types;
        return new ChoicesEntry(
            RankingEntry.All(types.Ranked.Select(type => type.Ranking)),
            Array.ConvertAll(types.Ranked, type => type.Share),
            types.LeavingOdds,
            types.Likeness.All(row => row == types.Likeness[0]) ? null : types.Likeness,
            choices.Repricing?.Slopes,
            choices.Repricing?.Poaching ?? 0,
            choices.Repricing?.OfNeverBuyers ?? 0,
            choices.NeverBuyers
        );
    }

    public Choices ToChoices(PriceLevels? priceLevels)
    {
        int products = LeavingOdds.Length;
        RankedType[] ranked =
        [
            .. RankingEntry
                .ToRankings(Rankings)
                .Zip(Shares, (ranking, share) =>
                    new RankedType(ranking, ShelfTypes.FirstChoiceOf(ranking, products), share)
                ),
        ];
        var types = new ShelfTypes(ranked, LeavingOdds, Likeness ?? ShelfTypes.EvenLikeness(products), priceLevels);
        return new Choices(types, Slopes is null ? null : new Repricing(Slopes, Poaching, OfNeverBuyers), NeverBuyers);
    }
}

internal sealed record ForecastErrorsEntry(
    double Lumpiness,
    double[] Shocks,
    double[] ByProduct,
    double Lasting,
    double Shared,
    double OfPromotion = 0,
    SpikesEntry[]? Spikes = null
)
{
    public static ForecastErrorsEntry Of(ForecastErrors errors) =>
        new(
            errors.Lumpiness,
            errors.Shocks,
            errors.ByProduct,
            errors.Lasting,
            errors.Shared,
            errors.OfPromotion,
            Array.ConvertAll(errors.Spikes, own => new SpikesEntry(own.Chance, own.Times, own.Shock))
        );

    public ForecastErrors ToErrors() =>
        new(Lumpiness, Shocks, ByProduct, Lasting, Shared)
        {
            OfPromotion = OfPromotion,
            Spikes = Array.ConvertAll(Spikes ?? [], own => new Spikes(own.Chance, own.Times, own.Shock)),
        };
}

internal sealed record SpikesEntry(double Chance, double Times, double Shock);

internal sealed record HolidayEntry(DateOnly Date, string Name, string? Store)
{
    public static HolidayEntry Of(Holiday holiday) => new(holiday.Date, holiday.Name, holiday.Store);

    public Holiday ToHoliday() => new(Date, Name, Store);
}

internal sealed record PlannedEntry(
    DateOnly Period,
    string Product,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Store = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Price = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        IReadOnlyDictionary<string, double>? Features = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Listed = null
)
{
    public static PlannedEntry Of(PlannedOffer offer) =>
        new(
            offer.Period,
            offer.Product,
            offer.Store,
            offer.Price,
            offer.Features?.Count > 0 ? offer.Features : null,
            offer.Listed
        );

    public PlannedOffer ToOffer() =>
        new(Period, Product)
        {
            Store = Store,
            Price = Price,
            Features = Features,
            Listed = Listed,
        };
}

internal sealed record PastOfferEntry(int Period, int[] Unlisted, double[] Values);

internal sealed record StoreOutlookEntry(
    string Store,
    float[][] Levels,
    float[] Mix,
    float[] Doubts,
    int[]?[] Unlisted,
    int[] EverCarried,
    double[] UsualValues,
    double[] PriceFactors,
    PastOfferEntry[] LastWeek,
    string[] ShutOn,
    StoreBooksEntry Books,
    int FirstPeriod = int.MinValue,
    int LastPeriod = 0,
    int[]? Absences = null,
    IReadOnlyDictionary<int, int>? EmptySince = null,
    IReadOnlyDictionary<int, int[]>? Seasons = null
)
{
    public static StoreOutlookEntry Of(StoreOutlook store) =>
        new(
            store.Name,
            store.Levels,
            store.Mix,
            store.Doubts,
            store.Routine.Ranges,
            store.Routine.EverCarried,
            store.Routine.Values,
            store.Routine.PriceFactors,
            Array.ConvertAll(store.Routine.LastWeek, offer => new PastOfferEntry(
                offer.Period,
                offer.Unlisted,
                offer.Values
            )),
            store.Routine.ShutOn,
            StoreBooksEntry.Of(store.Books with { Deals = [] }),
            store.Routine.Span.First,
            store.Routine.Span.Last,
            store.Routine.Absences,
            store.EmptySince,
            store.Routine.Seasons.ToDictionary(season => season.Product, season => season.Periods)
        );

    public StoreOutlook ToOutlook()
    {
        PastOffer[] lastWeek = Array.ConvertAll(LastWeek, offer => new PastOffer(
            offer.Period,
            offer.Unlisted,
            offer.Values
        ));
        return new StoreOutlook(
            Store,
            new Routine(Unlisted, EverCarried, UsualValues, PriceFactors, lastWeek, ShutOn)
            {
                Span = (FirstPeriod, LastPeriod),
                Absences = Absences ?? [],
                Seasons = [.. Seasons?.Select(season => new SellingSeason(season.Key, season.Value)) ?? []],
            },
            Levels,
            Mix,
            Doubts,
            Books.ToBooks(Doubts.Length)
        )
        {
            EmptySince = EmptySince ?? new Dictionary<int, int>(),
        };
    }
}

internal sealed record RemarkEntry(string? Store, string? Product, string Text, bool Blanks)
{
    public static RemarkEntry Of(Remark remark) => new(remark.Store, remark.Product, remark.Text, remark.Blanks);

    public Remark ToRemark() => new(Store, Product, Text) { Blanks = Blanks };
}

/// <summary>An entry is null where it is not known.</summary>
internal sealed record StockTrailEntry(
    double?[] Closing,
    double?[] Sold,
    double?[] Received,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool HasJumped = false
)
{
    public static StockTrailEntry Of(StockTrail trail) =>
        new(Known(trail.Closing), Known(trail.Sold), Known(trail.Received), trail.HasJumped);

    public static double?[] Known(double[] values) =>
        Array.ConvertAll(values, value => double.IsNaN(value) ? null : (double?)value);

    public static double[] Filled(double?[] values) => Array.ConvertAll(values, value => value ?? double.NaN);

    public StockTrail ToTrail() => new(Filled(Closing), Filled(Sold), Filled(Received)) { HasJumped = HasJumped };
}

/// <summary>A list is null where none of it is known, and an entry where that one is not.</summary>
/// <param name="Costs">By product.</param>
/// <param name="Prices">By product.</param>
/// <param name="Stock">By product.</param>
/// <param name="OnHand">All that format 4 has of the stock.</param>
/// <param name="Deals">By product. Only a run in flight has them.</param>
internal sealed record StoreBooksEntry(
    double?[]? Costs,
    double?[]? Prices,
    StockTrailEntry[]? Stock = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double?[]? OnHand = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] DealEntry[][]? Deals = null
)
{
    public static StoreBooksEntry Of(StoreBooks books) =>
        new(
            Known(books.Costs),
            Known(books.Prices),
            Array.ConvertAll(books.Stock, StockTrailEntry.Of),
            Deals: books.Deals.Length == 0
                ? null
                : Array.ConvertAll(books.Deals, own => Array.ConvertAll(own, DealEntry.Of))
        );

    public StoreBooks ToBooks(int products)
    {
        StockTrailEntry[] stock = Stock
            ?? Array.ConvertAll(OnHand ?? new double?[products], units => new StockTrailEntry(
                [units],
                Sold: [0],
                Received: []
            ));
        return new StoreBooks(
            Array.ConvertAll(stock, trail => trail.ToTrail()),
            StockTrailEntry.Filled(Costs ?? new double?[products]),
            StockTrailEntry.Filled(Prices ?? new double?[products])
        )
        {
            Deals = Array.ConvertAll(Deals ?? [], own => Array.ConvertAll(own, deal => deal.ToDeal())),
        };
    }

    private static double?[]? Known(double[] values) => values.All(double.IsNaN) ? null : StockTrailEntry.Known(values);
}

internal sealed record DealEntry(int Day, double? Cost, double? RegularPrice, double Funding, string? Promotion)
{
    public static DealEntry Of(Deal deal) =>
        new(
            deal.Day,
            deal.Cost > 0 ? deal.Cost : null,
            deal.RegularPrice > 0 ? deal.RegularPrice : null,
            deal.Funding,
            deal.Promotion
        );

    public Deal ToDeal() => new(Day, Cost ?? double.NaN, RegularPrice ?? double.NaN, Funding, Promotion);
}
