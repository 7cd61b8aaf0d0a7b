namespace MarketDiscovery.Numerics;

/// <summary>Cuts a run of items into stripes for the cores. The stripes depend on the count alone, and so do the sums.</summary>
internal static class Stripes
{
    private const int FewestInStripe = 90;
    private const int Most = 16;

    /// <summary>Gives what the work makes of each stripe, from its number, its first item and its end.</summary>
    public static T[] Map<T>(int items, Func<int, int, int, T> work)
    {
        var results = new T[Math.Clamp(items / FewestInStripe, 1, Most)];
        int First(int stripe) => (int)((long)items * stripe / results.Length);
        Cores.For(results.Length, worthSpreading: true, stripe =>
            results[stripe] = work(stripe, First(stripe), First(stripe + 1))
        );
        return results;
    }
}
