namespace MarketDiscovery.Numerics;

/// <summary>Objects that a hot loop takes one by one and gives back all at once, so that it allocates nothing.</summary>
internal sealed class Pool<T>(Func<T> create)
{
    private readonly List<T> items = [];
    private int taken;

    public ReadOnlySpan<T> Taken => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(items)[..taken];

    public T Take()
    {
        if (taken == items.Count)
        {
            items.Add(create());
        }

        return items[taken++];
    }

    public void GiveAllBack() => taken = 0;
}
