using MarketDiscovery.Demand;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests.Demand;

/// <summary>The demand model's mathematics, against slow and plain ways to the same numbers.</summary>
public class DemandMathTests
{
    [Fact]
    public void Vector_logarithms_are_the_plain_ones()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1_000; trial++)
        {
            double value = Math.Exp(60 * (random.NextDouble() - 0.5));
            Assert.Equal(Math.Log(value), VectorLogarithm.WeightedSum([0, 1, 0, 0], [0, value, 1, 1]), 1e-11);
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void The_gradient_is_that_of_finite_differences(bool visits, bool events)
    {
        Shop shop = Shop.Draw(products: 4, types: 7, longestRanking: 3, new Random(1))
            .WithPromotions([1, 2, 3, 4], new Random(2));
        ShopDay[] days = [.. shop.Days(events ? 16 : 40, new Random(3))];
        Panel read = Given
            .Table(
                events ? SimulatedTables.Events(shop, [days]) : SimulatedTables.Sales(shop, [days], !visits),
                new() { Prices = true }
            )
            .Panel!;
        Panel panel = read with
        {
            Stores = ["north", "south"],
            Days = [.. read.Days, .. read.Days.Select(day => WithoutFirstProduct(day) with { Store = 1 })],
            Attributes = [new ProductAttribute("brand", [0, 0, 1, 1], [])],
        };
        var fitter = new DemandFitter(panel, new FitOptions());
        var random = new Random(4);
        DemandState state = fitter.Start();
        double[] point = [.. state.Point.Parameters.Select(value => value + Normal.Sample(random, 0, 0.05))];
        DemandModel At(double[] parameters) => fitter.ModelAt(state.Point with { Parameters = parameters });
        fitter.Score(At(point), state.Hidden, panel.Days, step: 0, draws: 1);

        double[] gradient = GradientAtDraw(fitter, At(point), state.Hidden);
        foreach (Block block in fitter.Layout.Blocks.Where(block => block.Count > 0))
        {
            const double Step = 1e-5;
            double[] direction = new double[point.Length];
            block.Draw(direction, scale: 1, random);
            double Along(double length) =>
                LogDensity(At([.. point.Zip(direction, (value, move) => value + (length * move))]), state.Hidden);
            double expected = (Along(Step) - Along(-Step)) / (2 * Step);
            Assert.Equal(expected, Vectors.Dot(gradient, direction), 1e-3 * (1 + Math.Abs(expected)));
        }
    }

    /// <summary>
    /// Days are simulated customer by customer, and those that end as the table does are kept (rejection sampling).
    /// Two products sell out, there are baskets, and both kinds of shock.
    /// </summary>
    [Fact]
    public void The_sampler_draws_what_brute_force_keeps()
    {
        Panel panel = Given.Csv("period,product,units,stock\n1,a,3,0\n1,b,2,0\n1,c,2,5\n").Panel!;
        var layout = new DemandLayout(panel, TrafficModel.Auto);
        double[][] rows =
        [
            [0, 0.6, 0.1, 0.3],
            [0.1, 0, 0.7, 0.2],
            [0.3, 0.3, 0, 0.4],
            [0.2, 0.1, 0.2, 0.5],
        ];
        var noise = new Noise(DayShape: 6, ProductShape: 4, LeaverShape: 1, MoreChance: 0.3, UnusualDays: 0.2);
        var model = new DemandModel(layout, layout.Centre, noise, new FlowTables(rows, rows));
        var sampler = new DaySampler(new DayDraw(model, HiddenState.Start(panel)), new Random(1));
        sampler.Day.Load(0, panel.Days[0]);
        double[] Draw(int _)
        {
            sampler.Sweep();
            sampler.Day.Save();
            sampler.Day.Load(0, panel.Days[0]);
            float[] times = sampler.Day.Hidden.Times;
            return
            [
                times[0],
                times[1],
                times[0] < times[1] ? 1 : 0,
                sampler.Day.Shock,
                sampler.Day.Customers.Sum() / 5,
            ];
        }

        double[][] drawn = [.. Enumerable.Range(0, 60_000).Select(Draw)];
        double[] wanted = sampler.Day.FirstChoices[0].Rates;
        var random = new Random(2);
        double[][] kept =
        [
            .. Enumerable
                .Range(0, 500_000)
                .Select(_ => Simulate(wanted, new SecondChoices(rows), noise, random))
                .OfType<double[]>(),
        ];
        Assert.InRange(kept.Length, 10_000, 500_000);
        Assert.All(Enumerable.Range(0, 5), figure =>
            Assert.Equal(kept.Average(day => day[figure]), drawn.Average(day => day[figure]), 0.015)
        );
    }

    [Fact]
    public void The_stored_model_sends_customers_where_the_fitted_one_does()
    {
        double[][] rows =
        [
            [0, 0.6, 0.1, 0.3],
            [0.1, 0, 0.7, 0.2],
            [0.3, 0.3, 0, 0.4],
            [0.2, 0.1, 0.2, 0.5],
        ];
        var wanted = new FirstChoices(4, usualRates: [5, 3, 2, 0]);
        wanted.UsualRates.CopyTo(wanted.Tastes, 0);
        wanted.Complete([]);
        OfferSet onlyC = OfferSet.Of([2], 3);
        double[] stored = new double[4];
        new SecondChoices(rows).Add(onlyC, wanted.Rates, 1, stored);

        // By hand: 2 want c, 0.5 + 2.1 try it second, and 2 in 7 of the 3.3 who try a or b go on to it.
        Assert.Equal(4.6 + (3.3 * 2 / 7), stored[2], 1e-12);
        Assert.Equal(stored, new Stretch(3, 4).Offering(onlyC, wanted, rows).Rates, (first, second) =>
            Math.Abs(first - second) < 1e-12
        );
    }

    /// <returns>Null unless a and b ran out at 3 and 2 units, and c sold 2.</returns>
    /// <summary>The day in a store that does not list product 0.</summary>
    private static ShelfDay WithoutFirstProduct(ShelfDay day) =>
        new(
            day.Number,
            [
                .. day.Periods.Select(period => new ShelfPeriod(
                    period.Label,
                    period.Hour,
                    period.Length,
                    period.Offer.Without(0),
                    [.. period.SoldOut.Where(product => product != 0)],
                    [.. period.Outcomes.Where(sales => sales.Outcome != 0)]
                )
                {
                    Unlisted = [0],
                }),
            ]
        );

    private static double[]? Simulate(double[] wanted, SecondChoices onward, Noise noise, Random random)
    {
        double shock =
            random.NextDouble() < noise.UnusualDays
                ? Gamma.Sample(random, Noise.UnusualShape, Noise.UnusualShape / Noise.UnusualMean)
                : Gamma.Sample(random, noise.DayShape, noise.DayShape);
        double[] own =
        [
            .. Enumerable.Range(0, 3).Select(_ => shock * Gamma.Sample(random, noise.ProductShape, noise.ProductShape)),
        ];
        int[] stock = [3, 2, 1_000];
        double[] gone = [0, 0, 0];
        double time = 0;
        for (int customers = 0; ; customers++)
        {
            double[] rates = new double[4];
            onward.Add(OfferSet.Of(Enumerable.Range(0, 3).Where(product => stock[product] > 0), 3), wanted, 1, rates);
            rates = Vectors.Products(own, rates);
            time += Exponential.Sample(random, rates.Sum());
            if (time > 1)
            {
                return stock is [<= 0, <= 0, 998]
                    ? [gone[0], gone[1], gone[0] < gone[1] ? 1 : 0, shock, customers / 5.0]
                    : null;
            }

            int bought = Categorical.Sample(random, rates);
            stock[bought] -= Geometric.Sample(random, 1 - noise.MoreChance);
            gone[bought] = time;
        }
    }

    private static double LogDensity(DemandModel model, HiddenState hidden)
    {
        var day = new DayDraw(model, hidden);
        double sum = 0;
        foreach ((int number, ShelfDay recorded) in model.Layout.Panel.Days.Index())
        {
            day.Load(number, recorded);
            sum += day.LogDensityOfDay(day.Shock, day.Expected);
            foreach (PeriodDraw period in day.Periods)
            {
                period.Order.Evaluate(period.Untimed);
                sum += period.Order.LogRates + (period.Order.Count * Math.Log(period.Exposure));
            }
        }

        return sum;
    }

    /// <summary>A posterior of no width turns the control variate off, which leaves the plain gradient.</summary>
    private static double[] GradientAtDraw(DemandFitter fitter, DemandModel model, HiddenState hidden)
    {
        DemandLayout layout = model.Layout;
        var day = new DayDraw(model, hidden);
        var scorer = new DayScorer(model, fitter.Switching);
        var table = new RateTable(layout);
        foreach ((int number, ShelfDay recorded) in layout.Panel.Days.Index())
        {
            double[] slopes = new double[layout.Width];
            day.Load(number, recorded);
            scorer.Add(
                day,
                new ShockPosterior(ShockPrior.Usual(model.Noise), Mean: 1, Shape: 1e300),
                basketScore: 0,
                weight: 1,
                slopes
            );
            table.Add(layout.Days[number], slopes);
        }

        double[] gradient = new double[layout.Count];
        table.AddTo(gradient);
        fitter.Switching.AddGradient(model.Parameters, scorer.SecondChoices, gradient);
        Vectors.AddScaled(gradient.AsSpan(0, layout.PeriodEffects), scorer.PeriodEffects, 1);
        return gradient;
    }
}
