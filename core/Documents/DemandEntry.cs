using System.Text.Json.Serialization;
using MarketDiscovery.Domain;
using MarketDiscovery.Ensembles;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Documents;

/// <summary>A shelf's demand model in model.json. docs/results.md says how to read its tables.</summary>
/// <param name="Weight">Its part in the mixture of format 3. Later it is the types' own model, and adds nothing to them.</param>
/// <param name="UnitsPerCustomer">What an arriving customer who buys takes.</param>
/// <param name="FirstChoices">By product, with the never-buyers last.</param>
/// <param name="SecondChoices">The rows of <see cref="Domain.SecondChoices"/>. From format 4 they are only a summary.</param>
/// <param name="OpenChoices">The same for the open types.</param>
internal sealed record DemandEntry(
    double Weight,
    double UnitsPerCustomer,
    double[] FirstChoices,
    double[][] SecondChoices,
    double[][] OpenChoices
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PriceResponseEntry? Prices { get; init; }

    /// <summary>As <see cref="ShelfTypes.LeavingOdds"/>. Null in format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? LeavingOdds { get; init; }

    /// <summary>As <see cref="ShelfTypes.Likeness"/>. Null where all products are equally alike.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[][]? Likeness { get; init; }

    public static DemandEntry Of(ShelfModel model, double unitsPerCustomer, ProductOrder order)
    {
        ShelfTypes types = model.Types;
        var openAlone = new ShelfTypes([], types.LeavingOdds, types.Likeness, priceLevels: null);
        double[][] likeness = Array.ConvertAll(types.Likeness, row => row[..model.Products]);
        return new DemandEntry(
            Weight: 0,
            unitsPerCustomer,
            order.Of(model.FirstChoices),
            order.OfSquare(RowsOf(model)),
            order.OfSquare(RowsOf(new ShelfModel(model.FirstChoices, openAlone, prices: null)))
        )
        {
            Prices = model.Prices is { } prices ? PriceResponseEntry.Of(prices, order) : null,
            LeavingOdds = order.Of(types.LeavingOdds),
            Likeness = likeness.All(row => !row.AsSpan().ContainsAnyExcept(1)) ? null : order.OfSquare(likeness),
        };
    }

    public static bool AreChances(double[]? row, int products) =>
        row?.Length == products + 1 && row.All(chance => chance >= 0) && Math.Abs(row.Sum() - 1) < 1e-6;

    public bool IsSound(int products, int width)
    {
        bool IsTable(double[][] rows) =>
            rows.Length == products + 1 && rows.All(row => AreChances(row, products)) && rows[^1][^1] > 0;

        bool HasShape(double[][] rows, int columns) =>
            rows.Length == products && rows.All(row => row?.Length == columns);

        bool ArePositive(double[]? row) => row?.Length == products && row.All(value => value > 0);

        bool responds = Prices is null
            ? width == 0
            : HasShape(Prices.Slopes, width) && HasShape(Prices.Cross, products);
        bool switches =
            (LeavingOdds is null || ArePositive(LeavingOdds))
            && (Likeness is null || (Likeness.Length == products && Likeness.All(ArePositive)));
        return Weight >= 0
            && responds
            && switches
            && AreChances(FirstChoices, products)
            && IsTable(SecondChoices)
            && IsTable(OpenChoices);
    }

    /// <summary>The demand model of format 3.</summary>
    public DemandMember ToMember()
    {
        PriceResponse? prices = Prices is null
            ? null
            : new(Prices.Slopes, Prices.Cross, Prices.Poaching, Prices.OfNeverBuyers);
        return new DemandMember(new SecondChoiceModel(FirstChoices, new SecondChoices(SecondChoices), prices), Weight);
    }

    /// <summary>The one model of later formats.</summary>
    public ShelfModel ToModel(TypesModel listed, PriceLevels? priceLevels)
    {
        int products = listed.Products;
        int width = ShelfTypes.WidthFor(products);
        double[][] likeness = Likeness?.Select(row => (double[])[.. row, .. new double[width - products]]).ToArray()
            ?? ShelfTypes.EvenLikeness(products);
        var types = new ShelfTypes(ShelfTypes.RankedIn(listed), LeavingOdds!, likeness, priceLevels);
        return new ShelfModel(FirstChoices, types, Prices?.ToPrices(priceLevels!));
    }

    /// <summary>The last row, for later choices, is the mean of the others.</summary>
    private static double[][] RowsOf(ShelfModel model)
    {
        double[][] rows = model.Substitution();
        double[] later = new double[model.Products + 1];
        later[^1] = 1e-9;
        for (int product = 0; product < rows.Length; product++)
        {
            Vectors.AddScaled(later, rows[product], model.FirstChoices[product]);
        }

        return [.. rows, Vectors.Shares(later)];
    }
}

/// <summary>The cross terms are zero from format 4 on, where the types' price limits have their job.</summary>
internal sealed record PriceResponseEntry(double[][] Slopes, double[][] Cross, double Poaching, double? OfNeverBuyers)
{
    public static PriceResponseEntry Of(ShelfPrices prices, ProductOrder order)
    {
        double[][] slopes = order.Of(prices.Repricing.Slopes);
        double? ofNeverBuyers = prices.CountsVisits ? prices.Repricing.OfNeverBuyers : null;
        return new(
            slopes,
            Array.ConvertAll(slopes, _ => new double[slopes.Length]),
            prices.Repricing.Poaching,
            ofNeverBuyers
        );
    }

    public ShelfPrices ToPrices(PriceLevels priceLevels) =>
        new(
            new Repricing(Slopes, Poaching, OfNeverBuyers ?? 0),
            priceLevels.UsualOfferPrices,
            CountsVisits: OfNeverBuyers is not null
        );
}
