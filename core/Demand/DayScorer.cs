using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// Adds up the gradient of the log density over draws. By Fisher's identity, its mean is the gradient of the
/// log-likelihood of what was recorded.
/// </summary>
internal sealed class DayScorer(DemandModel model, Switching switching)
{
    private const int CountsInTable = 512;

    private readonly DemandLayout layout = model.Layout;
    private readonly double[] costs = new double[model.Layout.Width];
    private readonly double[] slopes = new double[model.Layout.Width];
    private readonly double[] digammaGaps = DigammaGaps(model.Noise.ProductShape);
    private readonly double dayShapeTerm =
        1 + Math.Log(model.Noise.DayShape) - SpecialFunctions.DiGamma(model.Noise.DayShape);

    private readonly double[][] flowSlopes = new double[model.Layout.Products + 1][];
    private double dayMore;
    private double dayMoreSquared;

    /// <summary>The slopes by the entries of P.</summary>
    public FlowTables SecondChoices { get; } = new(switching);

    /// <summary>Those by the hours' and the prices' parameters.</summary>
    public double[] PeriodEffects { get; } = new double[model.Layout.PeriodEffects];

    public NoiseScore Noise { get; } = new();

    /// <summary>The customers who left for want of a listed product: the figure whose drift is watched.</summary>
    public double Lost { get; private set; }

    /// <param name="day">A draw.</param>
    /// <param name="posterior">The distribution of its shock.</param>
    /// <param name="basketScore">What <see cref="BasketSampler"/> gave for it.</param>
    /// <param name="weight">One over the day's draws.</param>
    /// <param name="logRates">Gets the slopes by the logarithms of the day's first-choice rates.</param>
    public void Add(DayDraw day, ShockPosterior posterior, double basketScore, double weight, Span<double> logRates)
    {
        SetCosts(day, posterior);
        SecondChoices.On(layout.Panel.Days[day.Number], flowSlopes);
        Stretch? pending = null;
        foreach (PeriodDraw period in day.Periods)
        {
            AddPeriod(day, period, weight, ref pending);
        }

        pending!.PassBack(day.SecondChoices, flowSlopes);
        double ofBuyers = 0;
        double ofNeverBuyers = 0;
        foreach (FirstChoices wanted in day.FirstChoices)
        {
            wanted.PassBack(PeriodEffects);
            ofBuyers += Vectors.Sum(wanted.Slopes.AsSpan(0, layout.Products)) / weight;
            Vectors.AddScaled(logRates, wanted.Slopes, 1);
            ofNeverBuyers += wanted.Slopes[layout.Products] / weight;
            Array.Clear(wanted.Slopes);
        }

        // Larger baskets also mean fewer customers for the same units.
        double ofMore =
            basketScore - (ofBuyers * model.Noise.UnitsACustomer) + (ofNeverBuyers * model.NeverBuyersForBaskets);
        dayMore += weight * ofMore;
        dayMoreSquared += weight * ofMore * ofMore;
        AddShapes(day, posterior, weight);
    }

    /// <summary>
    /// The information on the baskets is the square of each day's mean score (BHHH). What the draws' own noise adds to
    /// that square is taken off, as far as they show it.
    /// </summary>
    public void EndDay(int draws)
    {
        const double LeastPartOfSquare = 0.3;
        double square = dayMore * dayMore;
        double ofDraws = draws > 1 ? (dayMoreSquared - square) / (draws - 1) : 0;
        Noise.More.Add(dayMore, Math.Max(square - ofDraws, LeastPartOfSquare * square));
        dayMore = 0;
        dayMoreSquared = 0;
    }

    /// <summary>digamma(k + c) - digamma(k), for the small counts.</summary>
    private static double[] DigammaGaps(double shape)
    {
        double[] gaps = new double[CountsInTable];
        for (int count = 1; count < gaps.Length; count++)
        {
            gaps[count] = gaps[count - 1] + (1 / (shape + count - 1));
        }

        return gaps;
    }

    /// <summary>
    /// The cost of expecting one more customer is g times the own shock's mean. The slope by log g has mean zero, and a
    /// part of it is added as a control variate: that takes out nearly all the noise of the drawn shock.
    /// </summary>
    private void SetCosts(DayDraw day, ShockPosterior posterior)
    {
        double shockSlope = posterior.Prior.Shape - (posterior.Prior.Rate * day.Shock);
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            costs[outcome] = day.Shock * day.OwnShock(outcome);
            shockSlope += day.Customers[outcome] - (costs[outcome] * day.Expected[outcome]);
        }

        double towardsMode = posterior.Mean * shockSlope / posterior.Shape;
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double shape = model.Shapes[outcome];
            double rate = shape + (posterior.Mean * day.Expected[outcome]);
            costs[outcome] += towardsMode * shape * (shape + day.Customers[outcome]) / (rate * rate);
        }
    }

    private void AddPeriod(DayDraw day, PeriodDraw period, double weight, ref Stretch? pending)
    {
        SellOutOrder order = period.Order;
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double reward = period.Untimed[outcome] > 0 ? period.Untimed[outcome] / order.Expected[outcome] : 0;
            slopes[outcome] = reward - costs[outcome];
        }

        if (layout.Hours.Count > 0)
        {
            PeriodEffects[layout.Hours.Start + period.Period.Hour] +=
                weight * (order.Count + Vectors.Dot(slopes, order.Expected));
        }

        for (int place = 0; place <= order.Count; place++)
        {
            // Periods in a row share a stretch, which is passed back once for all of them.
            Stretch stretch = order.Stretches[place];
            if (stretch != pending)
            {
                pending?.PassBack(day.SecondChoices, flowSlopes);
                pending = stretch;
            }

            double exposure = weight * period.Exposure * order.Length(place);
            Vectors.AddScaled(stretch.Slopes, slopes, exposure);
            if (place < order.Count)
            {
                stretch.Slopes[order.Products[place]] += weight / stretch.Rates[order.Products[place]];
            }

            AddLost(stretch, period.Period, exposure * day.Shock);
        }
    }

    /// <summary>Leaving at once and leaving later can make up for each other, so only their sum settles.</summary>
    private void AddLost(Stretch stretch, ShelfPeriod period, double exposure)
    {
        int leaving = layout.Products;
        double laterLeaving = model.SecondChoices.OfStockOuts[leaving][leaving] / stretch.Reach;
        foreach (int product in stretch.Missing)
        {
            if (!period.IsListed(product))
            {
                continue;
            }

            double[] row = model.SecondChoices.OfStockOuts[product];
            double stranded = 0;
            foreach (int other in stretch.Missing)
            {
                stranded += row[other];
            }

            Lost += exposure * stretch.Wanted.Rates[product] * (row[leaving] + (stranded * laterLeaving));
        }
    }

    /// <summary>A variance whose shock explains the part r of all the variance has the information r^2 / 2.</summary>
    private void AddShapes(DayDraw day, ShockPosterior posterior, double weight)
    {
        if (posterior.Prior.IsUnusual)
        {
            Noise.UnusualDays += weight;
        }
        else
        {
            double meanLog = SpecialFunctions.DiGamma(posterior.Shape) + Math.Log(posterior.Mean / posterior.Shape);
            double shape = posterior.Prior.Shape;
            double part = Math.Max(0, 1 - (shape * posterior.Mean / posterior.Shape));
            Noise.Day.Add(weight * shape * (dayShapeTerm + meanLog - posterior.Mean), weight * part * part / 2);
        }

        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double mean = day.Shock * day.Expected[outcome];
            if (mean > 0)
            {
                double shape = model.Shapes[outcome];
                double count = day.Customers[outcome];
                double gap =
                    outcome < layout.Products && count < CountsInTable
                        ? digammaGaps[(int)count]
                        : SpecialFunctions.DiGamma(shape + count) - SpecialFunctions.DiGamma(shape);
                double score = shape * (gap - Logarithms.OfOnePlus(mean / shape) + ((mean - count) / (shape + mean)));
                if (outcome < layout.Products)
                {
                    AddProductShape(score, mean / ((shape * model.Noise.BasketFactor) + mean), weight);
                }
                else
                {
                    double part = mean / (shape + mean);
                    Noise.Leaver.Add(weight * score, weight * part * part / 2);
                }
            }
        }
    }

    /// <summary>
    /// The baskets explain the rest of a product's variance, by the factor (1 + q) / (1 - q). So the variance's logarithm
    /// has the slopes -r by the log shape and 2 (1 - r) / (1 - q^2) by q, and half their products are the information.
    /// </summary>
    private void AddProductShape(double score, double part, double weight)
    {
        double byMore = 2 * (1 - part) / (1 - (model.Noise.MoreChance * model.Noise.MoreChance));
        Noise.Product.Add(weight * score, weight * part * part / 2);
        Noise.OnMoreByVariance += weight * byMore * byMore / 2;
        Noise.OnProductAndMore -= weight * part * byMore / 2;
    }
}
