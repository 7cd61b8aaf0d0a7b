using MarketDiscovery.Numerics;

namespace MarketDiscovery.Domain;

/// <summary>
/// The distinct (offer set, outcome) pairs of a data set, with their counts. They are sorted by outcome, so all the
/// purchases of one product are one range, and a type's whole column comes from a few passes over packed bits.
/// </summary>
internal sealed class Observations
{
    private readonly ulong[] offers;
    private readonly int[] outcomes;
    private readonly long[] counts;
    private readonly int[] outcomeStarts;
    private readonly Lazy<ulong[][]> offeredIn;

    /// <summary>Takes over the arrays, which must be sorted by outcome.</summary>
    public Observations(string[] products, ulong[] offers, int[] outcomes, long[] counts, Exposure exposure)
    {
        Products = products;
        Exposure = exposure;
        OfferWords = Bits.WordsFor(products.Length);
        this.offers = offers;
        this.outcomes = outcomes;
        this.counts = counts;
        outcomeStarts = new int[products.Length + 2];
        for (int t = 0; t < Count; t++)
        {
            bool onOffer = outcomes[t] == NoPurchase || Offer(t).Has(outcomes[t]);
            bool inOrder = t == 0 || outcomes[t] >= outcomes[t - 1];
            if (!onOffer || !inOrder || counts[t] <= 0)
            {
                throw new ArgumentException(
                    $"Observation {t} must be in order, on offer and counted at least once.",
                    nameof(outcomes)
                );
            }

            outcomeStarts[outcomes[t] + 1]++;
            Total += counts[t];
            Purchases += outcomes[t] == NoPurchase ? 0 : counts[t];
        }

        for (int outcome = 0; outcome <= NoPurchase; outcome++)
        {
            outcomeStarts[outcome + 1] += outcomeStarts[outcome];
        }

        offeredIn = new Lazy<ulong[][]>(Transpose);
    }

    public IReadOnlyList<string> Products { get; }

    public Exposure Exposure { get; }

    public bool Censored => Exposure.Censored;

    /// <summary>The outcome after the last product.</summary>
    public int NoPurchase => Products.Count;

    public int Count => counts.Length;

    public int OfferWords { get; }

    /// <summary>The sum of the counts: W in the docs.</summary>
    public long Total { get; }

    public long Purchases { get; }

    public long Periods => Total + Exposure.PeriodsWithoutArrival;

    public bool PurchasesOnly => Purchases == Total;

    public ReadOnlySpan<long> Counts => counts;

    public int Outcome(int observation) => outcomes[observation];

    public OfferSet Offer(int observation) => new(offers, observation * OfferWords, OfferWords);

    /// <summary>The range of the observations with this outcome.</summary>
    public (int Start, int End) With(int outcome) => (outcomeStarts[outcome], outcomeStarts[outcome + 1]);

    /// <summary>The set of the observations that offer a product.</summary>
    public ReadOnlySpan<ulong> OfferedIn(int product) => offeredIn.Value[product];

    public long Sales(int product)
    {
        (int start, int end) = With(product);
        return counts.Skip(start).Take(end - start).Sum();
    }

    /// <summary>The set of the observations in which this type would have done what was seen.</summary>
    public ulong[] ExplainedBy(Ranking type)
    {
        ulong[] explained = new ulong[Bits.WordsFor(Count)];
        for (int place = 0; place <= type.Length; place++)
        {
            (int start, int end) = With(place < type.Length ? type.Products[place] : NoPurchase);
            MarkUnblocked(explained, start, end, type.Products.AsSpan(0, place));
        }

        return explained;
    }

    /// <summary>
    /// Within a range, makes a set hold just the observations that offer none of the blockers. The rest of it stays as
    /// it is.
    /// </summary>
    public void MarkUnblocked(Span<ulong> set, int start, int end, ReadOnlySpan<int> blockers)
    {
        if (start == end)
        {
            return;
        }

        int first = start >> 6;
        int last = (end - 1) >> 6;
        ulong oldFirst = set[first];
        ulong oldLast = set[last];
        Span<ulong> words = set[first..(last + 1)];
        words.Fill(ulong.MaxValue);
        ulong[][] columns = offeredIn.Value;
        foreach (int blocker in blockers)
        {
            Bits.Subtract(words, columns[blocker].AsSpan(first));
        }

        // The first and last words are shared with other ranges, whose bits are put back.
        set[first] = oldFirst ^ ((oldFirst ^ set[first]) & Bits.Window(first, start, end));
        set[last] = oldLast ^ ((oldLast ^ set[last]) & Bits.Window(last, start, end));
    }

    /// <summary>The same pairs with other counts, less those whose count is zero.</summary>
    public Observations Recounted(long[] newCounts, long periodsWithoutArrival)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(t => newCounts[t] > 0)];
        ulong[] keptOffers = new ulong[kept.Length * OfferWords];
        for (int k = 0; k < kept.Length; k++)
        {
            Offer(kept[k]).Words.CopyTo(keptOffers.AsSpan(k * OfferWords));
        }

        Exposure exposure = Exposure with { PeriodsWithoutArrival = periodsWithoutArrival };
        int[] keptOutcomes = Array.ConvertAll(kept, t => outcomes[t]);
        long[] keptCounts = Array.ConvertAll(kept, t => newCounts[t]);
        return new Observations([.. Products], keptOffers, keptOutcomes, keptCounts, exposure);
    }

    public string Describe(int observation)
    {
        IEnumerable<string> offered = Offer(observation).ToArray().Select(product => Products[product]);
        int outcome = outcomes[observation];
        string what = outcome == NoPurchase ? "no purchase" : $"a purchase of {Wording.Quote(Products[outcome])}";
        return $"{what} from the offer {Wording.List(offered)}";
    }

    private ulong[][] Transpose()
    {
        ulong[][] columns = [.. Products.Select(_ => new ulong[Bits.WordsFor(Count)])];
        for (int t = 0; t < Count; t++)
        {
            foreach (int product in Offer(t))
            {
                Bits.Add(columns[product], t);
            }
        }

        return columns;
    }
}

/// <summary>What turns counts into an arrival rate.</summary>
/// <param name="Censored">Whether a period without a purchase may have had no arrival.</param>
/// <param name="PeriodsWithoutArrival">Periods known to have had no arrival. They say nothing of the types.</param>
/// <param name="Days">
/// The days of a sales table that was stored in format 1, whose rate is arrivals a day; otherwise 0.
/// </param>
internal sealed record Exposure(bool Censored, long PeriodsWithoutArrival = 0, long Days = 0);
