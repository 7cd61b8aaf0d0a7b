namespace MarketDiscovery.Numerics;

/// <summary>Gives a function's value at a point, and fills in its gradient.</summary>
internal delegate double SmoothFunction(double[] point, double[] gradient);

/// <summary>Where a search ended, and whether that is because no descent was left rather than no steps or a stall.</summary>
internal sealed record Minimum(double[] Point, double Value, bool Converged);

/// <summary>Limited-memory BFGS on <see cref="Vectors"/>, so that its result is the same on every processor.</summary>
internal static class QuasiNewton
{
    // Pairs of steps that L-BFGS remembers. From 5 to 20 is usual.
    private const int Memory = 12;
    private const int UsualMostSteps = 300;

    // Parameters are logarithms, and a longer move could overflow before the line search cuts it back.
    private const double LongestMove = 3;
    private const double NegligibleDescent = 1e-8;

    // A full step may promise this many negligible descents, or this part of the value, and still be lost in rounding.
    private const double SlackOfStall = 100;
    private const double Rounding = 1e-10;

    // Armijo's condition: a step must deliver this part of the descent that the slope promises.
    private const double SufficientDescent = 1e-4;

    /// <param name="objective">The function to minimise.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="curvatures">A guess at the diagonal of the Hessian.</param>
    /// <param name="mostSteps">When to give up.</param>
    /// <param name="negligible">A descent that is not worth a step.</param>
    public static Minimum Minimise(
        SmoothFunction objective,
        double[] start,
        double[] curvatures,
        int mostSteps = UsualMostSteps,
        double negligible = NegligibleDescent
    )
    {
        var history = new History();
        Position at = Evaluate(objective, start);
        for (int step = 0; step < mostSteps; step++)
        {
            double[] direction = history.Direction(at.Gradient, curvatures);
            Position? next = SearchLine(objective, at, direction, negligible);
            if (next is null)
            {
                // A line search also ends where the promised descent does not come, and that is no minimum.
                double promised = -Vectors.Dot(direction, at.Gradient);
                bool isFlat = promised <= (SlackOfStall * negligible) + (Rounding * Math.Abs(at.Value));
                if (isFlat || !history.Forget())
                {
                    return new Minimum(at.Point, at.Value, Converged: isFlat && double.IsFinite(at.Value));
                }

                continue;
            }

            history.Add(move: Plus(next.Point, at.Point, -1), turn: Plus(next.Gradient, at.Gradient, -1));
            at = next;
        }

        return new Minimum(at.Point, at.Value, Converged: false);
    }

    private static Position Evaluate(SmoothFunction objective, double[] point)
    {
        double[] gradient = new double[point.Length];
        double value = objective(point, gradient);
        return new Position(point, value, gradient);
    }

    /// <summary>Halves the step until it descends enough. Null if what is left to gain is negligible.</summary>
    private static Position? SearchLine(SmoothFunction objective, Position from, double[] direction, double negligible)
    {
        double descent = -Vectors.Dot(direction, from.Gradient);
        double length = Math.Min(1, LongestMove / direction.Max(Math.Abs));
        while (length * descent > negligible)
        {
            Position trial = Evaluate(objective, Plus(from.Point, direction, length));
            if (trial.Value <= from.Value - (SufficientDescent * length * descent))
            {
                return trial;
            }

            length /= 2;
        }

        return null;
    }

    private static double[] Plus(double[] vector, double[] other, double factor)
    {
        double[] sum = [.. vector];
        Vectors.AddScaled(sum, other, factor);
        return sum;
    }

    private sealed record Position(double[] Point, double Value, double[] Gradient);

    /// <summary>
    /// The latest moves, and how the gradient turned along each: together they stand in for the Hessian.
    /// </summary>
    private sealed class History
    {
        private readonly List<(double[] Move, double[] Turn, double Curvature)> steps = [];

        /// <returns>Whether there was anything to forget.</returns>
        public bool Forget()
        {
            bool knew = steps.Count > 0;
            steps.Clear();
            return knew;
        }

        public void Add(double[] move, double[] turn)
        {
            double curvature = Vectors.Dot(move, turn);
            if (!(curvature > 0))
            {
                // The function is not convex here, so what was learned elsewhere would mislead.
                steps.Clear();
                return;
            }

            if (steps.Count == Memory)
            {
                steps.RemoveAt(0);
            }

            steps.Add((move, turn, curvature));
        }

        /// <summary>Nocedal's two loops.</summary>
        public double[] Direction(double[] gradient, double[] curvatures)
        {
            double[] direction = Array.ConvertAll(gradient, slope => -slope);
            double[] weights = new double[steps.Count];
            for (int k = steps.Count - 1; k >= 0; k--)
            {
                weights[k] = Vectors.Dot(steps[k].Move, direction) / steps[k].Curvature;
                Vectors.AddScaled(direction, steps[k].Turn, -weights[k]);
            }

            for (int i = 0; i < direction.Length; i++)
            {
                direction[i] /= curvatures[i];
            }

            for (int k = 0; k < steps.Count; k++)
            {
                double back = Vectors.Dot(steps[k].Turn, direction) / steps[k].Curvature;
                Vectors.AddScaled(direction, steps[k].Move, weights[k] - back);
            }

            return direction;
        }
    }
}
