namespace MarketDiscovery.Numerics;

/// <summary>
/// Minimises a convex quadratic over non-negative points, by the active-set method of Lawson and Hanson with a warm
/// start.
/// </summary>
internal static class NonNegativeQuadratic
{
    /// <param name="curvature">Positive definite.</param>
    /// <param name="slope">The gradient at the origin. It is overwritten.</param>
    /// <param name="origin">The point at which the slope is given.</param>
    /// <param name="start">A non-negative guess. Each zero that it gets right saves a pivot.</param>
    /// <param name="tolerance">How steep a descent from zero must be to be followed.</param>
    public static double[] Minimise(
        double[][] curvature,
        double[] slope,
        double[] origin,
        double[] start,
        double tolerance
    )
    {
        double[] point = [.. start];
        var free = new ActiveCholesky(curvature);
        for (int i = 0; i < point.Length; i++)
        {
            if (point[i] != origin[i])
            {
                Vectors.AddScaled(slope, curvature[i], point[i] - origin[i]);
            }

            if (point[i] > 0)
            {
                free.Add(i);
            }
        }

        // The bound only guards against cycling on rounding errors. The caller checks that it got a descent.
        for (int pivots = 0; pivots < 20 + (4 * point.Length); pivots++)
        {
            if (Descend(free, curvature, slope, point) is { } blocked)
            {
                free.RemoveAt(blocked);
            }
            else if (SteepestAtZero(slope, point, tolerance) is { } entering && !free.Members.Contains(entering))
            {
                free.Add(entering);
            }
            else
            {
                break;
            }
        }

        return point;
    }

    /// <returns>The place in the free set of the variable that reached zero before the minimum, if one did.</returns>
    private static int? Descend(ActiveCholesky free, double[][] curvature, double[] slope, double[] point)
    {
        IReadOnlyList<int> members = free.Members;
        double[] step = new double[members.Count];
        for (int k = 0; k < step.Length; k++)
        {
            step[k] = -slope[members[k]];
        }

        free.Solve(step);
        double length = 1;
        int? blocked = null;
        for (int k = 0; k < step.Length; k++)
        {
            if (point[members[k]] + (length * step[k]) < 0)
            {
                length = -point[members[k]] / step[k];
                blocked = k;
            }
        }

        for (int k = 0; k < step.Length; k++)
        {
            double move = length * step[k];
            int member = members[k];
            point[member] = k == blocked ? 0 : Math.Max(0, point[member] + move);
            Vectors.AddScaled(slope, curvature[member], move);
        }

        return blocked;
    }

    private static int? SteepestAtZero(double[] slope, double[] point, double tolerance)
    {
        double steepest = -tolerance;
        int? index = null;
        for (int i = 0; i < point.Length; i++)
        {
            if (point[i] == 0 && slope[i] < steepest)
            {
                steepest = slope[i];
                index = i;
            }
        }

        return index;
    }
}
