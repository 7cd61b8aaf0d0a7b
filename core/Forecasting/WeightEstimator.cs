using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>A fitted table of weights, and how many of the periods or visits have one of its customers. The rest never buy.</summary>
internal sealed record WeightFit(WeightedModel Model, double Arrivals, bool Converged);

/// <summary>
/// Fits a table of weights by maximum likelihood with normal priors. A weight's logarithm is a part that all rows share,
/// plus the row's spread times a standard normal part of its own. With every spread at zero, each model here is the logit.
/// </summary>
internal sealed class WeightEstimator
{
    // Weak priors keep the shared parts finite when a product never sold or nobody ever left.
    private const double VarianceAroundMean = 3 * 3;
    private const double VarianceOfLevels = 10 * 10;
    private readonly PairLikelihood data;
    private readonly double[] spreads;
    private readonly Func<double[][], WeightedModel> make;
    private readonly double[] slopes;
private readonly bool everyoneMayBuy;

    private WeightEstimator(PairLikelihood data, double[] spreads, Func<double[][], WeightedModel> make, bool everyoneMayBuy)
{
this.everyoneMayBuy = everyoneMayBuy;
this.data = data;
        this.spreads = spreads;
        this.make = make;
        slopes = new double[data.Pairs];
    }

    // The parameters are the shared row, the level of the arrivals, and each row's own parts.
    private int Columns => data.Products + 1;

    private int Level => Columns;

/// <summary>A never-buyer is hard to tell from low weights, so among recorded visitors it is kept only if the data calls for it.</summary>
public static WeightFit Logit(PairLikelihood data)
{
const double SmallestGain = 2;
(WeightFit with, double lossWith) = Logit(data, everyoneMayBuy: false);
if (data.IsCensored)
{
return with;
}

(WeightFit without, double lossWithout) = Logit(data, everyoneMayBuy: true);
return lossWithout - lossWith > SmallestGain ? with : without;
}

    /// <param name="data">What was seen.</param>
    /// <param name="logit">Where to start.</param>
    /// <param name="spread">How far the moves from one product may differ from those from another.</param>
    public static WeightFit Chain(PairLikelihood data, WeightFit logit, double spread)
    {
        double[] spreads = [.. Enumerable.Repeat(spread, data.Products), 0];
        var estimator = new WeightEstimator(data, spreads, weights => new MarkovChain(weights), HasNoNeverBuyer(data, logit));
        return estimator.FitRoughly(estimator.Start(logit.Model.Weights[0], logit.Arrivals));
    }

    public static WeightFit Classes(PairLikelihood data, WeightFit logit, int classes, double spread, Random random)
    {
        const double Scatter = 0.5;
        var estimator = new WeightEstimator(data, [.. Enumerable.Repeat(spread, classes)], weights => new LatentClasses(weights), HasNoNeverBuyer(data, logit));
        double[] start = estimator.Start(logit.Model.Weights[0], logit.Arrivals);
        for (int own = estimator.Level + 1; own < start.Length; own++)
        {
            start[own] = MathNet.Numerics.Distributions.Normal.Sample(random, 0, Scatter);
        }

        return estimator.FitRoughly(start);
    }

    private static (WeightFit Fit, double Loss) Logit(PairLikelihood data, bool everyoneMayBuy)
{
const int MostSteps = 300;
const double Negligible = 1e-6;
var estimator = new WeightEstimator(data, spreads: [0], weights => new LatentClasses(weights), everyoneMayBuy);
double sold = data.Sales.Sum();
double buying = (sold + 0.5) / (data.Exposure + 1);
double arrivals = data.IsBounded ? Math.Min(2 * buying, (1 + buying) / 2) : 2 * buying;

// Weights in proportion to sales, and large enough to give about as many of them as were seen.
double odds = buying / ((everyoneMayBuy ? 1 : arrivals) - buying);
double[] weights = Array.ConvertAll(data.Sales, sales => odds * (sales + 0.5) / (sold + 1));
return estimator.Fit(estimator.Start(weights, arrivals), MostSteps, Negligible);
}

private static bool HasNoNeverBuyer(PairLikelihood data, WeightFit logit) => !data.IsCensored && logit.Arrivals == 1;

private int Own(int row, int column) => Level + 1 + (row * Columns) + column;

    private double[] Start(double[] weights, double arrivals)
    {
        double[] start = new double[Own(spreads.Length, 0)];
        for (int product = 0; product < data.Products; product++)
        {
            start[product] = Math.Log(weights[product]);
        }

        if (!everyoneMayBuy)
{
// A fit can end so near 1 that it rounds to it.
start[Level] = Math.Log(data.IsBounded ? arrivals / Math.Max(1e-9, 1 - arrivals) : arrivals);
}

        return start;
    }

    /// <summary>A richer model is one of several in a mixture, and its last digits would be lost in that.</summary>
    private WeightFit FitRoughly(double[] start) => Fit(start, mostSteps: 80, negligible: 0.003).Fit with { Converged = true };

    private (WeightFit Fit, double Loss) Fit(double[] start, int mostSteps, double negligible)
    {
        Minimum best = QuasiNewton.Minimise(Loss, start, Curvatures(), mostSteps, negligible);
        return (new WeightFit(make(Weights(best.Point)), Arrivals(best.Point), best.Converged), best.Value);
    }

    /// <summary>About one for each sale that bears on a parameter.</summary>
    private double[] Curvatures()
    {
        double[] shared = [.. data.Sales.Append(data.Sales.Sum() / 4).Select(sales => sales / data.Dispersion)];
        IEnumerable<double> own = spreads.SelectMany(spread => shared.Select(sales => 1 + (spread * spread * sales / (2 * spreads.Length))));
        return [.. shared.Select(sales => sales + 1), (data.Sales.Sum() / data.Dispersion) + 1, .. own];
    }

private double Arrivals(double[] parameters)
{
if (everyoneMayBuy)
{
return 1;
}

return data.IsBounded ? 1 / (1 + Math.Exp(-parameters[Level])) : Math.Exp(parameters[Level]);
}

    /// <summary>A row without a spread is the logit's, whose last weight is 1.</summary>
    private bool IsShared(int row, int column) => column < data.Products || spreads[row] > 0;

    private double[][] Weights(double[] parameters)
    {
        double Weight(int row, int column) => IsShared(row, column) ? Math.Exp(parameters[column] + (spreads[row] * parameters[Own(row, column)])) : 1;

        return [.. spreads.Select((_, row) => Enumerable.Range(0, Columns).Select(column => Weight(row, column)).ToArray())];
    }

    private double Loss(double[] parameters, double[] gradient)
    {
        WeightedModel model = make(Weights(parameters));
        double arrivals = Arrivals(parameters);
        double[] rates = data.Rates(model, arrivals);
        double logLikelihood = data.Value(rates, slopes);
        double[][] byWeight = [.. spreads.Select(_ => new double[Columns])];
        data.AddGradient(model, arrivals, slopes, byWeight);
        for (int row = 0; row < spreads.Length; row++)
        {
            for (int column = 0; column < Columns; column++)
            {
                gradient[column] -= IsShared(row, column) ? byWeight[row][column] : 0;
                gradient[Own(row, column)] = -spreads[row] * byWeight[row][column];
            }
        }

        gradient[Level] = -Vectors.Dot(slopes, rates) * (data.IsBounded ? 1 - arrivals : 1);
        return AddPriors(parameters, gradient) - logLikelihood;
    }

    private double AddPriors(double[] parameters, double[] gradient)
    {
        double mean = Vectors.Sum(parameters.AsSpan(0, data.Products)) / data.Products;
        double penalty = mean * mean / (2 * VarianceOfLevels);
        for (int index = 0; index < parameters.Length; index++)
        {
            bool isProduct = index < data.Products;
            double deviation = parameters[index] - (isProduct ? mean : 0);
            double variance = index switch
            {
                _ when index < Level => VarianceAroundMean,
                _ when index == Level => VarianceOfLevels,
                _ => 1,
            };
            penalty += deviation * deviation / (2 * variance);
            gradient[index] += (deviation / variance) + (isProduct ? mean / VarianceOfLevels / data.Products : 0);
        }

        return penalty;
    }
}
