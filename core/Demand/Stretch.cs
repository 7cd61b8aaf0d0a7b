using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>A day's first-choice rates under one set of prices, and the log-likelihood's slopes by their logarithms.</summary>
internal sealed class FirstChoices(int width)
{
    public OfferPrices? OfferPrices { get; set; }

    public PriceEffect? Prices { get; set; }

    public double[] Rates { get; } = new double[width];

    public double[] Slopes { get; } = new double[width];
}

/// <summary>
/// The rates of sale while one set of products is missing. One who misses i tries a second choice by row i of P. If
/// that is missing too, they draw from P's last row until they leave or reach a product that is there:
/// <code>
/// y(j) = lambda(j) + sum over missing i of lambda(i) P(i, j) + stranded P(later, j) / reach
/// stranded = sum over missing i and k of lambda(i) P(i, k),   reach = 1 - sum over missing k of P(later, k)
/// </code>
/// The rates are linear in the signed rows, so no noise in those can blow them up.
/// </summary>
internal sealed class Stretch(int products, int width)
{
    // The rows are signed while they are fitted. This floor keeps the rates positive wherever a step has taken them.
    private const double LeastPartOfOwnRate = 0.05;

    private readonly int[] missing = new int[products];

    // The rates after the second choices, of which those of the missing products are the stranded customers.
    private readonly double[] tried = new double[width];
    private int missingCount;

    public FirstChoices Wanted { get; private set; } = null!;

    public ReadOnlySpan<int> Missing => missing.AsSpan(0, missingCount);

    public double Stranded { get; private set; }

    public double Reach { get; private set; }

    /// <summary>y, with leaving after the products.</summary>
    public double[] Rates { get; } = new double[width];

    /// <summary>The log-likelihood's derivative by each rate.</summary>
    public double[] Slopes { get; } = new double[width];

    public Stretch Offering(OfferSet offer, FirstChoices wanted, double[][] secondChoices)
    {
        Begin(wanted);
        for (int product = 0; product < products; product++)
        {
            if (!offer.Has(product))
            {
                Remove(product, secondChoices);
            }
        }

        return Flow(secondChoices[products]);
    }

    public Stretch Lacking(int[] gone, FirstChoices wanted, double[][] secondChoices)
    {
        Begin(wanted);
        foreach (int product in gone)
        {
            Remove(product, secondChoices);
        }

        return Flow(secondChoices[products]);
    }

    public Stretch After(Stretch before, int soldOut, double[][] secondChoices)
    {
        Wanted = before.Wanted;
        missingCount = before.missingCount;
        before.Missing.CopyTo(missing);
        before.tried.AsSpan().CopyTo(tried);
        Remove(soldOut, secondChoices);
        return Flow(secondChoices[products]);
    }

    /// <summary>Carries <see cref="Slopes"/> back to the first-choice rates and to P, and clears it.</summary>
    public void PassBack(double[][] secondChoices, double[][] secondChoiceSlopes)
    {
        double[] wanted = Wanted.Rates;
        SetSlopesOfMissing(0);
        for (int outcome = 0; outcome <= products; outcome++)
        {
            Wanted.Slopes[outcome] += Slopes[outcome] * wanted[outcome];
        }

        // To try a missing product is worth what a stranded customer's next draw is.
        SetSlopesOfMissing(Vectors.Dot(Slopes, secondChoices[products]) / Reach);
        Vectors.AddScaled(secondChoiceSlopes[products], Slopes, Stranded / Reach);
        foreach (int from in Missing)
        {
            Wanted.Slopes[from] += wanted[from] * Vectors.Dot(Slopes, secondChoices[from]);
            Vectors.AddScaled(secondChoiceSlopes[from], Slopes, wanted[from]);
        }

        Array.Clear(Slopes);
    }

    private void Begin(FirstChoices wanted)
    {
        Wanted = wanted;
        missingCount = 0;
        wanted.Rates.AsSpan().CopyTo(tried);
    }

    private void SetSlopesOfMissing(double slope)
    {
        foreach (int product in Missing)
        {
            Slopes[product] = slope;
        }
    }

    private void Remove(int product, double[][] secondChoices)
    {
        missing[missingCount++] = product;
        tried[product] -= Wanted.Rates[product];
        Vectors.AddScaled(tried, secondChoices[product], Wanted.Rates[product]);
    }

    private Stretch Flow(double[] later)
    {
        double stranded = 0;
        double reach = 1;
        foreach (int product in Missing)
        {
            stranded += tried[product];
            reach -= later[product];
        }

        (Stranded, Reach) = (stranded, reach);
        tried.AsSpan().CopyTo(Rates);
        Vectors.AddScaled(Rates, later, stranded / reach);
        Vectors.RaiseTo(Rates, Wanted.Rates, LeastPartOfOwnRate);
        foreach (int product in Missing)
        {
            Rates[product] = 0;
        }

        return this;
    }
}
