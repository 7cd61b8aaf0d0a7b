using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting.Terms;

/// <summary>How far sales scatter around their mean m. They are negative binomial, with the variance (1 + lumpiness) m + shock m^2.</summary>
/// <param name="Lumpiness">What baskets add.</param>
/// <param name="Shock">The variance of the relative error.</param>
internal readonly record struct Scatter(double Lumpiness, double Shock)
{
    private const double LeastMean = 1e-6;

    public CountDistribution Around(double mean)
    {
        mean = Math.Max(LeastMean, mean);
        return new CountDistribution(mean, mean / (Lumpiness + (Shock * mean)));
    }
}

/// <summary>The errors that a forecast is expected to make.</summary>
/// <param name="Lumpiness">As in <see cref="Scatter"/>.</param>
/// <param name="Shocks">For each of the <see cref="Horizons"/>, the shock of a product whose level is well known.</param>
/// <param name="ByProduct">What each product's shock is multiplied by.</param>
/// <param name="Lasting">The part of the shock that one period shares with the next.</param>
/// <param name="Shared">The variance of the relative error that a store's products share in a period.</param>
internal sealed record ForecastErrors(
    double Lumpiness,
    double[] Shocks,
    double[] ByProduct,
    double Lasting,
    double Shared
)
{
    /// <param name="ahead">How many periods ahead.</param>
    /// <param name="product">The product.</param>
    /// <param name="doubt">The variance that its level has from the few sales behind it.</param>
    public Scatter Of(int ahead, int product, double doubt) =>
        new(Lumpiness, (Shocks[Horizons.BandOf(ahead)] * ByProduct[product]) + doubt);
}

/// <summary>The bands of periods ahead that share their levels and their errors: 1, 2 to 3, 4 to 7, 8 to 15, and all beyond.</summary>
internal static class Horizons
{
    public const int Bands = 5;

    /// <summary>The furthest from which anything is learnt.</summary>
    public const int Furthest = (1 << Bands) - 1;

    public static int BandOf(int ahead) => Math.Min(Bands - 1, int.Log2(Math.Max(1, ahead)));
}
