namespace MarketDiscovery.Numerics;

/// <summary>Solves A x = b for a positive definite A that is known only by its products, preconditioned by a diagonal.</summary>
internal static class ConjugateGradients
{
    /// <param name="multiply">Sets its second vector to A times its first.</param>
    /// <param name="diagonal">About the diagonal of A.</param>
    /// <param name="rightSide">b.</param>
    /// <param name="mostIterations">When to stop in any case.</param>
    /// <param name="tolerance">The part of the residual's norm that may be left.</param>
    public static double[] Solve(
        Action<double[], double[]> multiply,
        double[] diagonal,
        double[] rightSide,
        int mostIterations,
        double tolerance
    )
    {
        double[] solution = new double[rightSide.Length];
        double[] image = new double[rightSide.Length];
        double[] residual = [.. rightSide];
        double[] direction = Vectors.Quotients(residual, diagonal);
        double size = Vectors.Dot(residual, direction);
        double goal = tolerance * tolerance * size;
        for (int iteration = 0; iteration < mostIterations && size > goal; iteration++)
        {
            multiply(direction, image);
            double length = size / Vectors.Dot(direction, image);
            Vectors.AddScaled(solution, direction, length);
            Vectors.AddScaled(residual, image, -length);

            // The image has served, and its room takes the next direction.
            double[] next = image;
            Vectors.Divide(next, residual, diagonal);
            double nextSize = Vectors.Dot(residual, next);
            Vectors.AddScaled(next, direction, nextSize / size);
            (direction, image) = (next, direction);
            size = nextSize;
        }

        return solution;
    }
}
