namespace MarketDiscovery.Demand.Curvature;

/// <summary>What a sell-out at an unknown time says: only that demand D was at least the c customers who were served.</summary>
/// <param name="Told">The part of the information that the count D would have had.</param>
/// <param name="Length">The expected share of the period for which the product was out.</param>
/// <param name="Elasticity">That of the customers who missed it, by its rate. A higher rate also empties the shelf sooner.</param>
/// <param name="Variance">That of the length, over its square.</param>
internal readonly record struct SellOut(double Told, double Length, double Elasticity, double Variance)
{
    /// <param name="served">c.</param>
    /// <param name="mean">The mean of D, which is negative binomial.</param>
    /// <param name="shape">Its shape.</param>
    public static SellOut Of(int served, double mean, double shape)
    {
        double variance = mean * (1 + (mean / shape));
        (double demand, double varianceLeft) = MomentsFrom(served, mean, shape, variance);
        double untold = Math.Min(1, varianceLeft / variance);

        // The c-th of D customers comes at a time that is beta(c, D + 1 - c), whose mean is taken to second order in D.
        double time = Math.Min(
            served / (served + 1.0),
            served / (demand + 1) * (1 + (varianceLeft / Math.Pow(demand + 1, 2)))
        );
        double length = 1 - time;
        double byDemand = time / (demand + 1);
        double ofLength = (byDemand * byDemand * varianceLeft) + (time * length / (demand + 2));
        return new SellOut(1 - untold, length, 1 + (byDemand * untold * mean / length), ofLength / (length * length));
    }

    /// <summary>The mean and the variance of D, given that it is at least some count.</summary>
    private static (double Mean, double Variance) MomentsFrom(int least, double mean, double shape, double variance)
    {
        const double NegligibleWeight = 1e-4;
        if (least < mean - (4 * Math.Sqrt(variance)) || least < mean / 20)
        {
            return (mean, variance);
        }

        double odds = mean / (mean + shape);
        (double total, double first, double second) = (0, 0, 0);
        double weight = 1;
        for (double excess = 0; weight > NegligibleWeight * total && total < 1e200; excess++)
        {
            total += weight;
            first += weight * excess;
            second += weight * excess * excess;
            weight *= odds * (shape + least + excess) / (least + excess + 1);
        }

        double meanExcess = first / total;
        return (least + meanExcess, Math.Max(0, (second / total) - (meanExcess * meanExcess)));
    }
}
