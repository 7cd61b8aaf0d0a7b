namespace MarketDiscovery.Numerics;

/// <summary>
/// Solves equations with a diagonally dominant matrix, which needs no pivoting. It works in the caller's memory, since
/// a Markov chain solves a small system for every offer set.
/// </summary>
internal readonly ref struct DominantLu
{
    private readonly Span<double> factors;
    private readonly int size;

    /// <summary>Overwrites a square matrix, stored by rows, with its factors.</summary>
    public DominantLu(Span<double> matrix, int size)
    {
        factors = matrix;
        this.size = size;
        for (int pivot = 0; pivot < size; pivot++)
        {
            ReadOnlySpan<double> rest = Row(pivot)[(pivot + 1)..];
            double inverse = 1 / Row(pivot)[pivot];
            for (int below = pivot + 1; below < size; below++)
            {
                Span<double> row = Row(below);
                row[pivot] *= inverse;
                Vectors.AddScaled(row[(pivot + 1)..], rest, -row[pivot]);
            }
        }
    }

    /// <summary>Turns b into the x with A x = b.</summary>
    public void Solve(Span<double> values)
    {
        for (int row = 1; row < size; row++)
        {
            values[row] -= Vectors.Dot(Row(row)[..row], values);
        }

        for (int row = size - 1; row >= 0; row--)
        {
            values[row] = (values[row] - Vectors.Dot(Row(row)[(row + 1)..], values[(row + 1)..])) / Row(row)[row];
        }
    }

    /// <summary>Turns b into the x with x A = b.</summary>
    public void SolveTransposed(Span<double> values)
    {
        for (int row = 0; row < size; row++)
        {
            values[row] /= Row(row)[row];
            Vectors.AddScaled(values[(row + 1)..size], Row(row)[(row + 1)..], -values[row]);
        }

        for (int row = size - 1; row > 0; row--)
        {
            Vectors.AddScaled(values[..row], Row(row), -values[row]);
        }
    }

    private Span<double> Row(int row) => factors.Slice(row * size, size);
}
