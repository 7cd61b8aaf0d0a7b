using MarketDiscovery.Domain;

namespace MarketDiscovery.Estimation;

/// <summary>
/// The (offer set, outcome) pairs behind a shelf's rows, with a pair for leaving each offer set. A type's slope in the
/// likelihood is a sum of rewards over the pairs that it explains, so discovery is the same problem as for single
/// periods.
/// </summary>
internal sealed class ShelfPairs
{
    private readonly ShelfDesign design;
    private readonly int[][] pairOfEntry;
    private readonly int firstLeaving;
    private readonly int pairs;
    private readonly int[] pairOfObservation;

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
            IEnumerable<int> met =
                outcome == noPurchase
                    ? Enumerable.Range(0, design.Offers.Length)
                    : entries.Select(entry => entry.Offer).Distinct();
            firstLeaving = offers.Count;
            foreach (int offer in met)
            {
                pairOfOffer[offer] = offers.Count;
                offers.Add(offer);
                outcomes.Add(outcome);
            }

            pairOfEntry[outcome] = Array.ConvertAll(entries, entry => pairOfOffer[entry.Offer]);
        }

        pairs = offers.Count;
        (Observations, pairOfObservation) = ByItem(offers, outcomes);
    }

    /// <summary>The pairs, each counted once. Their weight is in the rewards.</summary>
    public Observations Observations { get; }

    /// <summary>
    /// The slope of the log-likelihood in each pair's rate, for a purchase; for leaving, the exposure that is saved.
    /// </summary>
    public double[] Rewards(ShelfLikelihood at)
    {
        double[] rewards = new double[pairs];
        foreach ((int outcome, OutcomeRows rows) in design.Rows.Index())
        {
            for (int index = 0; index < rows.Entries.Length; index++)
            {
                RowEntry entry = rows.Entries[index];
                rewards[pairOfEntry[outcome][index]] +=
                    entry.Share * rows.Counts[entry.Row] / at.RowRates[outcome][entry.Row];
            }
        }

        double[] traffic = at.TrafficByCell();
        foreach ((int offer, int cell, double length) in design.Exposures)
        {
            rewards[firstLeaving + offer] += length * traffic[cell];
        }

        return Array.ConvertAll(pairOfObservation, pair => rewards[pair]);
    }

    /// <summary>
    /// At a low price a product's dearer items are on offer too, and its purchase is explained by whichever a type
    /// ranks first. So the pair stands once for each of them, and a type collects its reward at most once. Without
    /// prices the items are the products.
    /// </summary>
    private (Observations Observations, int[] Pairs) ByItem(List<int> offers, List<int> outcomes)
    {
        Panel shelf = design.Shelf;
        OfferSet ItemsIn(OfferSet offer) =>
            offer.Conditions is { } prices
                ? OfferSet.Of(
                    Enumerable
                        .Range(0, shelf.Items)
                        .Where(item => offer.Has(shelf.ProductOf(item)) && prices.Suits(item)),
                    shelf.Items
                )
                : offer;

        OfferSet[] onOffer = Array.ConvertAll(design.Offers, ItemsIn);
        ILookup<int, int> byOutcome = Enumerable.Range(0, pairs).ToLookup(pair => outcomes[pair]);
        IEnumerable<(int Item, int Pair)> purchases =
            from item in Enumerable.Range(0, shelf.Items)
            from pair in byOutcome[shelf.ProductOf(item)]
            where onOffer[offers[pair]].Has(item)
            select (item, pair);
        (int Item, int Pair)[] all = [.. purchases, .. byOutcome[shelf.NoPurchase].Select(pair => (shelf.Items, pair))];
        List<ulong> words = [];
        foreach ((_, int pair) in all)
        {
            words.AddRange(onOffer[offers[pair]].Words);
        }

        string[] names = shelf.Tariff?.ItemNames(shelf.Products) ?? [.. shelf.Products];
        var observations = new Observations(
            names,
            [.. words],
            [.. all.Select(one => one.Item)],
            [.. all.Select(_ => 1L)],
            new Exposure(!shelf.HasVisits)
        );
        return (observations, [.. all.Select(one => one.Pair)]);
    }
}
