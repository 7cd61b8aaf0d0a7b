using MarketDiscovery.Numerics;
using MathNet.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// Where the customers of a missing product go. Row i of the matrix P sums to 1 and has leaving in its last column:
/// <code>
/// P(i, leave) = logistic(leaving) + own leaving of i
/// P(i, j)     = (1 - P(i, leave)) e(i, j) + d(i, j)
/// d(i, j)     = e(i, j) sum of likeness a times alike(a, i, j) + sqrt(e(i, j)) pair(i, j), less e(i, j) times its row's sum
/// </code>
/// e is in proportion to the products' sales. d is signed and its rows sum to 0, so that noise in where customers go is
/// not read as more of them going. So are the products' own parts of leaving, which a bound would push to the
/// middle. One more row, with P(later, leave) = logistic(leaving + later), is for those whose second choice is missing too.
/// </summary>
internal sealed class Switching
{
    private readonly DemandLayout layout;
    private readonly int products;
    private readonly double[][] even;
    private readonly double[][] rootEven;
    private readonly double[][][] alike;

    public Switching(DemandLayout layout)
    {
        this.layout = layout;
        products = layout.Products;
        double[] sales = layout.Rough.Outcomes[..products];
        double total = sales.Sum();
        even =
        [
            .. Square((from, to) => from == to ? 0 : sales[to] / (total - sales[from])),
            Array.ConvertAll(sales, own => own / total),
        ];
        rootEven = Square((from, to) => Math.Sqrt(even[from][to]));
        alike =
        [
            .. layout.Panel.Attributes.Select(attribute =>
                Square((from, to) => even[from][to] * attribute.Likeness(from, to))
            ),
        ];
    }

    public double[][] NewMatrix() => [.. even.Select(_ => new double[layout.Width])];

    /// <summary>sqrt(e(i, j)), to which the noise in an entry of P is in proportion.</summary>
    public double NoiseUnit(int from, int to) => rootEven[from][to];

    /// <summary>P, some of whose entries may be below zero.</summary>
    public double[][] Matrix(double[] parameters) => Matrix(parameters, Leaving(parameters));

    /// <summary>P as chances. The share of all missed customers who leave is held, and the rest moves as little as will do.</summary>
    public double[][] Chances(double[] parameters)
    {
        double[][] matrix = Matrix(parameters, WithinBounds(Leaving(parameters)));
        for (int from = 0; from < products; from++)
        {
            RemoveNegatives(matrix[from].AsSpan(0, products), even[from]);
        }

        return matrix;
    }

    /// <summary>
    /// For each product, how far its share who leave lies beyond 0 to 1 and a margin, with the sign of that side. The
    /// margin keeps its noise even on both sides.
    /// </summary>
    public double[] Overshoots(double[] parameters)
    {
        const double Margin = 0.1;
        return Array.ConvertAll(Leaving(parameters)[..products], share =>
            share - Math.Clamp(share, -Margin, 1 + Margin)
        );
    }

    /// <summary>The same parameters, or the same direction, without what is peculiar to a product or to a pair.</summary>
    public double[] Shared(double[] parameters)
    {
        double[] shared = [.. parameters];
        layout.OwnLeaving.Of(shared).Clear();
        layout.Pairs.Of(shared).Clear();
        return shared;
    }

    /// <summary>As <see cref="AddGradient(double[], double[][], double[])"/>, for the slopes of the stock-outs and of the ranges.</summary>
    public void AddGradient(double[] parameters, FlowTables slopes, double[] gradient)
    {
        // The switching parameters lie before the levels, and a chain's others are many.
        double[] ofRanges = new double[layout.Levels.Start];
        AddGradient(parameters, slopes.OfRanges, ofRanges);
        Vectors.AddScaled(gradient.AsSpan(0, ofRanges.Length), Shared(ofRanges), 1);
        AddGradient(parameters, slopes.OfStockOuts, gradient);
    }

    /// <summary>The derivative of P along a direction, at a point.</summary>
    public double[][] Change(double[] parameters, double[] direction)
    {
        double[][] change = Tilts(direction);
        for (int from = 0; from <= products; from++)
        {
            (double byCommon, double byOwn) = LeavingSlopes(parameters, from);
            double moreLeaving = (byCommon * direction[layout.Leaving.Start]) + (byOwn * direction[OwnLeaving(from)]);
            Vectors.AddScaled(change[from].AsSpan(0, products), even[from], -moreLeaving);
            change[from][products] = moreLeaving;
        }

        return change;
    }

    /// <summary>The transpose of <see cref="Change"/>: carries slopes by P's entries on to the parameters.</summary>
    public void AddGradient(double[] parameters, double[][] slopes, double[] gradient)
    {
        for (int from = 0; from <= products; from++)
        {
            double mean = Vectors.Dot(even[from], slopes[from]);
            (double byCommon, double byOwn) = LeavingSlopes(parameters, from);
            gradient[layout.Leaving.Start] += byCommon * (slopes[from][products] - mean);
            gradient[OwnLeaving(from)] += byOwn * (slopes[from][products] - mean);
            for (int to = 0; to < products && from < products; to++)
            {
                double centred = slopes[from][to] - mean;
                gradient[layout.Pairs.Start + (from * products) + to] += rootEven[from][to] * centred;
                for (int attribute = 0; attribute < alike.Length; attribute++)
                {
                    gradient[layout.Likeness.Start + attribute] += alike[attribute][from][to] * centred;
                }
            }
        }
    }

    /// <summary>Carries the information on each entry of P on to each parameter, as if the entries were independent.</summary>
    public void AddDiagonal(double[] parameters, double[][] information, double[] diagonal)
    {
        for (int from = 0; from <= products; from++)
        {
            double ofLeaving =
                information[from][products] + Vectors.Dot(Vectors.Products(even[from], even[from]), information[from]);
            for (int to = 0; to < products && from < products; to++)
            {
                diagonal[layout.Pairs.Start + (from * products) + to] += even[from][to] * information[from][to];
                for (int attribute = 0; attribute < alike.Length; attribute++)
                {
                    diagonal[layout.Likeness.Start + attribute] +=
                        Math.Pow(alike[attribute][from][to], 2) * information[from][to];
                }
            }

            (double byCommon, double byOwn) = LeavingSlopes(parameters, from);
            diagonal[layout.Leaving.Start] += byCommon * byCommon * ofLeaving;
            diagonal[OwnLeaving(from)] += byOwn * byOwn * ofLeaving;
        }
    }

    /// <summary>Sets negative entries to zero, and takes what that adds from the positive ones by their weights.</summary>
    private static void RemoveNegatives(Span<double> row, double[] weights)
    {
        for (int round = 0; round < row.Length; round++)
        {
            double added = 0;
            double positive = 0;
            for (int to = 0; to < row.Length; to++)
            {
                added += Math.Max(0, -row[to]);
                positive += row[to] > 0 ? weights[to] : 0;
            }

            if (added == 0)
            {
                return;
            }

            for (int to = 0; to < row.Length; to++)
            {
                row[to] = row[to] > 0 ? row[to] - (added * weights[to] / positive) : 0;
            }
        }
    }

    private int OwnLeaving(int from) => from < products ? layout.OwnLeaving.Start + from : layout.LaterLeaving.Start;

    private double CommonLeaving(double[] parameters, int from) =>
        SpecialFunctions.Logistic(
            parameters[layout.Leaving.Start] + (from < products ? 0 : parameters[OwnLeaving(from)])
        );

    /// <summary>By row. With no other product, everyone leaves.</summary>
    private double[] Leaving(double[] parameters) =>
        [
            .. even.Select(
                (_, from) =>
                    products == 1
                        ? 1
                        : CommonLeaving(parameters, from) + (from < products ? parameters[OwnLeaving(from)] : 0)
            ),
        ];

    private (double ByCommon, double ByOwn) LeavingSlopes(double[] parameters, int from)
    {
        double common = CommonLeaving(parameters, from);
        double byLogOdds = common * (1 - common);
        return products == 1 ? (0, 0) : (byLogOdds, from < products ? 1 : byLogOdds);
    }

    /// <summary>Shifts all the products' shares alike, by bisection, until within their bounds they have the mean that they had.</summary>
    private double[] WithinBounds(double[] leaving)
    {
        const int Halvings = 40;
        const double Margin = 0.002;
        double[] Shifted(double shift) =>
            [.. leaving[..products].Select(share => Math.Clamp(share + shift, Margin, 1 - Margin))];
        double goal = Vectors.Dot(layout.Rough.Missed, leaving);
        (double low, double high) = (-1, 1);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Vectors.Dot(layout.Rough.Missed, Shifted(middle)) < goal ? (middle, high) : (low, middle);
        }

        return products == 1 ? leaving : [.. Shifted(low), leaving[products]];
    }

    private double[][] Matrix(double[] parameters, double[] leaving)
    {
        double[][] matrix = Tilts(parameters);
        for (int from = 0; from <= products; from++)
        {
            Vectors.AddScaled(matrix[from].AsSpan(0, products), even[from], 1 - leaving[from]);
            matrix[from][products] = leaving[from];
        }

        return matrix;
    }

    private double[][] Tilts(double[] parameters)
    {
        double[][] tilts = NewMatrix();
        for (int from = 0; from < products; from++)
        {
            Span<double> row = tilts[from].AsSpan(0, products);
            ReadOnlySpan<double> pairs = layout.Pairs.Of(parameters).Slice(from * products, products);
            for (int to = 0; to < products; to++)
            {
                row[to] = rootEven[from][to] * pairs[to];
            }

            for (int attribute = 0; attribute < alike.Length; attribute++)
            {
                Vectors.AddScaled(row, alike[attribute][from], parameters[layout.Likeness.Start + attribute]);
            }

            Vectors.AddScaled(row, even[from], -Vectors.Sum(row));
        }

        return tilts;
    }

    private double[][] Square(Func<int, int, double> entry) =>
        [
            .. Enumerable
                .Range(0, products)
                .Select(from => Enumerable.Range(0, products).Select(to => entry(from, to)).ToArray()),
        ];
}
