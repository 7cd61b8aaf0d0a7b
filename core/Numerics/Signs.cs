namespace MarketDiscovery.Numerics;

/// <summary>Plus or minus one at random. Sums of many are as normal as sums of normal draws, and far cheaper.</summary>
internal sealed class Signs(Random random)
{
    private const int BitsInDraw = 30;

    private int bits;
    private int left;

    public double Next()
    {
        if (left == 0)
        {
            (bits, left) = (random.Next(1 << BitsInDraw), BitsInDraw);
        }

        left--;
        return (2 * ((bits >> left) & 1)) - 1;
    }
}
