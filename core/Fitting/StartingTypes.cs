using MarketDiscovery.Data;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Fitting;

/// <summary>The types that a fit starts from (the paper's section 4.3.3).</summary>
internal static class StartingTypes
{
    /// <summary>One type for each product, and the never-buyer where those cannot explain the data or arrivals are censored.</summary>
    public static TypeMixture Independent(Observations data)
    {
        (int start, int end) = data.With(data.NoPurchase);
        bool leftFullOffer = Enumerable.Range(start, end - start).Any(t => Bits.Count(data.Offer(t)) == data.Products.Count);
        IEnumerable<Ranking> singletons = Enumerable.Range(0, data.Products.Count).Select(product => new Ranking([product]));
        return TypeMixture.Uniform(leftFullOffer || data.Censored ? singletons.Append(Ranking.NeverBuyer) : singletons);
    }

    public static Ranking[] Supplied(Observations data, FitOptions options)
    {
        var catalogue = new Catalogue(data.Products);
        return [.. (options.InitialTypes ?? []).Select((names, index) =>
        {
            int[] products = [.. names.Select(name => catalogue.Number(name, $"Starting type {index + 1}"))];
            return products.Distinct().Count() == products.Length
                ? new Ranking([.. products])
                : throw new InputException($"Starting type {index + 1} ranks a product twice: {Wording.List(names)}. List each once.");
        })];
    }

    public static TypeMixture From(Observations data, Ranking[] supplied)
    {
        if (supplied.Length == 0)
        {
            return Independent(data);
        }

        var mixture = TypeMixture.Uniform(data.Censored ? supplied.Append(Ranking.NeverBuyer) : supplied);
        int unexplained = Array.IndexOf(mixture.Probabilities(data), 0);
        if (unexplained < 0)
        {
            return mixture;
        }

        int outcome = data.Outcome(unexplained);
        string mend = outcome == data.NoPurchase ? "the never-buyer, whose ranking is []" : $"one that ranks {Wording.Quote(data.Products[outcome])} first";
        throw new InputException($"No starting type explains {data.Describe(unexplained)}, seen {Wording.Count(data.Counts[unexplained], "time")}. Add a type that does, such as {mend}.");
    }
}
