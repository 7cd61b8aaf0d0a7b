using System.Numerics;
using System.Runtime.CompilerServices;
using MarketDiscovery.Data;
using Quad = System.Runtime.Intrinsics.Vector256<double>;
using Quads = System.Runtime.Intrinsics.Vector256;

namespace MarketDiscovery.Discovery;

/// <summary>
/// Splits the subsets into blocks that agree on the high products. A block's gain tables are built from the observations
/// when they are needed and fit in the cache, so the DP keeps only its values, not a table for each product.
/// </summary>
internal sealed class SubsetBlocks
{
    private const int FewestLowProducts = 3;
    private const int MostLowProducts = 16;

    // The lanes whose subset of products 0 and 1 contains a given one.
    private static readonly Quad[] Containing = [Quads.Create(1.0, 1, 1, 1), Quads.Create(0.0, 1, 0, 1), Quads.Create(0.0, 0, 1, 1), Quads.Create(0.0, 0, 0, 1)];
    private readonly int products;
    private readonly int low;
    private readonly int[] groupStarts;
    private readonly (int Slot, int Lanes, double Reward)[] entries;

    public SubsetBlocks(PricingProblem problem)
    {
        Observations data = problem.Data;
        products = Math.Max(data.Products.Count, FewestLowProducts);
        low = CheapestSplit(data, products);
        groupStarts = new int[Count + 2];
        for (int t = 0; t < data.Count; t++)
        {
            groupStarts[((int)data.Offer(t)[0] >> low) + 2]++;
        }

        for (int group = 2; group < groupStarts.Length; group++)
        {
            groupStarts[group] += groupStarts[group - 1];
        }

        entries = new (int, int, double)[data.Count];
        for (int t = 0; t < data.Count; t++)
        {
            int offer = (int)data.Offer(t)[0];
            int table = data.Outcome(t) == data.NoPurchase ? products : data.Outcome(t);
            entries[groupStarts[(offer >> low) + 1]++] = (Slot(table, offer), offer & 3, problem.Rewards[t]);
        }
    }

    public int Count => 1 << (products - low);

    /// <summary>The quads in a block.</summary>
    public int Length => 1 << (low - 2);

    public int ScratchLength => (products + 1) * Length;

    /// <summary>Fills in a block's values. Those of the blocks with one high product fewer must be there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(int block, Span<Quad> values, Span<Quad> gains)
    {
        int tablesInUse = (((1 << (products - low)) | block) << low) | ((1 << low) - 1);
        for (int rest = tablesInUse; rest != 0; rest &= rest - 1)
        {
            Table(gains, BitOperations.TrailingZeroCount(rest)).Clear();
        }

        Scatter(block, gains);
        for (int rest = tablesInUse; rest != 0; rest &= rest - 1)
        {
            SubsetKernel.SumOverSubsets(Table(gains, BitOperations.TrailingZeroCount(rest)));
        }

        Span<Quad> best = values.Slice(block * Length, Length);
        Table(gains, products).CopyTo(best);
        for (int rest = block; rest != 0; rest &= rest - 1)
        {
            int high = BitOperations.TrailingZeroCount(rest);
            SubsetKernel.Raise(best, Table(gains, low + high), values[((block ^ (1 << high)) * Length)..]);
        }

        SubsetKernel.RankLowProducts(best, gains);
    }

    /// <summary>Larger blocks mean more passes over the tables; smaller ones mean that each observation is added to more blocks.</summary>
    private static int CheapestSplit(Observations data, int products)
    {
        int stride = 1 + (data.Count / 64);
        (int best, double lowestCost) = (0, double.MaxValue);
        for (int low = FewestLowProducts; low <= Math.Min(products, MostLowProducts); low++)
        {
            int high = products - low;
            double scattered = 0;
            for (int t = 0; t < data.Count; t += stride)
            {
                scattered += stride * (double)(1 << (high - BitOperations.PopCount(data.Offer(t)[0] >> low)));
            }

            double groupsVisited = (double)BigInteger.Pow(3, high);
            double passes = low + (2 * Math.Max(0, low - 11));
            double cost = (1.5 * scattered) + (3 * groupsVisited) + (30.0 * products * (1 << high)) + (passes * products * (1L << products) / 32);
            (best, lowestCost) = cost < lowestCost ? (low, cost) : (best, lowestCost);
        }

        return best;
    }

    // A product's gains are needed only for the subsets that hold it, so its own index bit is left out.
    private bool IsHalved(int table) => table >= 2 && table < low;

    private int Slot(int table, int offer)
    {
        int quad = (offer >> 2) & (Length - 1);
        int below = IsHalved(table) ? (1 << (table - 2)) - 1 : -1;
        return (table * Length) + ((quad & below) | ((quad >> 1) & ~below));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Quad> Table(Span<Quad> gains, int table) => gains.Slice(table * Length, IsHalved(table) ? Length / 2 : Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int block, Span<Quad> gains)
    {
        Quad[] containing = Containing;
        for (int group = block; ; group = (group - 1) & block)
        {
            foreach ((int slot, int lanes, double reward) in entries.AsSpan(groupStarts[group], groupStarts[group + 1] - groupStarts[group]))
            {
                gains[slot] += containing[lanes] * reward;
            }

            if (group == 0)
            {
                return;
            }
        }
    }
}
