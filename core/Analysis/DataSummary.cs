using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>What a data set holds and what it cannot tell, for all that is said about its model.</summary>
internal sealed record DataSummary
{
    public const string NeverSold = "Never sold: the data shows no buyers.";
    public const string NeverOut = "Never out of stock: the data cannot tell where its buyers would go.";

    public required IReadOnlyList<string> Products { get; init; }

    /// <summary>For each product, what the data cannot tell of it in particular.</summary>
    public required IReadOnlyList<string?> OwnCaveats { get; init; }

    public required double Sales { get; init; }

    /// <summary>The sample size behind AICc.</summary>
    public required long Periods { get; init; }

    /// <summary>What the arrival rate is counted in, such as "day".</summary>
    public required string Unit { get; init; }

    /// <summary>How many of those units the data covers.</summary>
    public required long Span { get; init; }

    public required int DistinctObservations { get; init; }

    /// <summary>Whether customers who bought nothing went unrecorded.</summary>
    public required bool Censored { get; init; }

    /// <summary>Whether the data claims that everyone who came bought something.</summary>
    public required bool PurchasesOnly { get; init; }

    public static DataSummary Of(Observations data)
    {
        bool daily = data.Exposure.Days > 0;
        return new DataSummary
        {
            Products = data.Products,
            OwnCaveats = [.. data.Products.Select((_, product) => OwnCaveat(data, product))],
            Sales = data.Purchases,
            Periods = data.Periods,
            Unit = daily ? "day" : "period",
            Span = daily ? data.Exposure.Days : data.Periods,
            DistinctObservations = data.Count,
            Censored = data.Censored,
            PurchasesOnly = data.PurchasesOnly,
        };
    }

    public string? Caveat(int product) =>
        PurchasesOnly
            ? $"Purchases only: the data cannot tell who leaves. {OwnCaveats[product]}".TrimEnd()
            : OwnCaveats[product];

    private static string? OwnCaveat(Observations data, int product) =>
        product switch
        {
            _ when data.Sales(product) == 0 => NeverSold,
            _ when Bits.Count(data.OfferedIn(product)) == data.Count => NeverOut,
            _ => null,
        };
}
