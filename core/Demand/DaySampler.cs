using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Demand;

/// <summary>
/// Moves a day's hidden things by steps that each leave their exact distribution unchanged: Gibbs steps for the
/// customers, and Metropolis-Hastings steps for the sell-out times and the day's shock.
/// </summary>
internal sealed class DaySampler(DayDraw day, Random random)
{
    private readonly BasketSampler baskets = new(day, random);
    private readonly ShockPrior usual = ShockPrior.Usual(day.Model.Noise);
    private readonly ShockPrior unusual = ShockPrior.Unusual(day.Model.Noise);
    private readonly double[] trialExpected = new double[day.Model.Layout.Width];
    private SellOutOrder trial = new(day.Model.Layout.Products, day.Model.Layout.Width);
    private ShockPrior prior;
    private double logDensityOfDay;

    public DayDraw Day => day;

    /// <summary>The distribution of the shock, as it stood at the end of the last sweep.</summary>
    public ShockPosterior Posterior { get; private set; }

    /// <summary>The last sweep's <see cref="BasketSampler.Draw"/>.</summary>
    public double BasketScore { get; private set; }

    public void Sweep()
    {
        BasketScore = day.Model.Noise.MoreChance > 0 ? baskets.Draw() : 0;
        logDensityOfDay = day.LogDensityOfDay(day.Shock, day.Expected);
        DrawKindOfDay();
        foreach (PeriodDraw period in day.Periods)
        {
            if (period.Order.Count > 0)
            {
                MoveTimes(period);
            }
        }

        MoveShock();
    }

    private void DrawKindOfDay()
    {
        double oddsOfUsual = Math.Exp(usual.LogDensity(day.Shock) - unusual.LogDensity(day.Shock));
        bool isUnusual = unusual.Chance > 0 && random.NextDouble() * (1 + oddsOfUsual) < 1;
        prior = isUnusual ? unusual : usual;
    }

    private void MoveTimes(PeriodDraw period)
    {
        period.Order.Evaluate(period.Untimed);
        foreach (int product in period.Period.SoldOut)
        {
            MoveTime(period, product);
        }

        // This move is the slowest to forget, and the more so the more has sold out.
        const int MostJointMoves = 4;
        for (int move = 0; move < Math.Min(MostJointMoves, period.Order.Count) && day.Periods.Length == 1; move++)
        {
            MoveTimesWithShock(period);
        }
    }

    /// <summary>A random walk in the logarithm of the time, reflected at the period's end.</summary>
    private void MoveTime(PeriodDraw period, int product)
    {
        int from = Array.IndexOf(period.Order.Products, product);
        double time = period.Order.Times[from];

        // The c-th customer's time has a relative variance of 1 / c, and the product's own shock adds 1 / k.
        double spread = Math.Sqrt((1 / (period.Untimed[product] + 1)) + (1 / day.Model.Noise.ProductShape));
        double proposed = Math.Exp(-Math.Abs(Math.Log(time) + Step(spread)));
        trial.CopyFrom(period.Order);
        int to = trial.Move(from, proposed);
        for (int place = Math.Min(from, to); place < Math.Max(from, to); place++)
        {
            trial.Stretches[place + 1] = day.NewStretch()
                .After(trial.Stretches[place], trial.Products[place], day.SecondChoices);
        }

        Try(period, day.Shock, logJacobian: Math.Log(proposed / time));
    }

    /// <summary>A busier day sells out sooner. Where much sells out, neither can move far without the other.</summary>
    private void MoveTimesWithShock(PeriodDraw period)
    {
        double lasting = Math.Max(0, day.Model.Layout.Outcomes - period.Order.Count);
        double ofEach = Math.Min(day.Model.Noise.ProductShape, Vectors.Sum(day.Customers) / day.Model.Layout.Outcomes);
        double logFactor = Step(1 / Math.Sqrt(prior.Shape + (lasting * ofEach)));
        double factor = Math.Exp(logFactor);
        if (period.Order.Times[period.Order.Count - 1] * factor >= 1)
        {
            return;
        }

        trial.CopyFrom(period.Order);
        for (int place = 0; place < trial.Count; place++)
        {
            trial.Times[place] *= factor;
        }

        double shock = day.Shock / factor;
        Try(period, shock, (trial.Count * logFactor) + prior.LogDensity(shock) - prior.LogDensity(day.Shock));
    }

    private void Try(PeriodDraw period, double shock, double logJacobian)
    {
        trial.Integrate(period.Exposure);
        trial.Evaluate(period.Untimed);
        day.Expected.AsSpan().CopyTo(trialExpected);
        Vectors.AddScaled(trialExpected, period.Order.Expected, -1);
        Vectors.AddScaled(trialExpected, trial.Expected, 1);
        double ofDay = day.LogDensityOfDay(shock, trialExpected);
        if (Accepts(trial.LogRates - period.Order.LogRates + ofDay - logDensityOfDay + logJacobian))
        {
            (period.Order, trial) = (trial, period.Order);
            trialExpected.AsSpan().CopyTo(day.Expected);
            day.Shock = shock;
            logDensityOfDay = ofDay;
        }
    }

    /// <summary>A draw from Laplace's gamma, and then a random walk, which leaves a far tail where that draw would stick.</summary>
    private void MoveShock()
    {
        Posterior = ShockPosterior.Of(day, prior);
        double fresh = Math.Max(float.Epsilon, Gamma.Sample(random, Posterior.Shape, Posterior.Shape / Posterior.Mean));
        TryShock(fresh, Posterior.LogDensity(day.Shock) - Posterior.LogDensity(fresh));
        TryShock(day.Shock * Math.Exp(Step(1 / Math.Sqrt(Posterior.Shape))), logProposalRatio: 0);
    }

    private void TryShock(double shock, double logProposalRatio)
    {
        double ofDay = day.LogDensityOfDay(shock, day.Expected);
        double ofPrior = prior.LogDensity(shock) - prior.LogDensity(day.Shock);
        if (Accepts(ofDay - logDensityOfDay + ofPrior + logProposalRatio))
        {
            day.Shock = shock;
            logDensityOfDay = ofDay;
        }
    }

    /// <summary>Uniform over three spreads either way, which is near the best width for a random walk in one variable.</summary>
    private double Step(double spread) => 6 * spread * (random.NextDouble() - 0.5);

    private bool Accepts(double logRatio) => logRatio >= 0 || random.NextDouble() < Math.Exp(logRatio);
}
