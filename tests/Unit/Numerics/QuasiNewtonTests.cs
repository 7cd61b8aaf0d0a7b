using MarketDiscovery.Numerics;

namespace MarketDiscovery.Tests.Numerics;

public class QuasiNewtonTests
{
    [Theory]
    [InlineData(1, 50, true)]
    [InlineData(1, 1, false)]
    [InlineData(-1, 50, false)]
    public void A_search_has_converged_only_where_no_descent_is_left(double signOfSlope, int mostSteps, bool converged)
    {
        // With the wrong sign, every line search stalls far from the minimum.
        double Bowl(double[] point, double[] gradient)
        {
            gradient[0] = signOfSlope * 2 * (point[0] - 9);
            return Math.Pow(point[0] - 9, 2);
        }

        Minimum found = QuasiNewton.Minimise(Bowl, [0], [1], mostSteps);
        Assert.Equal((converged, converged), (found.Converged, Math.Abs(found.Point[0] - 9) < 1e-3));
    }
}
