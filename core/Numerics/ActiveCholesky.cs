namespace MarketDiscovery.Numerics;

/// <summary>
/// The Cholesky factor of the rows and columns of a matrix that are in a set. Adding or removing one takes quadratic
/// time.
/// </summary>
internal sealed class ActiveCholesky(double[][] matrix)
{
    // Relative to the diagonal. Below it, a column is a sum of the others up to rounding.
    private const double SmallestPivot = 1e-11;
    private readonly List<int> members = [];
    private readonly List<double[]> rows = [];

    public IReadOnlyList<int> Members => members;

    public void Add(int index)
    {
        double[] row = new double[members.Count + 1];
        for (int k = 0; k < members.Count; k++)
        {
            double known = Vectors.Dot(row.AsSpan(0, k), rows[k]);
            row[k] = (matrix[index][members[k]] - known) / rows[k][k];
        }

        double diagonal = matrix[index][index];
        row[^1] = Math.Sqrt(Math.Max(diagonal - Vectors.Dot(row, row), SmallestPivot * diagonal));
        members.Add(index);
        rows.Add(row);
    }

    /// <summary>Each later row is left with one entry above the diagonal, which a Givens rotation takes out.</summary>
    public void RemoveAt(int place)
    {
        members.RemoveAt(place);
        rows.RemoveAt(place);
        for (int k = place; k < rows.Count; k++)
        {
            double onDiagonal = rows[k][k];
            double above = rows[k][k + 1];
            double length = Math.Sqrt((onDiagonal * onDiagonal) + (above * above));
            double cos = onDiagonal / length;
            double sin = above / length;
            for (int below = k; below < rows.Count; below++)
            {
                double[] row = rows[below];
                double left = row[k];
                double right = row[k + 1];
                row[k] = (cos * left) + (sin * right);
                row[k + 1] = (cos * right) - (sin * left);
            }
        }
    }

    /// <summary>Overwrites a right-hand side, given in the order of the members, with the solution.</summary>
    public void Solve(Span<double> values)
    {
        for (int k = 0; k < rows.Count; k++)
        {
            double known = Vectors.Dot(values[..k], rows[k]);
            values[k] = (values[k] - known) / rows[k][k];
        }

        for (int k = rows.Count - 1; k >= 0; k--)
        {
            values[k] /= rows[k][k];
            Vectors.AddScaled(values[..k], rows[k], -values[k]);
        }
    }
}
