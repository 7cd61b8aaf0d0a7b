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
    double Shared
)
{
    public static ForecastErrorsEntry Of(ForecastErrors errors) =>
        new(errors.Lumpiness, errors.Shocks, errors.ByProduct, errors.Lasting, errors.Shared);

    public ForecastErrors ToErrors() => new(Lumpiness, Shocks, ByProduct, Lasting, Shared);
}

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
    StoreBooksEntry Books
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
            StoreBooksEntry.Of(store.Books)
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
            new Routine(Unlisted, EverCarried, UsualValues, PriceFactors, lastWeek, ShutOn),
            Levels,
            Mix,
            Doubts,
            Books.ToBooks(Doubts.Length)
        );
    }
}

/// <summary>A list is null where none of it is known, and an entry where that one is not.</summary>
internal sealed record StoreBooksEntry(double?[]? OnHand, double?[]? Costs, double?[]? Prices)
{
    public static StoreBooksEntry Of(StoreBooks books) =>
        new(Known(books.OnHand), Known(books.Costs), Known(books.Prices));

    public StoreBooks ToBooks(int products) =>
        new(Filled(OnHand, products), Filled(Costs, products), Filled(Prices, products));

    private static double?[]? Known(double[] values) =>
        values.All(double.IsNaN)
            ? null
            : Array.ConvertAll(values, value => double.IsNaN(value) ? null : (double?)value);

    private static double[] Filled(double?[]? values, int products) =>
        Array.ConvertAll(values ?? new double?[products], value => value ?? double.NaN);
}
