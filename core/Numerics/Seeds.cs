namespace MarketDiscovery.Numerics;

/// <summary>
/// Independent random streams from one seed, so that a step draws the same numbers wherever and whenever it runs.
/// </summary>
internal static class Seeds
{
    // The first step of a path, for the draws beside a fit. A fit's own steps count up from 0, so these are negative.
    public const int Folds = -1;
    public const int Bootstrap = -2;

    public const int Classes = -4;
    public const int Hidden = -5;
    public const int Probes = -6;
    public const int Replay = -7;
    public const int Orders = -8;

    public static Random Stream(int seed, params ReadOnlySpan<int> path)
    {
        ulong state = Mix((ulong)seed);
        foreach (int step in path)
        {
            state = Mix(state + (ulong)step);
        }

        return new Random((int)(state >> 33));
    }

    /// <summary>The SplitMix64 finaliser. System.Random alone gives related streams for related seeds.</summary>
    public static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
