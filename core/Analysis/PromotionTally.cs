using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>One product's periods, against what they would have sold at its usual price and features.</summary>
internal sealed class PromotionTally(int product, int products)
{
    /// <summary>A price below this part of the usual one is a promotion.</summary>
    public const double Promoted = 0.95;

    // In the periods below the usual price, and in the others.
    private readonly double[] sold = new double[2];
    private readonly double[] usual = new double[2];

    /// <summary>What the product would have sold in its promotions without them.</summary>
    public double Baseline { get; private set; }

    /// <summary>What they changed each product's sales by.</summary>
    public double[] Change { get; } = new double[products];

    public static PromotionTally[] ForEach(int products) =>
        [.. Enumerable.Range(0, products).Select(product => new PromotionTally(product, products))];

    /// <param name="prices">Those that some customers met.</param>
    /// <param name="with">By product, what each of them buys.</param>
    /// <param name="without">The same at this product's usual price and features.</param>
    /// <param name="customers">How many they were.</param>
    public void AddExpected(OfferPrices prices, double[] with, double[] without, double customers)
    {
        usual[SideOf(prices)] += customers * without[product];
        if (prices.Price(product) < Promoted * prices.PriceLevels.UsualPrice(product))
        {
            Baseline += customers * without[product];
            Vectors.AddScaled(Change, with, customers);
            Vectors.AddScaled(Change, without, -customers);
        }
    }

    public void AddSold(OfferPrices prices, double customers) => sold[SideOf(prices)] += customers;

    public void Add(PromotionTally other)
    {
        Baseline += other.Baseline;
        Vectors.AddScaled(Change, other.Change, 1);
        Vectors.AddScaled(sold, other.sold, 1);
        Vectors.AddScaled(usual, other.usual, 1);
    }

    /// <summary>Whether it clearly sold less when it was cheaper.</summary>
    public bool IsContrary()
    {
        // Every product is tested, so each test must be strict: 1 in 740 by chance.
        const double StandardErrors = 3;
        double share = usual[0] / usual.Sum();
        return (share * sold.Sum()) - sold[0] > StandardErrors * Math.Sqrt(sold.Sum() * share * (1 - share));
    }

    private int SideOf(OfferPrices prices) => prices.Price(product) < prices.PriceLevels.UsualPrice(product) ? 0 : 1;
}
