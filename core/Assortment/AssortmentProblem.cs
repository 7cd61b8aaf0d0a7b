using MarketDiscovery.Data;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Assortment;

/// <summary>Choose at most <paramref name="Room"/> of the free products, to go with those forced in, for the highest expected revenue.</summary>
internal sealed record AssortmentProblem(Forecast Forecast, double[] Revenues, ulong[] Forced, int[] Free, int Room)
{
    /// <summary>Revenues this close are a tie, which goes to the smaller offer.</summary>
    public double Tie { get; } = 1e-12 * Revenues.Max(Math.Abs);

    public double Revenue(ReadOnlySpan<ulong> offer) => Forecast.Revenue(offer, Revenues);

    public ulong[] Offer(IEnumerable<int> chosen) => [.. Bits.Of(chosen, Revenues.Length).Zip(Forced, (free, forced) => free | forced)];
}
