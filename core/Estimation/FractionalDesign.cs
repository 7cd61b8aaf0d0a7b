using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>A design with open types, whose entries are chances. It is kept both by columns and by rows.</summary>
internal sealed class FractionalDesign : TypeDesign
{
    // Newton's steps need only be near, so the curvature is kept until some row's chance has changed by this part.
    private const double Stale = 0.1;

    private readonly TypeColumn[] columns;
    private readonly int[] rowStarts;
    private readonly (int Type, double Chance)[] entries;
    private (double[] Probabilities, double[][] Curvature)? kept;

    public FractionalDesign(Observations data, IReadOnlyList<Ranking> types)
    {
        columns = [.. types.Select(type => TypeColumn.Of(type, data))];
        int[] sizes = new int[data.Count];
        foreach (TypeColumn column in columns)
        {
            Array.ForEach(column.Rows, row => sizes[row]++);
        }

        int[] explained = [.. Enumerable.Range(0, data.Count).Where(row => sizes[row] > 0)];
        ExplainsAll = explained.Length == data.Count;
        if (!ExplainsAll)
        {
            columns = Array.ConvertAll(columns, column =>
                column with
                {
                    Rows = Array.ConvertAll(column.Rows, row => Array.BinarySearch(explained, row)),
                }
            );
        }

        Counts = Array.ConvertAll(explained, row => data.Counts[row]);
        rowStarts = new int[explained.Length + 1];
        for (int row = 0; row < explained.Length; row++)
        {
            rowStarts[row + 1] = rowStarts[row] + sizes[explained[row]];
        }

        entries = new (int, double)[rowStarts[^1]];
        int[] next = [.. rowStarts];
        foreach ((int type, TypeColumn column) in columns.Index())
        {
            for (int place = 0; place < column.Rows.Length; place++)
            {
                entries[next[column.Rows[place]]++] = (type, column.Chances[place]);
            }
        }
    }

    public override double[] Counts { get; }

    public override bool ExplainsAll { get; }

    public override void Multiply(double[] byType, double[] byRow)
    {
        Array.Clear(byRow);
        for (int type = 0; type < columns.Length; type++)
        {
            columns[type].AddTo(byRow, byType[type]);
        }
    }

    public override double[] DiscoveryValues(double[] probabilities)
    {
        double[] duals = Vectors.Quotients(Counts, probabilities);
        return Array.ConvertAll(columns, column => column.Dot(duals));
    }

    public override double[][] Curvature(double[] probabilities)
    {
        if (
            kept is not { } known
            || known
                .Probabilities.Zip(probabilities)
                .Any(pair => Math.Abs(pair.First - pair.Second) > Stale * pair.First)
        )
        {
            known = ([.. probabilities], Sum(probabilities));
            kept = known;
        }

        return known.Curvature;
    }

    private double[][] Sum(double[] probabilities)
    {
        double[][] matrix = [.. columns.Select(_ => new double[columns.Length])];
        for (int row = 0; row < Rows; row++)
        {
            double term = Counts[row] / (probabilities[row] * probabilities[row]);
            ReadOnlySpan<(int Type, double Chance)> own = entries.AsSpan(rowStarts[row]..rowStarts[row + 1]);
            for (int place = 0; place < own.Length; place++)
            {
                double[] line = matrix[own[place].Type];
                double factor = term * own[place].Chance;
                foreach ((int other, double chance) in own[..(place + 1)])
                {
                    line[other] += factor * chance;
                }
            }
        }

        for (int type = 0; type < matrix.Length; type++)
        {
            matrix[type][type] = (matrix[type][type] * (1 + Damping)) + Damping;
            for (int other = 0; other < type; other++)
            {
                matrix[other][type] = matrix[type][other];
            }
        }

        return matrix;
    }
}
