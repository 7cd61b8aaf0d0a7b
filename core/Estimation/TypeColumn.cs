using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>One type's column of the paper's matrix A: the observations that it may explain, and its chance of each.</summary>
internal sealed record TypeColumn(int[] Rows, double[] Chances)
{
    // The open types stay through a whole fit, so their columns are kept for as long as the observations are.
    private static readonly ConditionalWeakTable<Observations, ConcurrentDictionary<int, TypeColumn>> OpenColumns = [];

    public static TypeColumn Of(Ranking type, Observations data)
    {
        if (type.IsOpen)
        {
            return OpenColumns.GetOrCreateValue(data).GetOrAdd(type.Products[0], product => OfOpen(product, data));
        }

        List<int> rows = [];
        foreach (int row in Bits.Members(data.ExplainedBy(type)))
        {
            rows.Add(row);
        }

        return new TypeColumn([.. rows], [.. Enumerable.Repeat(1.0, rows.Count)]);
    }

    public void AddTo(double[] sums, double share)
    {
        for (int place = 0; place < Rows.Length; place++)
        {
            sums[Rows[place]] += share * Chances[place];
        }
    }

    public double Dot(double[] byRow)
    {
        double sum = 0;
        for (int place = 0; place < Rows.Length; place++)
        {
            sum += Chances[place] * byRow[Rows[place]];
        }

        return sum;
    }

    private static TypeColumn OfOpen(int product, Observations data)
    {
        double[] wanted = new double[data.Products.Count];
        wanted[product] = 1;
        Dictionary<OfferSet, double[]> known = [];
        double Chance(int row)
        {
            OfferSet offer = data.Offer(row) with { OfferPrices = null };
            if (offer.Has(product))
            {
                return data.Outcome(row) == product ? 1 : 0;
            }

            if (!known.TryGetValue(offer, out double[]? chances))
            {
                chances = new double[wanted.Length + 1];
                data.Onward!.Add(offer, wanted, 1, chances);
                known[offer] = chances;
            }

            return chances[data.Outcome(row)];
        }

        (int Row, double Chance)[] entries =
        [
            .. Enumerable
                .Range(0, data.Count)
                .Select(row => (row, Chance: Chance(row)))
                .Where(entry => entry.Chance > 0),
        ];
        return new TypeColumn(
            Array.ConvertAll(entries, entry => entry.Row),
            Array.ConvertAll(entries, entry => entry.Chance)
        );
    }
}
