using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// A customer wants a first product, and moves from each one that is missing to another, until one is on offer or they leave.
/// Row i weighs the moves from product i, the last row the first choice, and the last column leaving.
/// </summary>
internal sealed class MarkovChain : WeightedModel
{
    /// <summary>The equations of an offer set then fit on the stack.</summary>
    public const int MostProducts = 100;
    private readonly double[][] moves;

    public MarkovChain(double[][] weights)
        : base(weights) => moves = [.. weights.Select(Normalised)];

    private double[] First => moves[^1];

    public override void AddProbabilities(OfferSet offer, double weight, Span<double> sums)
    {
        ReadOnlySpan<int> missing = Missing(offer, stackalloc int[Products - offer.Count]);
        Span<double> visits = stackalloc double[missing.Length];
        Visit(missing, stackalloc double[missing.Length * missing.Length], visits);
        Span<double> reached = stackalloc double[Products + 1];
        First.CopyTo(reached);
        for (int place = 0; place < missing.Length; place++)
        {
            Vectors.AddScaled(reached, moves[missing[place]], visits[place]);
        }

        sums[Products] += weight * reached[Products];
        foreach (int product in offer)
        {
            sums[product] += weight * reached[product];
        }
    }

    /// <summary>A move gains what its target is worth over what its origin is, for each customer who makes it.</summary>
    public override void AddGradient(OfferSet offer, ReadOnlySpan<double> slopes, double[][] gradient)
    {
        ReadOnlySpan<int> missing = Missing(offer, stackalloc int[Products - offer.Count]);
        Span<double> visits = stackalloc double[missing.Length];
        DominantLu equations = Visit(missing, stackalloc double[missing.Length * missing.Length], visits);
        Span<double> worth = stackalloc double[Products + 1];
        foreach (int product in offer)
        {
            worth[product] = slopes[product];
        }

        Span<double> worthOfMissing = stackalloc double[missing.Length];
        for (int place = 0; place < missing.Length; place++)
        {
            worthOfMissing[place] = Vectors.Dot(moves[missing[place]], worth);
        }

        equations.Solve(worthOfMissing);
        for (int place = 0; place < missing.Length; place++)
        {
            worth[missing[place]] = worthOfMissing[place];
        }

        AddMoves(Products, customers: 1, worth, gradient);
        for (int place = 0; place < missing.Length; place++)
        {
            AddMoves(missing[place], visits[place], worth, gradient);
        }
    }

    private static double[] Normalised(double[] row)
    {
        double sum = Vectors.Sum(row);
        return Array.ConvertAll(row, weight => weight / sum);
    }

    private Span<int> Missing(OfferSet offer, Span<int> missing)
    {
        int count = 0;
        for (int product = 0; product < Products; product++)
        {
            if (!offer.Has(product))
            {
                missing[count] = product;
                count++;
            }
        }

        return missing;
    }

    /// <summary>How often a customer wants each missing product: v = first + v P, among the missing.</summary>
    private DominantLu Visit(ReadOnlySpan<int> missing, Span<double> matrix, Span<double> visits)
    {
        for (int from = 0; from < missing.Length; from++)
        {
            double[] chances = moves[missing[from]];
            Span<double> row = matrix.Slice(from * missing.Length, missing.Length);
            for (int to = 0; to < row.Length; to++)
            {
                row[to] = -chances[missing[to]];
            }

            row[from] += 1;
            visits[from] = First[missing[from]];
        }

        var equations = new DominantLu(matrix, missing.Length);
        equations.SolveTransposed(visits);
        return equations;
    }

    private void AddMoves(int from, double customers, ReadOnlySpan<double> worth, double[][] gradient)
    {
        double[] chances = moves[from];
        double[] slopes = gradient[from];
        double mean = Vectors.Dot(chances, worth);
        for (int to = 0; to < chances.Length; to++)
        {
            slopes[to] += customers * chances[to] * (worth[to] - mean);
        }
    }
}
