using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// The rates of sale while one set of products is missing. One who misses i tries a second choice by row i of P. If
/// that is missing too, they draw from P's last row until they leave or reach a product that is there:
/// <code>
/// f(j) = sum over missing i of lambda(i) P(i, j) + stranded P(later, j) / reach
/// stranded = sum over missing i and k of lambda(i) P(i, k),   reach = 1 - sum over missing k of P(later, k)
/// y(j) = lambda(j) + pull(j) f(j),   pull(j) = (t(j) / m(j)) (sum of m / sum of t, over the products there)
/// </code>
/// m is the chain's usual sales, for which P is written, and t is lambda at the usual prices. By the pull, those who
/// switch follow a store's tastes and the season. The rates are linear in the signed rows, so no noise in those can
/// blow them up.
/// </summary>
internal sealed class Stretch(int products, int width)
{
    // The rows are signed while they are fitted. This floor keeps the rates positive wherever a step has taken them.
    private const double LeastPartOfOwnRate = 0.05;

    private readonly int[] missing = new int[products];

    // The rates after the second choices, of which those of the missing products are the stranded customers.
    private readonly double[] tried = new double[width];
    private int missingCount;

    // The sums of t and of m over the products that are there.
    private double tastesPresent;
    private double usualPresent;

    public FirstChoices Wanted { get; private set; } = null!;

    public ReadOnlySpan<int> Missing => missing.AsSpan(0, missingCount);

    public double Stranded { get; private set; }

    public double Reach { get; private set; }

    /// <summary>y, with leaving after the products.</summary>
    public double[] Rates { get; } = new double[width];

    /// <summary>The log-likelihood's derivative by each rate.</summary>
    public double[] Slopes { get; } = new double[width];

    private double PullByAppeal => missingCount < products && tastesPresent > 0 ? usualPresent / tastesPresent : 0;

    public double Pull(int product) => Wanted.Appeal[product] * PullByAppeal;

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
        (tastesPresent, usualPresent) = (before.tastesPresent, before.usualPresent);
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
        Wanted.Slopes[products] += Slopes[products] * wanted[products];
        PassThroughPulls();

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

    /// <summary>Gives the first choices their slopes, and leaves in <see cref="Slopes"/> those by f.</summary>
    private void PassThroughPulls()
    {
        double[] wanted = Wanted.Rates;
        double ofInflows = 0;
        for (int product = 0; product < products; product++)
        {
            // On the floor a flow changes nothing. It may be drawn back up, but not pushed further down.
            bool isOnFloor = Rates[product] <= LeastPartOfOwnRate * wanted[product];
            double ofInflow = isOnFloor ? 0 : Slopes[product] * (Rates[product] - wanted[product]);
            Wanted.Slopes[product] += (Slopes[product] * Rates[product]) - ofInflow;
            Wanted.TasteSlopes[product] += ofInflow;
            ofInflows += ofInflow;
            Slopes[product] = Pull(product) * (isOnFloor ? Math.Max(0, Slopes[product]) : Slopes[product]);
        }

        // A product that is wanted more draws from all the others' inflows.
        for (int product = 0; product < products && ofInflows != 0; product++)
        {
            Wanted.TasteSlopes[product] -= Rates[product] > 0 ? ofInflows * Wanted.Tastes[product] / tastesPresent : 0;
        }
    }

    private void Begin(FirstChoices wanted)
    {
        Wanted = wanted;
        missingCount = 0;
        tastesPresent = Vectors.Sum(wanted.Tastes.AsSpan(0, products));
        usualPresent = Vectors.Sum(wanted.UsualRates.AsSpan(0, products));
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
        tastesPresent -= Wanted.Tastes[product];
        usualPresent -= Wanted.UsualRates[product];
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
        double leaving = Math.Max(Rates[products], LeastPartOfOwnRate * Wanted.Rates[products]);
        Vectors.ScaleExcess(Rates, Wanted.Rates, Wanted.Appeal, PullByAppeal, LeastPartOfOwnRate);
        Rates[products] = leaving;
        foreach (int product in Missing)
        {
            Rates[product] = 0;
        }

        return this;
    }
}
