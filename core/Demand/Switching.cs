using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// Where the customers of a missing product go. Row i of the matrix P sums to 1 and has leaving in its last column:
/// <code>
/// P(i, leave) = logistic(leaving + own leaving of i)
/// P(i, j)     = (1 - P(i, leave)) e(i, j) + d(i, j)
/// d(i, j)     = e(i, j) sum of likeness a times alike(a, i, j) + sqrt(e(i, j)) pair(i, j), less e(i, j) times its row's sum
/// </code>
/// e is in proportion to the products' sales. d is signed and its rows sum to 0, so that noise in where customers go is
/// not read as more of them going. One more row, without d, is for those whose second choice is missing too.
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

    /// <summary>P, some of whose entries may be below zero.</summary>
    public double[][] Matrix(double[] parameters)
    {
        double[][] matrix = Tilts(parameters);
        for (int from = 0; from <= products; from++)
        {
            // With no other product, everyone leaves.
            double leaving = products == 1 ? 1 : 1 / (1 + Math.Exp(-LogOdds(parameters, from)));
            Vectors.AddScaled(matrix[from].AsSpan(0, products), even[from], 1 - leaving);
            matrix[from][products] = leaving;
        }

        return matrix;
    }

    /// <summary>P as chances: the shares who leave are held, and each row's rest is moved as little as will do.</summary>
    public double[][] Chances(double[] parameters)
    {
        double[][] matrix = Matrix(parameters);
        for (int from = 0; from < products; from++)
        {
            RemoveNegatives(matrix[from].AsSpan(0, products), even[from]);
        }

        return matrix;
    }

    /// <summary>The derivative of P along a direction, at the point where P is the given matrix.</summary>
    public double[][] Change(double[][] matrix, double[] direction)
    {
        double[][] change = Tilts(direction);
        for (int from = 0; from <= products; from++)
        {
            double moreLeaving = LeavingSlope(matrix, from) * LogOdds(direction, from);
            Vectors.AddScaled(change[from].AsSpan(0, products), even[from], -moreLeaving);
            change[from][products] = moreLeaving;
        }

        return change;
    }

    /// <summary>The transpose of <see cref="Change"/>: carries slopes by P's entries on to the parameters.</summary>
    public void AddGradient(double[][] matrix, double[][] slopes, double[] gradient)
    {
        for (int from = 0; from <= products; from++)
        {
            double mean = Vectors.Dot(even[from], slopes[from]);
            double byLogOdds = LeavingSlope(matrix, from) * (slopes[from][products] - mean);
            gradient[layout.Leaving.Start] += byLogOdds;
            gradient[OwnLogOdds(from)] += byLogOdds;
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
    public void AddDiagonal(double[][] matrix, double[][] information, double[] diagonal)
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

            double ofLogOdds = Math.Pow(LeavingSlope(matrix, from), 2) * ofLeaving;
            diagonal[layout.Leaving.Start] += ofLogOdds;
            diagonal[OwnLogOdds(from)] += ofLogOdds;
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

    private double LogOdds(double[] parameters, int from) =>
        parameters[layout.Leaving.Start] + parameters[OwnLogOdds(from)];

    private int OwnLogOdds(int from) => from < products ? layout.OwnLeaving.Start + from : layout.LaterLeaving.Start;

    private double LeavingSlope(double[][] matrix, int from) => matrix[from][products] * (1 - matrix[from][products]);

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
