using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// What one set of prices and features adds to the logarithms of the first-choice rates, with its derivatives:
/// <code>
/// v(j) - r log M + sum over i of cross(i, j) x(i, price),   v(j) = sum over k of (slope k + own slope j k) x(j, k),   M = sum of m(j) exp v(j)
/// </code>
/// m is each product's share of the sales, and r the part of a lift that the other products lose. The cross
/// terms say which of them lose more, and shrink away where all lose alike.
/// </summary>
internal sealed class PriceEffect
{
    // A wild early step, or a wild price, must not overflow.
    private const double LargestUtility = 12;

    private readonly DemandLayout layout;
    private readonly double[] parameters;
    private readonly OfferPrices offerPrices;

    // m(j) exp v(j) / M, which is the derivative of log M by v(j).
    private readonly double[] shares;
    private readonly double logIndex;

    public PriceEffect(DemandLayout layout, double[] parameters, OfferPrices offerPrices)
    {
        this.layout = layout;
        this.parameters = parameters;
        this.offerPrices = offerPrices;
        LogFactors = new double[layout.Outcomes];
        shares = new double[layout.Products];
        double[] sales = layout.Rough.Outcomes;
        for (int product = 0; product < layout.Products; product++)
        {
            LogFactors[product] = Math.Clamp(Utility(parameters, product), -LargestUtility, LargestUtility);
            shares[product] = sales[product] * Math.Exp(LogFactors[product]);
        }

        double lifted = Vectors.Sum(shares);
        logIndex = Math.Log(lifted / Vectors.Sum(sales.AsSpan(0, layout.Products)));
        shares = Array.ConvertAll(shares, share => share / lifted);
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            LogFactors[outcome] -= parameters[Poaching(outcome)] * logIndex;
        }

        AddCross(parameters, LogFactors);
    }

    public double[] LogFactors { get; }

    /// <summary>Adds the derivative of the log factors along a direction.</summary>
    public void AddChange(double[] direction, Span<double> changes)
    {
        double ofIndex = 0;
        for (int product = 0; product < layout.Products; product++)
        {
            double ofUtility = Utility(direction, product);
            changes[product] += ofUtility;
            ofIndex += shares[product] * ofUtility;
        }

        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            changes[outcome] -= (parameters[Poaching(outcome)] * ofIndex) + (direction[Poaching(outcome)] * logIndex);
        }

        AddCross(direction, changes);
    }

    /// <summary>The transpose of <see cref="AddChange"/>.</summary>
    public void AddGradient(ReadOnlySpan<double> slopes, double[] gradient)
    {
        double byIndex = 0;
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            byIndex -= parameters[Poaching(outcome)] * slopes[outcome];
            gradient[Poaching(outcome)] -= logIndex * slopes[outcome];
        }

        for (int product = 0; product < layout.Products; product++)
        {
            AddByUtility(product, slopes[product] + (byIndex * shares[product]), power: 1, gradient);
            AddByCross(product, slopes, PriceOf(product), gradient);
        }
    }

    /// <summary>Carries the information on each log rate on to each parameter, as if the rates were independent.</summary>
    public void AddDiagonal(ReadOnlySpan<double> information, double[] diagonal)
    {
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            diagonal[Poaching(outcome)] += logIndex * logIndex * information[outcome];
        }

        for (int product = 0; product < layout.Products; product++)
        {
            AddByUtility(product, information[product], power: 2, diagonal);
            AddByCross(product, information, PriceOf(product) * PriceOf(product), diagonal);
        }
    }

    private double PriceOf(int product) => offerPrices.Effects(product)[0];

    private Span<double> CrossRow(double[] values, int priced) =>
        layout.CrossSlopes.Of(values).Slice(priced * layout.Products, layout.Products);

    /// <summary>A product's response to its own price is its own slope, so that entry of its row stays out.</summary>
    private void AddCross(double[] values, Span<double> sums)
    {
        for (int priced = 0; priced < layout.Products; priced++)
        {
            if (PriceOf(priced) != 0)
            {
                double own = sums[priced];
                Vectors.AddScaled(sums[..layout.Products], CrossRow(values, priced), PriceOf(priced));
                sums[priced] = own;
            }
        }
    }

    private void AddByCross(int priced, ReadOnlySpan<double> amounts, double factor, double[] sums)
    {
        if (factor != 0)
        {
            Span<double> row = CrossRow(sums, priced);
            double own = row[priced];
            Vectors.AddScaled(row, amounts, factor);
            row[priced] = own;
        }
    }

    private int Poaching(int outcome) => layout.Poaching.Start + (outcome < layout.Products ? 0 : 1);

    private int OwnSlope(int product, int column) => layout.OwnSlopes.Start + (product * layout.Slopes.Count) + column;

    private double Utility(double[] slopes, int product)
    {
        ReadOnlySpan<double> effects = offerPrices.Effects(product);
        double utility = 0;
        for (int column = 0; column < effects.Length; column++)
        {
            utility += (slopes[layout.Slopes.Start + column] + slopes[OwnSlope(product, column)]) * effects[column];
        }

        return utility;
    }

    private void AddByUtility(int product, double amount, int power, double[] sums)
    {
        ReadOnlySpan<double> effects = offerPrices.Effects(product);
        for (int column = 0; column < effects.Length; column++)
        {
            double term = amount * effects[column] * (power == 2 ? effects[column] : 1);
            sums[layout.Slopes.Start + column] += term;
            sums[OwnSlope(product, column)] += term;
        }
    }
}
