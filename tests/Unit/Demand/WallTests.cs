using MarketDiscovery.Demand;
using MarketDiscovery.Numerics;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests.Demand;

/// <summary>The penalty on flows below zero, against its formula.</summary>
public class WallTests
{
    private const int Products = 5;
    private readonly DemandFitter fitter;

    public WallTests()
    {
        Shop shop = Shop.Draw(Products, types: 8, longestRanking: 3, new Random(1));
        ShopDay[] days = [.. shop.Days(20, new Random(2))];
        fitter = new DemandFitter(Given.Table(SimulatedTables.Sales(shop, [days], true), new()).Panel!, new());
    }

    [Fact]
    public void The_gradient_is_that_of_finite_differences()
    {
        const double Step = 1e-6;
        var random = new Random(3);
        double[] point = Noise(0.5, random);
        double[] direction = Noise(1, random);
        double Along(double length) => Penalty([.. point.Zip(direction, (value, move) => value + (length * move))]);

        double expected = -(Along(Step) - Along(-Step)) / (2 * Step);
        Assert.True(Penalty(point) > 1);
        Assert.Equal(expected, Vectors.Dot(Gradient(point), direction), 1e-4 * Math.Abs(expected));
    }

    [Fact]
    public void Slight_noise_around_no_switching_does_not_touch_it()
    {
        double[] point = Noise(0.02, new Random(4));
        point[fitter.Layout.Leaving.Start] = 10;

        Assert.Contains(fitter.Switching.Matrix(point).SelectMany(row => row), flow => flow < 0);
        Assert.All(Gradient(point), slope => Assert.Equal(0, slope));
    }

    private double[] Noise(double scale, Random random) =>
        [.. fitter.Layout.Centre.Select(_ => Normal.Sample(random, 0, scale))];

    private double[] Gradient(double[] point)
    {
        double[] gradient = new double[point.Length];
        new FlowWall(fitter.Layout, fitter.Switching, point).AddGradient(gradient);
        return gradient;
    }

    /// <summary>As docs/method.md gives it.</summary>
    private double Penalty(double[] point)
    {
        double[][] flows = fitter.Switching.Matrix(point);
        double[] sales = fitter.Layout.Rough.Outcomes[..Products];
        double sum = 0;
        for (int from = 0; from < Products; from++)
        {
            foreach (int to in Enumerable.Range(0, Products).Where(to => to != from))
            {
                double unit = 0.1 * Math.Sqrt(sales[to] / (sales.Sum() - sales[from]));
                sum += Math.Pow(Math.Min(0, (flows[from][to] / unit) + 1), 2) / 2;
            }
        }

        return sum;
    }
}
