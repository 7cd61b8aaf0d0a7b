namespace MarketDiscovery.Estimation;

/// <summary>
/// The rates of fixed types and the traffic that maximise a shelf's likelihood. Traffic and stock-outs are confounded,
/// so alternating between them would crawl: each Newton step moves both.
/// </summary>
internal sealed class ShelfEstimator
{
    private const int MostSteps = 100;

    // In log-likelihood: far below what any test can tell.
    private const double NegligibleGain = 1e-4;
    private const int MostHalvings = 12;
    private const double LongestTrafficMove = 1;

    // The logarithm's quadratic model is poor near zero, and climbing back from there takes a step for each doubling.
    private const double LargestDrop = 0.9;

    // Days that differ by less than 0.3%, or by more than a factor of 3, are all the same to the rest of the fit.
    private const double LeastVariance = 1e-5;
    private const double MostVariance = 10;
    private const double VarianceProbe = 0.1;

    // Far from the optimum the loss need not be convex, and a damped step still descends.
    private static readonly double[] Dampings = [0, 1e-3, 0.1, 10];
    private readonly ShelfDesign design;
    private TypeMixture mixture;
    private ShelfLikelihood at;

    private ShelfEstimator(ShelfDesign design, TypeMixture start, Traffic? traffic)
    {
        this.design = design;
        mixture = start;
        at = ShelfLikelihood.Of(design, start, traffic);
    }

    /// <param name="design">The shelf.</param>
    /// <param name="start">The types, and rates to start from.</param>
    /// <param name="traffic">Its parts, and values to start from. Null with visits.</param>
    public static Estimate Fit(ShelfDesign design, TypeMixture start, Traffic? traffic)
    {
        var estimator = new ShelfEstimator(design, start, traffic);
        bool converged = double.IsFinite(estimator.at.Value) && estimator.Optimise();
        return estimator.Result(converged);
    }

    private bool Optimise()
    {
        for (int step = 0; step < MostSteps; step++)
        {
            double before = at.Value;
            bool atOptimum = NewtonStep();
            MoveShockVariance();
            if (at.Value - before < NegligibleGain || atOptimum)
            {
                return true;
            }
        }

        return false;
    }

    /// <returns>Whether the step was so small, and so well foreseen, that another would gain nothing.</returns>
    private bool NewtonStep()
    {
        const double SmallGain = 0.01;
        var quadratic = new ShelfQuadratic(at, mixture);
        foreach (double damping in Dampings)
        {
            QuadraticStep step = quadratic.Newton(damping);
            double before = at.Value;
            if (Math.Abs(step.Gain) < NegligibleGain && damping == 0)
            {
                return false;
            }

            if (step.Gain > 0 && TryStep(step, quadratic.Traffic))
            {
                double surprise = Math.Abs(at.Value - before - step.Gain);
                return damping == 0 && step.Gain < SmallGain && surprise < NegligibleGain;
            }
        }

        return false;
    }

    private bool TryStep(QuadraticStep step, TrafficParameters traffic)
    {
        double length = Math.Min(1, LongestTrafficMove / step.TrafficChange.Select(Math.Abs).DefaultIfEmpty().Max());
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            double Between(double from, double to) => length == 1 ? to : from + (length * (to - from));

            TypeMixture moved = mixture with { Shares = [.. mixture.Shares.Zip(step.Rates, Between)] };
            var there = ShelfLikelihood.Of(
                design,
                moved,
                at.Traffic is null ? null : traffic.Moved(step.TrafficChange, length)
            );
            if (there.Value > at.Value)
            {
                mixture = moved;
                at = there;
                return true;
            }

            length *= halvings == 0 ? LargestDrop : 0.5;
        }

        return false;
    }

    /// <summary>
    /// One Newton step in the logarithm of the variance, by differences. It hardly interacts with the rest.
    /// </summary>
    private void MoveShockVariance()
    {
        if (at.Traffic is not { ShockVariance: > 0 } traffic)
        {
            return;
        }

        Traffic Scaled(double logFactor) =>
            traffic with
            {
                ShockVariance = Math.Clamp(traffic.ShockVariance * Math.Exp(logFactor), LeastVariance, MostVariance),
            };

        double lower = at.ValueUnder(Scaled(-VarianceProbe));
        double higher = at.ValueUnder(Scaled(VarianceProbe));
        double slope = (higher - lower) / (2 * VarianceProbe);
        double bend = ((2 * at.Value) - lower - higher) / (VarianceProbe * VarianceProbe);
        double move = bend > Math.Abs(slope) ? slope / bend : Math.Sign(slope);
        if (at.ValueUnder(Scaled(move)) > at.Value + NegligibleGain)
        {
            at = ShelfLikelihood.Of(design, mixture, Scaled(move));
        }
    }

    private Estimate Result(bool converged)
    {
        int[] alive = [.. Enumerable.Range(0, mixture.Types.Length).Where(type => mixture.Shares[type] > 0)];
        double total = at.Traffic is null ? mixture.Shares.Sum() : 1;
        IEnumerable<double> rates = alive.Select(type => mixture.Shares[type] / total);
        var kept = new TypeMixture([.. alive.Select(type => mixture.Types[type])], [.. rates]);
        return new Estimate(kept, at.Value, converged, at.Traffic);
    }
}
