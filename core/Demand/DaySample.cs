using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>The days from which a large panel's information is gathered.</summary>
internal static class DaySample
{
    /// <summary>
    /// One day at random from each run of a store's days. A fixed pattern would split the stores into groups that share
    /// no date. The sample could then not tell a group's sizes from its dates, and the steps would swing between them.
    /// </summary>
    /// <param name="stores">Each store's days.</param>
    /// <param name="stride">The length of a run.</param>
    public static IEnumerable<int> Of(Range[] stores, int stride)
    {
        Random random = Seeds.Stream(stride);
        foreach (Range days in stores)
        {
            for (int first = days.Start.Value; first < days.End.Value; first += stride)
            {
                yield return first + random.Next(Math.Min(stride, days.End.Value - first));
            }
        }
    }
}
