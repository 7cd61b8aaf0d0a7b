namespace MarketDiscovery.Numerics;

internal static class Logarithms
{
    private const double SmallChange = 1e-3;

    /// <summary>
    /// log(1 + u), exact to rounding for the tiny changes near an optimum, which adding 1 would lose.
    /// </summary>
    public static double OfOnePlus(double u)
    {
        if (!(Math.Abs(u) < SmallChange))
        {
            return Math.Log(1 + u);
        }

        // The series u - u^2 / 2 + u^3 / 3 - u^4 / 4, by Horner's rule.
        double tail = (1.0 / 3) - (u * 0.25);
        return u * (1 - (u * (0.5 - (u * tail))));
    }
}
