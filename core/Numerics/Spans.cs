namespace MarketDiscovery.Numerics;

internal static class Spans
{
    /// <summary>The longest runs of places below a count at which something holds, each up to but without its end.</summary>
    public static IEnumerable<(int First, int End)> Where(int count, Func<int, bool> holds)
    {
        int first = 0;
        for (int place = 0; place <= count; place++)
        {
            if (place < count && holds(place))
            {
                continue;
            }

            if (place > first)
            {
                yield return (first, place);
            }

            first = place + 1;
        }
    }
}
