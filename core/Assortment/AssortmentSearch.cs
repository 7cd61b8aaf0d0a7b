using System.Numerics;
using MarketDiscovery.Data;

namespace MarketDiscovery.Assortment;

/// <summary>The best offer set: proven by trying all where that is quick, and otherwise climbed to from good starts.</summary>
internal static class AssortmentSearch
{
    private const int MostFreeProductsToEnumerate = 20;

    // Counted in types and products looked at, so that the result repeats. A few seconds.
    private const long ClimbingWork = 1_500_000_000;

    public static (ulong[] Offer, bool Proven) Solve(AssortmentProblem problem) =>
        problem.Free.Length <= MostFreeProductsToEnumerate || problem.Room == 0 ? (Enumerate(problem), true) : (Approximate(problem), false);

    /// <summary>Climbs under the forecast from the best offer for the types, the best prefix by revenue, and the empty offer.</summary>
    public static ulong[] Approximate(AssortmentProblem problem)
    {
        int[] byRevenue = [.. problem.Free.OrderByDescending(product => problem.Revenues[product])];
        ulong[] prefix = Enumerable.Range(0, Math.Min(problem.Room, byRevenue.Length) + 1).Select(length => problem.Offer(byRevenue[..length])).MaxBy(offer => problem.Revenue(offer))!;
        ulong[][] starts = [AssortmentMip.Solve(problem), prefix, problem.Offer([])];
        Cores.For(starts.Length, worthSpreading: true, start => Climb(problem, starts[start]));
        return starts.MaxBy(offer => problem.Revenue(offer))!;
    }

    private static ulong[] Enumerate(AssortmentProblem problem)
    {
        ulong[] offer = problem.Offer([]);
        (ulong[] best, double bestRevenue, int bestSize) = ([.. offer], problem.Revenue(offer), 0);

        // In Gray code order each subset differs from the one before by a single product.
        for (uint step = 1; problem.Room > 0 && step < 1U << problem.Free.Length; step++)
        {
            Flip(offer, problem.Free[BitOperations.TrailingZeroCount(step)]);
            int size = BitOperations.PopCount(step ^ (step >> 1));
            double revenue = size <= problem.Room ? problem.Revenue(offer) : double.NegativeInfinity;
            if (revenue > bestRevenue + (size < bestSize ? -problem.Tie : problem.Tie))
            {
                (best, bestRevenue, bestSize) = ([.. offer], revenue, size);
            }
        }

        return best;
    }

    /// <summary>Takes the best addition or removal while there is one, and otherwise the best swap.</summary>
    private static void Climb(AssortmentProblem problem, ulong[] offer)
    {
        long movesLeft = ClimbingWork / (problem.Forecast.Types.Types.Sum(type => 1L + type.Ranking.Length) + problem.Revenues.Length);
        while (movesLeft > 0)
        {
            int[] inside = [.. problem.Free.Where(product => Bits.Has(offer, product))];
            int[] outside = [.. problem.Free.Except(inside)];
            IEnumerable<int[]> singles = (inside.Length < problem.Room ? problem.Free : inside).Select(product => new[] { product });
            IEnumerable<int[]> swaps = inside.SelectMany(leaving => outside.Select(entering => new[] { leaving, entering }));
            if ((BestMove(problem, offer, singles, ref movesLeft) ?? BestMove(problem, offer, swaps, ref movesLeft)) is not { } move)
            {
                return;
            }

            Flip(offer, move);
        }
    }

    private static int[]? BestMove(AssortmentProblem problem, ulong[] offer, IEnumerable<int[]> moves, ref long movesLeft)
    {
        (int[]? best, double bestRevenue) = (null, problem.Revenue(offer));
        foreach (int[] move in moves.Take((int)Math.Max(0, movesLeft)))
        {
            movesLeft--;
            Flip(offer, move);
            double revenue = problem.Revenue(offer);
            Flip(offer, move);
            (best, bestRevenue) = revenue > bestRevenue + problem.Tie ? (move, revenue) : (best, bestRevenue);
        }

        return best;
    }

    private static void Flip(ulong[] offer, params ReadOnlySpan<int> products)
    {
        foreach (int product in products)
        {
            offer[product >> 6] ^= 1UL << product;
        }
    }
}
