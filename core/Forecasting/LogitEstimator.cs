using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// A logit's weights, and the chance that a period has one of its customers: 1 unless arrivals are censored.
/// </summary>
internal sealed record LogitFit(IReadOnlyList<double> Weights, double ArrivalProbability, bool Converged = true);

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
        double[] curvatures = [.. estimator.sales.Select(sold => sold + 1), data.Purchases + 1];
        Minimum best = QuasiNewton.Minimise(estimator.Loss, estimator.Start(), curvatures);
        return new LogitFit(Weights(best.Point), estimator.Arriving(best.Point), best.Converged);
    }

    private static double[] Weights(double[] parameters) => [.. parameters[..^1].Select(Math.Exp)];

    /// <summary>
    /// Weights in proportion to sales, and twice as many arrivals as purchases where there is room for that.
    /// </summary>
    private double[] Start()
    {
        IEnumerable<double> logWeights = sales.Select(sold => Math.Log((sold + 0.5) / (data.Purchases + 1)));
        double buying = (data.Purchases + 0.5) / (data.Total + 1);
        double arriving = Math.Min(2 * buying, (1 + buying) / 2);
        double logOdds = data.Censored ? Math.Log(arriving / (1 - arriving)) : 0;
        return [.. logWeights, logOdds];
    }

    private double Arriving(double[] parameters) => data.Censored ? 1 / (1 + Math.Exp(-parameters[^1])) : 1;

    /// <summary>
    /// With S the weights on offer and a the arrival probability, P(j) = a w_j / (1 + S) and
    /// P(none) = (1 + (1 - a) S) / (1 + S). The loss is what depends on the offer sets, plus what each product adds.
    /// </summary>
    private double Loss(double[] parameters, double[] gradient)
    {
        double arriving = Arriving(parameters);
        double[] weights = Weights(parameters);
        OfferTerms offers = SumOverOffers(weights, arriving);
        double mean = parameters[..^1].Average();

        double loss = offers.Loss;
        for (int product = 0; product < weights.Length; product++)
        {
            double deviation = parameters[product] - mean;
            double prior = deviation * deviation / (2 * VarianceAroundMean);
            loss += prior - (sales[product] * parameters[product]);
        }

        for (int product = 0; product < weights.Length; product++)
        {
            double excessSales = (offers.ByWeight[product] * weights[product]) - sales[product];
            double pullToMean = (parameters[product] - mean) / VarianceAroundMean;
            double pullOfMeanToZero = mean / VarianceOfMean / weights.Length;
            gradient[product] = excessSales + pullToMean + pullOfMeanToZero;
        }

        double logOdds = parameters[^1];
        gradient[^1] = (offers.ByArriving * arriving * (1 - arriving)) + (logOdds / VarianceOfMean);
        double priorOfLevels = ((mean * mean) + (logOdds * logOdds)) / (2 * VarianceOfMean);
        return loss + priorOfLevels;
    }

    private OfferTerms SumOverOffers(double[] weights, double arriving)
    {
        double loss = -data.Purchases * Math.Log(arriving);
        double byArriving = -data.Purchases / arriving;
        double[] byWeight = new double[weights.Length];
        for (int t = 0; t < data.Count; t++)
        {
            double onOffer = 0;
            foreach (int product in data.Offer(t))
            {
                onOffer += weights[product];
            }

            // Only a period without a purchase can have had no arrival.
            double absent = data.Outcome(t) == data.NoPurchase ? 1 - arriving : 0;
            double numerator = 1 + (absent * onOffer);
            loss += data.Counts[t] * Math.Log((1 + onOffer) / numerator);
            if (absent > 0)
            {
                byArriving += data.Counts[t] * onOffer / numerator;
            }

            double slope = data.Counts[t] * ((1 / (1 + onOffer)) - (absent / numerator));
            foreach (int product in data.Offer(t))
            {
                byWeight[product] += slope;
            }
        }

        return new OfferTerms(loss, byWeight, byArriving);
    }

    /// <summary>A part of the loss, with its derivatives by each weight and by the arrival probability.</summary>
    private sealed record OfferTerms(double Loss, double[] ByWeight, double ByArriving);
}
