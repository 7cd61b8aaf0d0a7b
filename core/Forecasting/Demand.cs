using MarketDiscovery.Data;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// Splits each observation among the types that explain it, in proportion to their shares, and credits it to their first
/// choices. Working from what was seen, not from what the model expects, makes the figures add up to the real sales.
/// </summary>
internal static class Demand
{
    public static ProductDemand[] Of(TypeMixture mixture, Observations data)
    {
        int products = data.Products.Count;
        double[] probabilities = mixture.Probabilities(data);
        (double[] lost, double[] diverted, double[] recaptured) = (new double[products], new double[products], new double[products]);
        foreach ((Ranking type, double share) in mixture.Types.Zip(mixture.Shares).Where(pair => pair.First.Length > 0))
        {
            int first = type.Products[0];
            foreach (int t in Bits.Members(data.ExplainedBy(type)))
            {
                double customers = data.Counts[t] * share / probabilities[t];
                if (data.Outcome(t) == data.NoPurchase)
                {
                    lost[first] += customers;
                }
                else if (data.Outcome(t) != first)
                {
                    diverted[first] += customers;
                    recaptured[data.Outcome(t)] += customers;
                }
            }
        }

        double arrivals = mixture.ArrivalProbability(data) * data.Total;
        return [.. data.Products.Select((name, product) =>
        {
            long sales = data.Sales(product);
            double firstChoice = Math.Max(0, sales - recaptured[product]) + lost[product] + diverted[product];
            return new ProductDemand(name)
            {
                Sales = sales,
                FirstChoiceDemand = firstChoice,
                FirstChoiceShare = firstChoice / arrivals,
                LostSales = lost[product],
                DivertedSales = diverted[product],
                RecapturedSales = recaptured[product],
                Note = Caveat(data, product),
            };
        })];
    }

    public static string? Caveat(Observations data, int product) =>
        data.PurchasesOnly ? $"Purchases only: the data cannot tell who leaves. {OwnCaveat(data, product)}".TrimEnd() : OwnCaveat(data, product);

    /// <summary>What the data cannot tell of this product in particular.</summary>
    public static string? OwnCaveat(Observations data, int product) => product switch
    {
        _ when data.Sales(product) == 0 => "Never sold: the data shows no buyers.",
        _ when Bits.Count(data.OfferedIn(product)) == data.Count => "Never out of stock: the data cannot tell where its buyers would go.",
        _ => null,
    };
}
