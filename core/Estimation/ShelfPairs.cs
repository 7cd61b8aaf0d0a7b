using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// The (offer set, outcome) pairs behind a shelf's rows, with a pair for leaving each offer set. A type's slope in the
/// likelihood is a sum of rewards over the pairs that it explains, so discovery is the same problem as for single periods.
/// </summary>
internal sealed class ShelfPairs
{
    private readonly ShelfDesign design;
    private readonly int[][] pairOfEntry;
    private readonly int firstLeaving;

    public ShelfPairs(ShelfDesign design)
    {
        this.design = design;
        int noPurchase = design.Shelf.NoPurchase;
        List<int> offers = [];
        List<int> outcomes = [];
        pairOfEntry = new int[noPurchase + 1][];
        int[] pairOfOffer = new int[design.Offers.Length];
        for (int outcome = 0; outcome <= noPurchase; outcome++)
        {
            RowEntry[] entries = design.Rows[outcome].Entries;
            IEnumerable<int> met = outcome == noPurchase ? Enumerable.Range(0, design.Offers.Length) : entries.Select(entry => entry.Offer).Distinct();
            firstLeaving = offers.Count;
            foreach (int offer in met)
            {
                pairOfOffer[offer] = offers.Count;
                offers.Add(offer);
                outcomes.Add(outcome);
            }

            pairOfEntry[outcome] = Array.ConvertAll(entries, entry => pairOfOffer[entry.Offer]);
        }

        List<ulong> words = [];
        offers.ForEach(offer => words.AddRange(design.Offers[offer].Words));
        long[] once = [.. offers.Select(_ => 1L)];
        
        Observations = new Observations([.. design.Shelf.Products], [.. words], [.. outcomes], once, new Exposure(!design.Shelf.HasVisits));
    }

    /// <summary>The pairs, each counted once. Their weight is in the rewards.</summary>
    public Observations Observations { get; }



    /// <summary>The slope of the log-likelihood in each pair's rate, for a purchase; for leaving, the exposure that is saved.</summary>
    /// <returns>The rewards, and what an arrival costs before any of them.</returns>
    public (double[] Rewards, double Cost) Rewards(ShelfLikelihood at)
    {
        double[] rewards = new double[Observations.Count];
        foreach ((int outcome, OutcomeRows rows) in design.Rows.Index())
        {
            for (int index = 0; index < rows.Entries.Length; index++)
            {
                RowEntry entry = rows.Entries[index];
                rewards[pairOfEntry[outcome][index]] += entry.Share * rows.Counts[entry.Row] / at.RowRates[outcome][entry.Row];
            }
        }

        if (design.Shelf.HasVisits)
        {
            return (rewards, design.Customers);
        }

        double[] traffic = at.TrafficByCell();
        foreach ((int offer, int cell, double length) in design.Exposures)
        {
            rewards[firstLeaving + offer] += length * traffic[cell];
        }

        return (rewards, Vectors.Sum(rewards.AsSpan(firstLeaving)));
    }


}
