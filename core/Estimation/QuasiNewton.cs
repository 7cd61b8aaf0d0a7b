namespace MarketDiscovery.Estimation;

/// <summary>Gives a function's value at a point, and fills in its gradient.</summary>
internal delegate double SmoothFunction(double[] point, double[] gradient);

/// <summary>Limited-memory BFGS on <see cref="Vectors"/>, so that its result is the same on every processor.</summary>
internal static class QuasiNewton
{
    private const int Memory = 12;
    private const int MostSteps = 300;
    private const double LongestMove = 3;
    private const double NegligibleDescent = 1e-8;

    /// <param name="objective">The function to minimise.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="curvatures">A guess at the diagonal of the Hessian.</param>
    public static double[] Minimise(SmoothFunction objective, double[] start, double[] curvatures)
    {
        List<(double[] Move, double[] Turn)> history = [];
        (double[] point, double[] gradient) = (start, new double[start.Length]);
        double value = objective(point, gradient);
        for (int step = 0; step < MostSteps; step++)
        {
            double[] direction = Direction(gradient, history, curvatures);
            double descent = -Vectors.Dot(direction, gradient);
            double[] nextGradient = new double[start.Length];
            double[]? next = null;
            for (double length = Math.Min(1, LongestMove / direction.Max(Math.Abs)); next is null && length * descent > NegligibleDescent; length /= 2)
            {
                double[] trial = Plus(point, direction, length);
                double trialValue = objective(trial, nextGradient);
                (next, value) = trialValue <= value - (1e-4 * length * descent) ? (trial, trialValue) : (null, value);
            }

            if (next is null)
            {
                break;
            }

            (double[] move, double[] turn) = (Plus(next, point, -1), Plus(nextGradient, gradient, -1));
            history = Vectors.Dot(move, turn) > 0 ? [.. history.TakeLast(Memory - 1), (move, turn)] : [];
            (point, gradient) = (next, nextGradient);
        }

        return point;
    }

    private static double[] Plus(double[] vector, double[] other, double factor)
    {
        double[] sum = [.. vector];
        Vectors.AddScaled(sum, other, factor);
        return sum;
    }

    // Nocedal's two loops.
    private static double[] Direction(double[] gradient, List<(double[] Move, double[] Turn)> history, double[] curvatures)
    {
        double[] direction = Array.ConvertAll(gradient, slope => -slope);
        double[] weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Vectors.Dot(history[k].Move, direction) / Vectors.Dot(history[k].Move, history[k].Turn);
            Vectors.AddScaled(direction, history[k].Turn, -weights[k]);
        }

        for (int i = 0; i < direction.Length; i++)
        {
            direction[i] /= curvatures[i];
        }

        for (int k = 0; k < history.Count; k++)
        {
            double back = Vectors.Dot(history[k].Turn, direction) / Vectors.Dot(history[k].Move, history[k].Turn);
            Vectors.AddScaled(direction, history[k].Move, weights[k] - back);
        }

        return direction;
    }
}
