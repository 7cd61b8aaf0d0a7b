using MarketDiscovery.Data;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>A logit's weights, and the chance that a period has one of its customers: 1 unless arrivals are censored.</summary>
internal sealed record LogitFit(IReadOnlyList<double> Weights, double ArrivalProbability);

/// <summary>
/// Fits the multinomial logit by maximum likelihood. A weak normal prior on the log weights keeps them finite when a
/// product never sold or nobody ever left. The last parameter is the log odds of an arrival, used only when censored.
/// </summary>
internal sealed class LogitEstimator
{
    private const double VarianceAroundMean = 3 * 3;
    private const double VarianceOfMean = 10 * 10;
    private readonly Observations data;
    private readonly double[] sales;

    private LogitEstimator(Observations data)
    {
        this.data = data;
        sales = [.. data.Products.Select((_, product) => (double)data.Sales(product))];
    }

    public static LogitFit Fit(Observations data)
    {
        var estimator = new LogitEstimator(data);
        double buying = (data.Purchases + 0.5) / (data.Total + 1);
        double arriving = data.Censored ? Math.Min(2 * buying, (1 + buying) / 2) : 1;
        double[] start = [.. estimator.sales.Select(sold => Math.Log((sold + 0.5) / (data.Purchases + 1))), data.Censored ? Math.Log(arriving / (1 - arriving)) : 0];
        double[] curvatures = [.. estimator.sales.Select(sold => sold + 1), data.Purchases + 1];
        double[] best = QuasiNewton.Minimise(estimator.Loss, start, curvatures);
        return new LogitFit([.. best[..^1].Select(Math.Exp)], estimator.Arriving(best));
    }

    private double Arriving(double[] parameters) => data.Censored ? 1 / (1 + Math.Exp(-parameters[^1])) : 1;

    // With S the weights on offer and a the arrival probability: P(j) = a w_j / (1 + S), P(none) = (1 + (1 - a) S) / (1 + S).
    private double Loss(double[] parameters, double[] gradient)
    {
        double arriving = Arriving(parameters);
        double[] weights = [.. parameters[..^1].Select(Math.Exp)];
        double loss = -data.Purchases * Math.Log(arriving);
        double byArriving = -data.Purchases / arriving;
        Array.Clear(gradient);
        for (int t = 0; t < data.Count; t++)
        {
            double onOffer = 0;
            foreach (int product in Bits.Members(data.Offer(t)))
            {
                onOffer += weights[product];
            }

            double absent = data.Outcome(t) == data.NoPurchase ? 1 - arriving : 0;
            double numerator = 1 + (absent * onOffer);
            double byWeight = data.Counts[t] * ((1 / (1 + onOffer)) - (absent / numerator));
            loss += data.Counts[t] * Math.Log((1 + onOffer) / numerator);
            byArriving += absent > 0 ? data.Counts[t] * onOffer / numerator : 0;
            foreach (int product in Bits.Members(data.Offer(t)))
            {
                gradient[product] += byWeight;
            }
        }

        double mean = parameters[..^1].Average();
        for (int product = 0; product < weights.Length; product++)
        {
            double deviation = parameters[product] - mean;
            loss += (deviation * deviation / (2 * VarianceAroundMean)) - (sales[product] * parameters[product]);
            gradient[product] = (gradient[product] * weights[product]) - sales[product] + (deviation / VarianceAroundMean) + (mean / VarianceOfMean / weights.Length);
        }

        gradient[^1] = (byArriving * arriving * (1 - arriving)) + (parameters[^1] / VarianceOfMean);
        return loss + (((mean * mean) + (parameters[^1] * parameters[^1])) / (2 * VarianceOfMean));
    }
}
