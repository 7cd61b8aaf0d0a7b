using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Simulation;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests.Estimation;

public class ShelfEstimationTests
{
    [Fact]
    public void The_likelihood_is_the_Poisson_one_integrated_over_the_days_shock()
    {
        Panel shelf = Given.Csv("period,product,units,stock\n1,a,3,1\n1,b,5,1\n2,a,0,0\n2,b,9,1\n").Panel!;
        var types = new TypeMixture([new Ranking([0, 1]), new Ranking([1])], [2, 4]);
        Traffic traffic = Traffic.Constant with { ShockVariance = 0.2 };
        var design = new ShelfDesign(
            shelf,
            SellOutSampler.Draw(shelf, new Estimate(types, 0, true, traffic), draws: 1, seed: 0)
        );
        static double Day(params (double Rate, int Sales)[] products) =>
            Math.Log(
                Integrate.OnClosedInterval(
                    shock =>
                        Gamma.PDF(5, 5, shock)
                        * products.Aggregate(1.0, (all, one) => all * Poisson.PMF(shock * one.Rate, one.Sales)),
                    1e-9,
                    15
                )
            );

        double factorials =
            SpecialFunctions.FactorialLn(3) + SpecialFunctions.FactorialLn(5) + SpecialFunctions.FactorialLn(9);
        Assert.Equal(
            Day((2, 3), (4, 5)) + Day((6, 9)) + factorials,
            ShelfLikelihood.Of(design, types, traffic).Value,
            1e-5
        );
    }

    [Fact]
    public void A_lone_products_sell_out_times_are_those_of_its_last_sale()
    {
        // The tenth sale at a rate of 20 comes at a gamma time, here cut off at the day's end.
        Panel shelf = Given.Csv("period,product,units,stock\n1,a,10,0\n").Panel!;
        var model = new Estimate(new TypeMixture([new Ranking([0])], [20]), 0, true, Traffic.Constant);
        double mean = 0.5 * Gamma.CDF(11, 20, 1) / Gamma.CDF(10, 20, 1);
        Assert.Equal(
            mean,
            SellOutSampler.Draw(shelf, model, draws: 4_000, seed: 1).Average(day => day.Stretches[0][0].Share),
            0.01
        );
    }

    [Fact]
    public void No_small_move_of_a_rate_or_of_the_traffic_improves_an_estimate()
    {
        Panel shelf = Given
            .Table(SimulatedTables.Events(Shop.MilkShelf, [Shop.MilkShelf.Days(70, new Random(1))]))
            .Panel!;
        Estimate guess = ShelfStart.Guess(shelf, new FitOptions());
        var design = new ShelfDesign(shelf, SellOutSampler.Draw(shelf, guess, draws: 1, seed: 0));
        Estimate best = ShelfEstimator.Fit(design, guess.Mixture.With(new Ranking([4, 7]), 0), guess.Traffic);
        var traffic = new TrafficParameters(design, best.Traffic!);
        var random = new Random(1);
        double Nudge() => 0.02 * (random.NextDouble() - 0.5);

        for (int trial = 0; trial < 100; trial++)
        {
            TypeMixture rates = best.Mixture with
            {
                Shares = [.. best.Mixture.Shares.Select(rate => rate * (1 + Nudge()))],
            };
            Traffic moved = traffic.Moved([.. traffic.Values.Select(_ => Nudge())], trial % 2);
            Assert.InRange(ShelfLikelihood.Of(design, rates, moved).Value, double.MinValue, best.LogLikelihood + 1e-3);
        }
    }
}
