using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// How far the lost sales may be off, as relative standard errors. The parameters' part is Laplace's approximation with
/// the delta method, g' (J' W J + Q)^-1 g. To that come chance, the Monte Carlo error and the model's own error.
/// </summary>
internal sealed class Uncertainty
{
    // Of conjugate gradients. Too few would understate a variance, and it is solved only twice.
    private const int Iterations = 80;

    // The model's own errors were set so that the ranges hold on the benchmark's worlds.
    private const double ModelErrorWithVisits = 0.03;
    private const double ModelErrorWithTimes = 0.05;
    private const double ModelErrorByDay = 0.07;

    // Many stores leave hardly any sampling error, and at a unit a day the lost sales have come out high.
    private const double ModelErrorOfChainByDay = 0.13;

    // Among many products, one store's days cannot place a few strong flows. They are shrunk, and their customers are
    // counted as leaving. The allowance is phased in with the products, and with the pairs' scale beyond its start.
    private const double ModelErrorOfStrongFlows = 0.4;
    private const double ProductsOfNarrowShelf = 12;
    private const double ProductsOfWideShelf = 28;
    private const double ScaleOfStrongFlows = 0.18;

    // On real daily data the share who switch has come out this much above what the hours showed.
    private const double ModelErrorOfSwitchingByDay = 0.1;
    private const double ModelErrorOfSwitching = 0.02;

    // What a product loses in a day varies by about half of itself: by its own shock, and by when it sold out.
    private const double VarianceOfDaysLoss = 0.25;

    // One shelf in a hundred on which nobody switches would pass this by chance.
    private const double ErrorsToClaimSwitching = 2.33;

    private readonly DemandLayout layout;
    private readonly FittedDemand demand;
    private readonly double[] diagonal;
    private readonly double[] lostByProduct;
    private readonly double[] chanceByProduct;
    private readonly double[] chanceByStore;
    private readonly double[] leverage;
    private readonly double commonVariance;

    public Uncertainty(FittedDemand demand, History history)
    {
        this.demand = demand;
        layout = demand.Layout;
        leverage = history.Leverage;
        lostByProduct = new double[layout.Products];
        chanceByProduct = new double[layout.Products];
        chanceByStore = new double[layout.Panel.Stores.Count];
        (double[] byRates, double diverted) = SlopesByRates(history);
        double[] bySwitching = SlopesBySwitching();
        Information information = demand.Fitter.Information;
        diagonal = information.Diagonal(demand.Model, demand.State.Scales);
        Func<double[], int, double[]> solve = information.Solver(demand.Model, demand.State.Scales, Damping.None);
        double Variance(double[] slopes) => Vectors.Dot(slopes, solve(slopes, Iterations));

        Vectors.AddScaled(byRates, bySwitching, 1);
        double lost = Math.Max(1, lostByProduct.Sum());
        commonVariance =
            (Variance(byRates) / lost / lost) + Math.Pow(demand.State.RelativeError, 2) + Math.Pow(ModelError, 2);
        OfTotal = Math.Sqrt(commonVariance + (chanceByProduct.Sum() / lost / lost));

        double missed = lost + diverted;
        double ofSwitching = Variance(bySwitching);
        bool byDay = layout.Panel.HasOnlyTotals;
        OfSwitchShare = double.Hypot(
            Math.Sqrt(ofSwitching) / missed,
            byDay ? ModelErrorOfSwitchingByDay : ModelErrorOfSwitching
        );
        ShowsSwitching = IsBeyondChance(diverted, missed, bySwitching, ofSwitching);
    }

    public double OfTotal { get; }

    /// <summary>The standard error of the share who switch, from 0 to 1.</summary>
    public double OfSwitchShare { get; }

    public bool ShowsSwitching { get; }

    private double ModelError =>
        layout.Panel switch
        {
            { HasVisits: true } => ModelErrorWithVisits,
            { Calendar.HasHours: true } => ModelErrorWithTimes,
            { Stores.Count: > 1 } => ModelErrorOfChainByDay,
            _ => double.Hypot(ModelErrorByDay, ModelErrorOfStrongFlows * RiskOfStrongFlows),
        };

    /// <summary>From 0 to 1.</summary>
    private double RiskOfStrongFlows
    {
        get
        {
            static double Phased(double value, double none, double full) =>
                Math.Clamp((value - none) / (full - none), 0, 1);
            double scale = demand.State.Scales[layout.Blocks.ToList().IndexOf(layout.Pairs)];
            return Phased(layout.Products, ProductsOfNarrowShelf, ProductsOfWideShelf)
                * Phased(scale, layout.Pairs.Scale, ScaleOfStrongFlows);
        }
    }

    public double OfProduct(int product)
    {
        double ofLeaving = Math.Pow(leverage[product], 2) / diagonal[layout.OwnLeaving.Start + product];
        double own = (ofLeaving + chanceByProduct[product]) / Math.Pow(Math.Max(1, lostByProduct[product]), 2);
        return Math.Sqrt(commonVariance + own + Math.Pow(OfLevel(product), 2));
    }

    public double OfStore(int store, double lost) =>
        Math.Sqrt(commonVariance + (chanceByStore[store] / Math.Pow(Math.Max(1, lost), 2)));

    /// <summary>How many of its standard errors an attribute's pull on those who switch is above none.</summary>
    public double LikenessInErrors(int attribute) =>
        demand.Model.Parameters[layout.Likeness.Start + attribute]
        * Math.Sqrt(diagonal[layout.Likeness.Start + attribute]);

    /// <summary>That of a product's first-choice rate beside the others'.</summary>
    public double OfLevel(int product) => 1 / Math.Sqrt(diagonal[layout.Levels.Start + product]);

    /// <summary>Lost sales grow in proportion to the rates of the products and the days that had them.</summary>
    private (double[] Slopes, double Diverted) SlopesByRates(History history)
    {
        var table = new RateTable(layout);
        double[] slopes = new double[layout.Count];
        double[] lost = new double[layout.Width];
        double diverted = 0;
        double varianceOfBasket = demand.Model.UnitsACustomer * demand.Model.Noise.BasketFactor;
        foreach ((int number, ShelfDay day) in layout.Panel.Days.Index())
        {
            Array.Clear(lost);
            foreach (HistoryPeriod row in day.Periods.Select((_, period) => history.RowOf(number, period)).Distinct())
            {
                for (int product = 0; product < layout.Products; product++)
                {
                    lost[product] += row.Lost(product);
                    diverted += row.Diverted(product);
                }
            }

            table.Add(layout.Days[number], lost);
            for (int product = 0; product < layout.Products; product++)
            {
                double chance = lost[product] * (varianceOfBasket + (VarianceOfDaysLoss * lost[product]));
                lostByProduct[product] += lost[product];
                chanceByProduct[product] += chance;
                chanceByStore[day.Store] += chance;
            }
        }

        // A shift of all the hours is the same as one of all the rates.
        history.ArrivalsByHour.AsSpan(0, layout.Hours.Count).CopyTo(layout.Hours.Of(slopes));
        Vectors.Scale(layout.Hours.Of(slopes), lostByProduct.Sum() / history.Arrivals);
        table.AddTo(slopes);
        return (slopes, diverted);
    }

    private double[] SlopesBySwitching()
    {
        double[][] byEntry = demand.Fitter.Switching.NewMatrix();
        for (int row = 0; row < byEntry.Length; row++)
        {
            byEntry[row][layout.Products] = leverage[row];
        }

        double[] slopes = new double[layout.Count];
        demand.Fitter.Switching.AddGradient(demand.Model.Parameters, byEntry, slopes);
        return slopes;
    }

    /// <summary>
    /// A Wald test of "nobody switches". The prior itself expects switching, so its pull is first taken out of the
    /// estimate and its precision out of the variance.
    /// </summary>
    private bool IsBeyondChance(double diverted, double missed, double[] slopes, double variance)
    {
        double priorVariance = layout
            .Blocks.Zip(demand.State.Scales, (block, scale) =>
                scale * scale * Vectors.Dot(block.Of(slopes), block.Of(slopes))
            )
            .Sum();
        double excess = variance / Math.Max(0, priorVariance - variance);
        double fromData = diverted - (excess * Vectors.Dot(slopes, layout.FromCentre(demand.Model.Parameters)));
        double error = double.Hypot(Math.Sqrt(variance * (1 + excess)), ModelErrorOfSwitching * missed);
        return fromData > ErrorsToClaimSwitching * error;
    }
}
