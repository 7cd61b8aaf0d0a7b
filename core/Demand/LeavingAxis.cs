using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// A direction in which to move one of the common odds of leaving. In a chain, other parameters can make up for most of
/// what those odds do: the stores' sizes where stores lack many products, and the products' own leaving where stock-outs
/// are many. So they follow, by as much as keeps the sales. A solver that had to find this valley by itself would crawl.
/// </summary>
internal sealed class LeavingAxis
{
    // The diagonal is only near the truth, so the followers are never taken to make up for everything.
    private const double LeastPartLeft = 0.002;

    private readonly (Block Block, double[] Changes)[] followers;

    /// <param name="odds">The block of one parameter that holds them.</param>
    /// <param name="following">The blocks that follow.</param>
    /// <param name="column">That parameter's column of the information.</param>
    /// <param name="diagonal">The information's diagonal, with the priors.</param>
    public LeavingAxis(Block odds, Block[] following, double[] column, double[] diagonal)
    {
        double[] Changes(Block block) =>
            [.. Enumerable.Range(block.Start, block.Count).Select(place => -column[place] / diagonal[place])];

        Odds = odds;
        followers = Array.ConvertAll(following, block => (block, Changes(block)));
        Information = Math.Max(SlopeAlong(column), LeastPartLeft * column[Parameter]);
    }

    public Block Odds { get; }

    public int Parameter => Odds.Start;

    /// <summary>What the data tells of a move along it.</summary>
    public double Information { get; }

    /// <summary>Turns a move along the axis into one of the parameters.</summary>
    public void AddFollowers(double[] move)
    {
        foreach ((Block block, double[] changes) in followers)
        {
            Vectors.AddScaled(block.Of(move), changes, move[Parameter]);
        }
    }

    /// <summary>The transpose: the slope along the axis, from the slopes by the parameters.</summary>
    public double SlopeAlong(double[] slopes) =>
        slopes[Parameter] + followers.Sum(follower => Vectors.Dot(follower.Changes, follower.Block.Of(slopes)));
}
