using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>One product's periods, against what they would have sold at its regular price and features.</summary>
internal sealed class PromotionTally(int product, int products)
{
    /// <summary>A price below this part of the regular one is a promotion.</summary>
    public const double Promoted = 0.95;

    // In the periods below the regular price, and in the others.
    private readonly double[] sold = new double[2];
    private readonly double[] usual = new double[2];

    /// <summary>What the product would have sold in its promotions without them.</summary>
    public double Baseline { get; private set; }

    /// <summary>What they changed each product's sales by.</summary>
    public double[] Change { get; } = new double[products];

    public static PromotionTally[] ForEach(int products) =>
        [.. Enumerable.Range(0, products).Select(product => new PromotionTally(product, products))];

    /// <param name="ofRegular">The price that some customers met, over the regular one.</param>
    /// <param name="with">By product, what each of them buys.</param>
    /// <param name="without">The same at this product's regular price and features.</param>
    /// <param name="customers">How many they were.</param>
    public void AddExpected(double ofRegular, double[] with, double[] without, double customers)
    {
        usual[SideOf(ofRegular)] += customers * without[product];
        if (ofRegular < Promoted)
        {
            Baseline += customers * without[product];
            Vectors.AddScaled(Change, with, customers);
            Vectors.AddScaled(Change, without, -customers);
        }
    }

    public void AddSold(double ofRegular, double customers) => sold[SideOf(ofRegular)] += customers;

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

    private static int SideOf(double ofRegular) => ofRegular < 1 ? 0 : 1;
}
