using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Fitting;

/// <summary>The types that a fit starts from (the paper's section 4.3.3).</summary>
internal static class StartingTypes
{
    /// <summary>
    /// One type for each product, and the never-buyer where those cannot explain the data or arrivals are censored.
    /// </summary>
    public static TypeMixture Independent(Observations data)
    {
        (int start, int end) = data.With(data.NoPurchase);
        bool leftFullOffer = Enumerable.Range(start, end - start).Any(t => data.Offer(t).Count == data.Products.Count);
        IEnumerable<Ranking> singletons = Enumerable
            .Range(0, data.Products.Count)
            .Select(product => new Ranking([product]));
        return TypeMixture.Uniform(leftFullOffer || data.Censored ? singletons.Append(Ranking.NeverBuyer) : singletons);
    }

    public static Ranking[] Supplied(IReadOnlyList<string> products, FitOptions options)
    {
        var catalogue = new Catalogue(products);
        List<Ranking> types = [];
        foreach (IReadOnlyList<string> names in options.InitialTypes ?? [])
        {
            string place = $"Starting type {types.Count + 1}";
            int[] ranked = [.. names.Select(name => catalogue.Number(name, place))];
            if (ranked.Distinct().Count() < ranked.Length)
            {
                throw new InputException($"{place} ranks a product twice: {Wording.List(names)}. List each once.");
            }

            types.Add(new Ranking([.. ranked]));
        }

        return [.. types];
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

        string mend = TypeFor(data.Products.ElementAtOrDefault(data.Outcome(unexplained)));
        string seen = $"{data.Describe(unexplained)}, seen {Wording.Count(data.Counts[unexplained], "time")}";
        throw new InputException($"No starting type explains {seen}. Add a type that does, such as {mend}.");
    }

    /// <summary>In words, a type that explains any purchase of a product, or any visit without one.</summary>
    public static string TypeFor(string? product) =>
        product is null ? "the never-buyer, whose ranking is []" : $"one that ranks {Wording.Quote(product)} first";
}
