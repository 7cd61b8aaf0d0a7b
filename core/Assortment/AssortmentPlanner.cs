using MarketDiscovery.Data;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Assortment;

/// <summary>Checks a user's revenues and rules against a model's products, and answers in their names.</summary>
internal static class AssortmentPlanner
{
    private const double LargestRevenue = 1e15;

    public static BestOffer Plan(Forecast forecast, IReadOnlyList<string> products, IEnumerable<(string Place, string Product, double Revenue)> given, AssortmentRules rules)
    {
        var catalogue = new Catalogue(products);
        ulong[] forced = catalogue.Set(rules.Include, "The products to include");
        ulong[] banned = catalogue.Set(rules.Exclude, "The products to exclude");
        double?[] revenues = new double?[products.Count];
        foreach ((string place, string product, double revenue) in given)
        {
            int number = catalogue.Number(product, place);
            revenues[number] = revenues[number] is null && Math.Abs(revenue) <= LargestRevenue
                ? revenue
                : throw new InputException($"{place}: {Wording.Quote(product)} needs one revenue, between -1e15 and 1e15. Mend or remove this one.");
        }

        Refuse(products, product => Bits.Has(forced, product) && Bits.Has(banned, product), "Both included and excluded", "Choose one.");
        Refuse(products, product => revenues[product] is null && !Bits.Has(banned, product), "The revenues lack", "Give each a revenue, or exclude it.");
        int room = Math.Min(rules.MaxProducts ?? products.Count, products.Count) - Bits.Count(forced);
        if (room < 0 || rules.MaxProducts < 1)
        {
            throw new InputException($"The most products to offer is {rules.MaxProducts}, and must be at least 1 and at least the {Bits.Count(forced)} included. Raise it.");
        }

        int[] free = [.. Enumerable.Range(0, products.Count).Where(product => !Bits.Has(forced, product) && !Bits.Has(banned, product))];
        var problem = new AssortmentProblem(forecast, [.. revenues.Select(revenue => revenue ?? 0)], forced, free, room);
        (ulong[] offer, bool proven) = AssortmentSearch.Solve(problem);
        double? everything = revenues.Contains(null) ? null : problem.Revenue(problem.Offer(Enumerable.Range(0, products.Count)));
        return new BestOffer([.. products.Where((_, product) => Bits.Has(offer, product))], problem.Revenue(offer), proven, everything);
    }

    private static void Refuse(IReadOnlyList<string> products, Func<int, bool> isWrong, string problem, string mend)
    {
        if (products.Where((_, product) => isWrong(product)).ToList() is { Count: > 0 } wrong)
        {
            throw new InputException($"{problem}: {Wording.List(wrong)}. {mend}");
        }
    }
}
