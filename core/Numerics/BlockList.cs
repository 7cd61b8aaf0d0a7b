namespace MarketDiscovery.Numerics;

/// <summary>A list that lies in blocks, so that growing never copies it or leaves half of it unused.</summary>
internal sealed class BlockList<T>
{
    private const int BlockBits = 14;
    private const int BlockLength = 1 << BlockBits;
    private readonly List<T[]> blocks = [];

    public int Count { get; private set; }

    public T this[int index] => blocks[index >> BlockBits][index & (BlockLength - 1)];

    public void Add(T item)
    {
        if (Count % BlockLength == 0)
        {
            blocks.Add(new T[BlockLength]);
        }

        blocks[^1][Count % BlockLength] = item;
        Count++;
    }
}
