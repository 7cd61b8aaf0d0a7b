using System.Text.Json.Serialization;
using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Documents;

/// <summary>A shelf's demand model in model.json. docs/results.md says how to read its tables.</summary>
/// <param name="Weight">Its part in the forecast.</param>
/// <param name="UnitsPerCustomer">What an arriving customer who buys takes.</param>
/// <param name="FirstChoices">By product, with the never-buyers last.</param>
/// <param name="SecondChoices">The rows of <see cref="Domain.SecondChoices"/>.</param>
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

    public static DemandEntry Of(Forecast forecast, double unitsPerCustomer, ProductOrder order)
    {
        (SecondChoiceModel model, double weight) = forecast.Demand!;
        return new DemandEntry(
            weight,
            unitsPerCustomer,
            order.Of(model.FirstChoices),
            order.OfSquare(model.Onward.Rows),
            order.OfSquare(forecast.Types.Onward!.Rows)
        )
        {
            Prices = model.Prices is { } prices
                ? new(order.Of(prices.Slopes), order.OfSquare(prices.Cross), prices.Poaching, prices.OfNeverBuyers)
                : null,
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
        bool responds = Prices is null
            ? width == 0
            : HasShape(Prices.Slopes, width) && HasShape(Prices.Cross, products);
        return Weight >= 0
            && responds
            && AreChances(FirstChoices, products)
            && IsTable(SecondChoices)
            && IsTable(OpenChoices);
    }

    public DemandMember ToMember()
    {
        PriceResponse? prices = Prices is null
            ? null
            : new(Prices.Slopes, Prices.Cross, Prices.Poaching, Prices.OfNeverBuyers);
        return new DemandMember(new SecondChoiceModel(FirstChoices, new SecondChoices(SecondChoices), prices), Weight);
    }
}

internal sealed record PriceResponseEntry(double[][] Slopes, double[][] Cross, double Poaching, double? OfNeverBuyers);
