namespace MarketDiscovery.Estimation;

/// <summary>The Cholesky factor of the rows and columns of a matrix that are in a set. Adding or removing one takes quadratic time.</summary>
internal sealed class ActiveCholesky(double[][] matrix)
{
    private const double SmallestPivot = 1e-11;
    private readonly List<int> members = [];
    private readonly List<double[]> rows = [];

    public IReadOnlyList<int> Members => members;

    public void Add(int index)
    {
        double[] row = new double[members.Count + 1];
        for (int k = 0; k < members.Count; k++)
        {
            row[k] = (matrix[index][members[k]] - Vectors.Dot(row.AsSpan(0, k), rows[k])) / rows[k][k];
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
            double length = Math.Sqrt((rows[k][k] * rows[k][k]) + (rows[k][k + 1] * rows[k][k + 1]));
            (double cos, double sin) = (rows[k][k] / length, rows[k][k + 1] / length);
            for (int below = k; below < rows.Count; below++)
            {
                double[] row = rows[below];
                (row[k], row[k + 1]) = ((cos * row[k]) + (sin * row[k + 1]), (cos * row[k + 1]) - (sin * row[k]));
            }
        }
    }

    /// <summary>Overwrites a right-hand side, given in the order of the members, with the solution.</summary>
    public void Solve(Span<double> values)
    {
        for (int k = 0; k < rows.Count; k++)
        {
            values[k] = (values[k] - Vectors.Dot(values[..k], rows[k])) / rows[k][k];
        }

        for (int k = rows.Count - 1; k >= 0; k--)
        {
            values[k] /= rows[k][k];
            Vectors.AddScaled(values[..k], rows[k], -values[k]);
        }
    }
}
