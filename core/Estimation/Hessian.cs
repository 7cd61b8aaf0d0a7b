namespace MarketDiscovery.Estimation;

/// <summary>
/// The curvature of the log-likelihood in the shares. It is the costly part of a Newton step, so a row's term is
/// replaced only when it has gone stale: near the optimum that is almost never, and the steps stay nearly exact.
/// </summary>
internal sealed class Hessian(DesignMatrix design)
{
    private const double Stale = 0.1;
    private const double CancellingDrop = 1e4;

    // Types often explain the same observations, which makes the matrix singular.
    private const double Damping = 1e-9;
    private readonly double[] termInUse = new double[design.Rows];
    private readonly double[][] lowerTriangles = [.. Enumerable.Range(0, design.StripeCount).Select(_ => new double[design.Columns * (design.Columns + 1) / 2])];
    private readonly double[][] matrix = [.. Enumerable.Range(0, design.Columns).Select(_ => new double[design.Columns])];

    public double[][] At(double[] probabilities)
    {
        design.ForEachStripe((stripe, first, end) => Refresh(lowerTriangles[stripe], first, end, probabilities));
        for (int i = 0; i < matrix.Length; i++)
        {
            Span<double> lower = matrix[i].AsSpan(0, i + 1);
            lower.Clear();
            foreach (double[] triangle in lowerTriangles)
            {
                Vectors.AddScaled(lower, triangle.AsSpan(i * (i + 1) / 2, i + 1), 1);
            }

            for (int j = 0; j < i; j++)
            {
                matrix[j][i] = lower[j];
            }

            lower[i] += Damping * (1 + lower[i]);
        }

        return matrix;
    }

    private void Refresh(double[] triangle, int first, int end, double[] probabilities)
    {
        for (int row = first; row < end; row++)
        {
            // Taking a huge term out again would leave its rounding error behind.
            if (termInUse[row] > CancellingDrop * Term(row, probabilities))
            {
                Array.Clear(triangle);
                Array.Clear(termInUse, first, end - first);
                break;
            }
        }

        for (int row = first; row < end; row++)
        {
            double term = Term(row, probabilities);
            if (Math.Abs(term - termInUse[row]) > Stale * term)
            {
                AddToPairs(triangle, design.Row(row), term - termInUse[row]);
                termInUse[row] = term;
            }
        }
    }

    private double Term(int row, double[] probabilities) => design.Counts[row] / (probabilities[row] * probabilities[row]);

    private static void AddToPairs(double[] triangle, ReadOnlySpan<ushort> types, double amount)
    {
        for (int a = 0; a < types.Length; a++)
        {
            Span<double> line = triangle.AsSpan(types[a] * (types[a] + 1) / 2);
            foreach (ushort other in types[..(a + 1)])
            {
                line[other] += amount;
            }
        }
    }
}
