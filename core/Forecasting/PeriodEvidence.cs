using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Forecasting;

/// <summary>Periods with at most one customer each.</summary>
internal sealed class PeriodEvidence(Observations data) : Evidence
{
    public override PairLikelihood Pairs => field ??= new PairLikelihood(data);

    public override double ArrivalTerms => Likelihood.ArrivalTerms(data);

    public override ArrivalModel ModelOf(Estimate estimate) =>
        new(estimate.Mixture.Customers(data), estimate.Mixture.ArrivalProbability(data));

    public override Estimate FitIndependent() => ShareEstimator.Fit(data, StartingTypes.Independent(data));

    public override double? Aicc(double logLikelihood, int parameters) =>
        Likelihood.Aicc(logLikelihood, parameters, data.Periods);

    public override Score ScoreOf(ArrivalModel model)
    {
        var score = new Score();
        double[] probabilities = new double[data.NoPurchase + 1];
        for (int t = 0; t < data.Count; t++)
        {
            model.Fill(data.Offer(t), probabilities);
            double squares = probabilities[^1] * probabilities[^1];
            foreach (int product in data.Offer(t))
            {
                squares += probabilities[product] * probabilities[product];
            }

            double seen = probabilities[data.Outcome(t)];
            score.AddErrors(data.Counts[t], seen, squares, alternatives: data.Offer(t).Count + 1);
            score.LogLikelihood += data.Counts[t] * Score.Log(seen);
        }

        return score;
    }
}
