using MarketDiscovery.Demand.Curvature;
using MarketDiscovery.Demand.Days;
using MarketDiscovery.Demand.Model;
using MarketDiscovery.Demand.Steps;
using MarketDiscovery.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MarketDiscovery.Demand.Search;

/// <summary>
/// Finds the share of those who left that comes back the next day, by weighted least squares of each day's residual on
/// the day before's leavers. Demand that stays high would show in the same way. So the earlier residuals are controls,
/// and so are the leavers of two days before, whose coefficient is taken off.
/// </summary>
internal sealed class ComebackEvidence(DemandModel model)
{
    private const int Regressors = 5;
    private const double MemoryOfResiduals = 0.8;
    private const double ErrorsToClaim = 3;
    private const double MostComingBack = 0.8;

    private readonly int products = model.Effects.Products;

    // The normal equations, a row after the other, with the right side last in each.
    private readonly double[] sums = new double[Regressors * (Regressors + 1)];
    private readonly Past[] pasts = new Past[model.Effects.Products];
    private (int Store, int Number) lastDay = (-1, 0);

    /// <summary>It is zero unless the data shows it clearly.</summary>
    public Measured Share
    {
        get
        {
            const double Ridge = 1e-6;
            Matrix<double> equations = Matrix<double>.Build.DenseOfRowMajor(Regressors, Regressors + 1, sums);
            Matrix<double> covariance = (
                equations.RemoveColumn(Regressors) + (Ridge * Matrix<double>.Build.DenseIdentity(Regressors))
            ).Inverse();
            Vector<double> slopes = covariance * equations.Column(Regressors);
            double share = slopes[0] - Math.Max(0, slopes[1]);
            double error = Math.Sqrt(covariance[0, 0] + covariance[1, 1]);
            return share > ErrorsToClaim * error ? new Measured(Math.Min(MostComingBack, share), error) : default;
        }
    }

    public void Add(DayDraw day, DayInformation told, ReadOnlySpan<PeriodOutlook> outlooks, double[] byLogRates)
    {
        if (lastDay != (day.Day.Store, day.Day.Number - 1))
        {
            Array.Clear(pasts);
        }

        lastDay = (day.Day.Store, day.Day.Number);
        Span<double> due = stackalloc double[products];
        Span<double> left = stackalloc double[products];
        foreach (PeriodOutlook outlook in outlooks)
        {
            double traffic = told.Shock.Mean * outlook.Period.Exposure;
            Vectors.AddScaled(due, outlook.Period.Customers.Shoppers.InRange.Rates, traffic);
            outlook.Flows.AddLeavers(left, traffic);
        }

        for (int product = 0; product < products; product++)
        {
            (Past past, double weight) = (pasts[product], told.Totals[product]);
            if (weight > 0)
            {
                AddRow(
                    [past.Left / due[product], past.LeftBefore / due[product], past.Residual, past.Earlier, 1],
                    weight,
                    byLogRates[product]
                );
            }

            double residual = byLogRates[product] / (weight + 1);
            pasts[product] = new Past(
                left[product],
                past.Left,
                residual,
                double.Lerp(past.Residual, past.Earlier, MemoryOfResiduals)
            );
        }
    }

    public void Add(ComebackEvidence other) => Vectors.AddScaled(sums, other.sums, 1);

    private void AddRow(ReadOnlySpan<double> regressors, double weight, double score)
    {
        for (int row = 0; row < Regressors; row++)
        {
            Span<double> equation = sums.AsSpan(row * (Regressors + 1), Regressors + 1);
            Vectors.AddScaled(equation[..Regressors], regressors, weight * regressors[row]);
            equation[Regressors] += score * regressors[row];
        }
    }

    /// <summary>One product's leavers of yesterday and of the day before, yesterday's residual, and a mean of the earlier ones.</summary>
    private readonly record struct Past(double Left, double LeftBefore, double Residual, double Earlier);
}
