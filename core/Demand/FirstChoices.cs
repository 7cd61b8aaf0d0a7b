using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>A day's first-choice rates under one set of prices, and the log-likelihood's slopes by their logarithms.</summary>
/// <param name="width">The length of a vector by outcome.</param>
/// <param name="usualRates">m: the chain's usual sales of each product, and last those who leave.</param>
internal sealed class FirstChoices(int width, double[] usualRates)
{
    private readonly int products = usualRates.Length - 1;
    private int[] unlisted = [];

    public OfferPrices? OfferPrices { get; set; }

    public PriceEffect? Prices { get; set; }

    /// <summary>lambda.</summary>
    public double[] Rates { get; } = new double[width];

    /// <summary>t: what lambda would be at the usual prices.</summary>
    public double[] Tastes { get; } = new double[width];

    public double[] UsualRates => usualRates;

    /// <summary>t(j) / m(j): how much more a product is wanted here and now than is usual in the chain.</summary>
    public double[] Appeal { get; } = new double[width];

    /// <summary>By log lambda.</summary>
    public double[] Slopes { get; } = new double[width];

    /// <summary>By log t, where it acts by itself and not through lambda.</summary>
    public double[] TasteSlopes { get; } = new double[width];

    /// <summary>
    /// Works out the rest from <see cref="Tastes"/>. A product that is not listed gets the listed ones' mean appeal. No
    /// sale could check a rate of its own, which would become a free factor for the others' noise.
    /// </summary>
    public void Complete(int[] notListed)
    {
        unlisted = notListed;
        double usualListed = Vectors.Sum(usualRates.AsSpan(0, products));
        foreach (int product in unlisted)
        {
            Tastes[product] = 0;
            usualListed -= usualRates[product];
        }

        double listed = Vectors.Sum(Tastes.AsSpan(0, products));
        foreach (int product in unlisted)
        {
            Tastes[product] = listed > 0 ? usualRates[product] * listed / usualListed : 0;
        }

        for (int product = 0; product < products; product++)
        {
            Appeal[product] = Tastes[product] / usualRates[product];
        }

        Tastes.CopyTo(Rates, 0);
        for (int outcome = 0; outcome < Prices?.LogFactors.Length; outcome++)
        {
            Rates[outcome] *= Math.Exp(Prices.LogFactors[outcome]);
        }
    }

    /// <summary>Gives the prices' parameters their slopes, and leaves in <see cref="Slopes"/> those by the day's own log rates.</summary>
    public void PassBack(double[] periodEffects)
    {
        Prices?.AddGradient(Slopes, periodEffects);
        Vectors.AddScaled(Slopes, TasteSlopes, 1);
        Array.Clear(TasteSlopes);

        // The unlisted products' rates came from the listed ones'.
        double moved = 0;
        double listed = Vectors.Sum(Tastes.AsSpan(0, products));
        foreach (int product in unlisted)
        {
            moved += Slopes[product];
            listed -= Tastes[product];
        }

        if (moved != 0)
        {
            Vectors.AddScaled(Slopes.AsSpan(0, products), Tastes.AsSpan(0, products), moved / listed);
        }

        foreach (int product in unlisted)
        {
            Slopes[product] = 0;
        }
    }
}
