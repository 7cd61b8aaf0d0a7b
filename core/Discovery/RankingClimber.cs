using System.Numerics;
using MarketDiscovery.Data;

namespace MarketDiscovery.Discovery;

/// <summary>
/// Climbs from a ranking to one that no single product's move improves. It keeps, for each place, the set of observations
/// that offer none of the products above it. Pricing all places for a product then touches only explained observations.
/// </summary>
internal sealed class RankingClimber
{
    private readonly PricingProblem problem;
    private readonly Observations data;
    private readonly List<int> order = [];
    private readonly List<ulong[]> reaching = [];
    private readonly double[] rewardOfProduct;
    private readonly int[] sweepOrder;

    public RankingClimber(PricingProblem problem)
    {
        this.problem = problem;
        data = problem.Data;
        reaching.Add(new ulong[Bits.WordsFor(data.Count)]);
        Array.Fill(reaching[0], ulong.MaxValue);
        sweepOrder = [.. Enumerable.Range(0, data.Products.Count)];
        rewardOfProduct = [.. sweepOrder.Select(product => Reward(product, reaching[0], reaching[0]))];
    }

    /// <summary>Words of observations visited so far: a clock that runs the same on every machine.</summary>
    public long Work { get; private set; }

    public Discovered Climb(IEnumerable<int> start, Random random)
    {
        order.Clear();
        order.AddRange(start);
        Rebuild(0);
        random.Shuffle(sweepOrder);
        for (int next = 0, unmoved = 0; unmoved < sweepOrder.Length; next = (next + 1) % sweepOrder.Length)
        {
            unmoved = Move(sweepOrder[next]) ? 1 : unmoved + 1;
        }

        double value = 0;
        for (int place = 0; place <= order.Count; place++)
        {
            value += Reward(OutcomeAt(place), reaching[place], reaching[place]);
        }

        return new Discovered(new Ranking([.. order]), value, Proven: false);
    }

    private int OutcomeAt(int place) => place < order.Count ? order[place] : data.NoPurchase;

    /// <summary>Takes a product out and puts it back at its best place, if any. A tie keeps its place, unless it can go.</summary>
    private bool Move(int product)
    {
        int before = order.IndexOf(product);
        if (before >= 0)
        {
            order.RemoveAt(before);
            Rebuild(before);
        }

        int after = BestPlace(product, before);
        if (after >= 0)
        {
            order.Insert(after, product);
            Rebuild(after);
        }

        return after != before;
    }

    private int BestPlace(int product, int before)
    {
        ReadOnlySpan<ulong> offered = data.OfferedIn(product);
        (int best, double bestGain, double gainBefore) = (-1, problem.Tie, 0);
        double lost = 0;
        for (int place = order.Count; place >= 0; place--)
        {
            lost += Reward(OutcomeAt(place), reaching[place], offered);
            if (rewardOfProduct[product] - lost < bestGain - problem.Tie)
            {
                break;
            }

            double gain = Reward(product, reaching[place], offered) - lost;
            gainBefore = place == before ? gain : gainBefore;
            (best, bestGain) = gain > bestGain ? (place, gain) : (best, bestGain);
        }

        return best >= 0 && gainBefore > problem.Tie && gainBefore >= bestGain - problem.Tie ? before : best;
    }

    private double Reward(int outcome, ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
    {
        (int start, int end) = data.With(outcome);
        Work += 2 + ((end - start) >> 6);
        return problem.Reward(start, end, first, second);
    }

    private void Rebuild(int firstChanged)
    {
        for (int place = firstChanged; place < order.Count; place++)
        {
            if (place + 1 == reaching.Count)
            {
                reaching.Add(new ulong[reaching[0].Length]);
            }

            Subtract(reaching[place], data.OfferedIn(order[place]), reaching[place + 1]);
            Work += 1 + (reaching[0].Length >> 4);
        }
    }

    private static void Subtract(ReadOnlySpan<ulong> set, ReadOnlySpan<ulong> removed, Span<ulong> result)
    {
        int word = 0;
        for (; word + Vector<ulong>.Count <= set.Length; word += Vector<ulong>.Count)
        {
            Vector.AndNot(new Vector<ulong>(set[word..]), new Vector<ulong>(removed[word..])).CopyTo(result[word..]);
        }

        for (; word < set.Length; word++)
        {
            result[word] = set[word] & ~removed[word];
        }
    }
}
