using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// A direction in which to move one of the common odds of leaving. Where stores lack many products, those odds move all
/// of a store's sales, and its size makes up for that. So the sizes move with them, by as much as keeps the sales. A
/// solver that had to find this valley by itself would crawl along it, or swing across.
/// </summary>
internal sealed class LeavingAxis
{
    private readonly Block sizes;
    private readonly double[] sizeChanges;

    /// <param name="odds">The block of one parameter that holds them.</param>
    /// <param name="sizes">The stores' sizes. One store has none.</param>
    /// <param name="column">That parameter's column of the information.</param>
    /// <param name="diagonal">The information's diagonal, with the priors.</param>
    public LeavingAxis(Block odds, Block sizes, double[] column, double[] diagonal)
    {
        Odds = odds;
        this.sizes = sizes;
        sizeChanges = Vectors.Quotients(sizes.Of(column).ToArray(), sizes.Of(diagonal).ToArray());
        Vectors.Scale(sizeChanges, -1);

        // The diagonal is only near the truth, so the sizes are never taken to explain everything.
        const double LeastPartLeft = 0.002;
        double left = column[Parameter] + Vectors.Dot(sizeChanges, sizes.Of(column));
        Information = Math.Max(left, LeastPartLeft * column[Parameter]);
    }

    public Block Odds { get; }

    public int Parameter => Odds.Start;

    /// <summary>What the data tells of a move along it.</summary>
    public double Information { get; }

    /// <summary>Turns a move along the axes into one of the parameters.</summary>
    public void AddSizeChanges(double[] move) => Vectors.AddScaled(sizes.Of(move), sizeChanges, move[Parameter]);

    /// <summary>The transpose: turns slopes by the parameters into slopes along the axes.</summary>
    public void AddSizeSlopes(double[] slopes) => slopes[Parameter] += Vectors.Dot(sizeChanges, sizes.Of(slopes));
}
