using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Statistics;

namespace MarketDiscovery.Demand;

/// <summary>
/// Finds the demand model's posterior mode by stochastic approximation: each step moves the chains of hidden things,
/// and then takes a damped Fisher-scoring step along their gradient. The steps come in epochs, whose parameters are
/// averaged (Polyak-Ruppert), until two epochs in a row give the same lost sales.
/// </summary>
internal sealed class DemandFitter
{
    // The information is only near the truth, and a step of this part of Newton's is stable up to a threefold error.
    private const double Gain = 0.6;
    private const double LongestStep = 0.5;

    // With one draw in a step. The gradient's noise, and so the need for caution, falls with more.
    private const double Caution = 0.6;

    // Small panels can afford to solve for a step closely. In large ones the next step makes up for what is left.
    private const int IterationsWhenSmall = 24;
    private const int IterationsWhenLarge = 15;

    // Empty shelves are looked for after each of the first epochs, and two more must pass before the fit can end.
    private const int EpochsOfSearch = 3;
    private const int FirstEpochSteps = 8;
    private const double StepGrowth = 1.2;
    private const int MostEpochs = 15;

    // Few days make a noisy gradient. They get several draws in a step, and more after each epoch that was too
    // noisy, as in Monte Carlo EM. A fit that is only slow to arrive needs more steps, and not dearer ones.
    private const double FirstDrawsOfDays = 1_100;
    private const double DrawGrowth = 1.4;
    private const int MostDraws = 24;

    // Shares of the lost sales, about a tenth of what the data can tell of them. Daily sales alone tell least.
    private const double ErrorTolerated = 0.008;
    private const double ErrorToleratedByDay = 0.03;
    private const double NegligibleDrift = 0.005;
    private const double BasketDriftTolerated = 0.01;

    // Of the customers: lost sales below this are measured against it, and not against themselves.
    private const double NegligibleLoss = 0.005;

    private readonly int seed;

    private readonly double customers;
    private double[]? logRateSlopes;

    public DemandFitter(Panel panel, FitOptions options)
    {
        seed = options.Seed;
        Layout = new DemandLayout(panel, options.Traffic);
        Switching = new Switching(Layout);
        customers = panel.Sales() / Layout.Rough.Grain;
    }

    public DemandLayout Layout { get; }

    public Switching Switching { get; }

    public Information Information => field ??= new Information(Layout, Switching);

    private double Tolerated => Layout.Panel.HasOnlyTotals ? ErrorToleratedByDay : ErrorTolerated;

    public DemandState Start()
    {
        var start = new DemandPoint(Layout.Centre, Noise.Start(Layout));
        double[] scales = [.. Layout.Blocks.Select(block => block.Scale)];
        return new DemandState(
            start,
            start,
            scales,
            HiddenState.Start(Layout.Panel),
            EmptyShelves: [],
            Epochs: [],
            Ending: null
        );
    }

    /// <summary>One more epoch.</summary>
    public DemandState Advance(DemandState before)
    {
        int epoch = before.Epochs.Count;
        DemandState state = before with { Hidden = before.Hidden.Copy() };

        // What prices do takes longer to learn, and until then a rival's promotion would look like an empty shelf.
        int firstSearch = Layout.Panel.PriceLevels is null ? 1 : EpochsOfSearch;
        if (epoch >= firstSearch && epoch <= EpochsOfSearch)
        {
            state = state with { EmptyShelves = EmptyShelves.Find(ModelAt(state.Mean), state.Hidden).Spells };
        }

        IReadOnlyList<ShelfDay> days = EmptySpell.Apply(state.EmptyShelves, Layout.Panel);
        int later = Math.Max(0, epoch - EpochsOfSearch + 1);
        int noisyEpochs = before.Epochs.Skip(EpochsOfSearch - 1).Count(IsNoisy);
        int draws = (int)
            Math.Clamp(Math.Round(Math.Pow(DrawGrowth, noisyEpochs) * FirstDrawsOfDays / days.Count), 1, MostDraws);
        double[] lost = new double[(int)(FirstEpochSteps * Math.Pow(StepGrowth, later))];
        int stepsBefore = before.Epochs.Sum(earlier => earlier.Steps);
        for (int step = 0; step < lost.Length; step++)
        {
            (state, lost[step]) = Step(state, days, stepsBefore + step, draws);
            state = state with { Mean = step == 0 ? state.Point : state.Mean.Towards(state.Point, 1.0 / (step + 1)) };
        }

        state = state with { Epochs = [.. before.Epochs, new Epoch(lost.Length, lost.Mean(), ErrorOfMean(lost))] };
        DemandEnding? ending = EndingOf(state.Epochs, HaveBasketsSettled(before.Mean.Noise, state));
        if (ending is null)
        {
            return state;
        }

        double partOfEarlier = (double)before.Epochs[^1].Steps / (before.Epochs[^1].Steps + lost.Length);
        return state with { Mean = state.Mean.Towards(before.Mean, partOfEarlier), Ending = ending };
    }

    public DemandModel ModelAt(DemandPoint point) =>
        new(
            Layout,
            point.Parameters,
            point.Noise,
            new FlowTables(Switching.Matrix(point.Parameters), Switching.Matrix(Switching.Shared(point.Parameters)))
        );

    /// <summary>Moves every day's chain, and gives the gradient of the log-likelihood with the scorers behind it.</summary>
    public (double[] Gradient, DayScorer[] Scorers) Score(
        DemandModel model,
        HiddenState hidden,
        IReadOnlyList<ShelfDay> days,
        int step,
        int draws
    )
    {
        int width = Layout.Width;
        double[] slopes = logRateSlopes ??= new double[days.Count * width];
        Information information = Information;
        Array.Clear(slopes);
        DayScorer[] scorers = Stripes.Map(days.Count, (stripe, first, end) =>
        {
            var sampler = new DaySampler(new DayDraw(model, hidden), Seeds.Stream(seed, Seeds.Hidden, step, stripe));
            var scorer = new DayScorer(model, Switching);
            for (int day = first; day < end; day++)
            {
                sampler.Day.Load(day, days[day]);
                ScoreDay(sampler, scorer, draws, information.Of(day), slopes.AsSpan(day * width, width));
                sampler.Day.Save();
            }

            return scorer;
        });

        double[] gradient = new double[Layout.Count];
        var table = new RateTable(Layout);
        for (int day = 0; day < days.Count; day++)
        {
            table.Add(Layout.Days[day], slopes.AsSpan(day * width, width));
        }

        table.AddTo(gradient);
        foreach (DayScorer scorer in scorers)
        {
            Switching.AddGradient(model.Parameters, scorer.SecondChoices, gradient);
            Vectors.AddScaled(gradient.AsSpan(0, Layout.PeriodEffects), scorer.PeriodEffects, 1);
        }

        return (gradient, scorers);
    }

    /// <summary>Successive steps are alike. With a correlation of 0.6 between them, four are worth one.</summary>
    private static double ErrorOfMean(double[] values)
    {
        const double StepsWorthOne = 4;
        return values.StandardDeviation() * Math.Sqrt(StepsWorthOne / values.Length);
    }

    /// <summary>
    /// Large counts cannot tell the size of baskets, which then wanders. Without visits that matters only through the last
    /// customer of each sell-out, and so hardly at all where the losses are large.
    /// </summary>
    private bool HaveBasketsSettled(Noise before, DemandState state)
    {
        Noise now = state.Mean.Noise;
        double unitsMoved = state.Hidden.Times.Length * Math.Abs(now.UnitsACustomer - before.UnitsACustomer);
        bool isHarmless =
            !Layout.Panel.HasVisits && unitsMoved * Layout.Rough.Grain < NegligibleDrift * state.Epochs[^1].Lost;
        return isHarmless || Math.Abs(now.MoreChance - before.MoreChance) <= BasketDriftTolerated;
    }

    private double SizeOf(Epoch epoch) => Math.Max(epoch.Lost, NegligibleLoss * customers);

    private bool IsNoisy(Epoch epoch) => epoch.Error > Tolerated * SizeOf(epoch);

    private DemandEnding? EndingOf(IReadOnlyList<Epoch> epochs, bool haveBasketsSettled)
    {
        if (epochs.Count < EpochsOfSearch + 2)
        {
            return null;
        }

        (Epoch earlier, Epoch later) = (epochs[^2], epochs[^1]);
        double size = SizeOf(later);
        double errorOfDrift = double.Hypot(earlier.Error, later.Error);
        double negligible = Math.Max(NegligibleDrift, Tolerated / 2) * size;
        bool hasSettled = Math.Abs(later.Lost - earlier.Lost) <= Math.Max(negligible, errorOfDrift);
        if (hasSettled && haveBasketsSettled && errorOfDrift / 2 <= Tolerated * size)
        {
            return DemandEnding.Converged;
        }

        return epochs.Count >= MostEpochs ? DemandEnding.OutOfSteps : null;
    }

    private static void ScoreDay(
        DaySampler sampler,
        DayScorer scorer,
        int draws,
        DayInformation? information,
        Span<double> slopes
    )
    {
        // The parameters have moved since the chain last did, and one sweep lets it catch up.
        sampler.Sweep();
        information?.Clear();
        for (int draw = 0; draw < draws; draw++)
        {
            sampler.Sweep();
            scorer.Add(sampler.Day, sampler.Posterior, sampler.BasketScore, 1.0 / draws, slopes);
            information?.Add(sampler.Day, sampler.Posterior, 1.0 / draws);
        }

        scorer.EndDay(draws);
        information?.Finish(sampler.Day, Caution / Math.Sqrt(draws));
    }

    /// <summary>
    /// A step that is too long is shortened as a whole, since its parts make up for each other. One store's own effect
    /// is cut by itself, or the wildest of thousands would hold all the rest back.
    /// </summary>
    private double[] Moved(double[] parameters, double[] newton)
    {
        double longest = newton.Take(Layout.Sizes.Start).Max(Math.Abs);
        double length = Math.Min(Gain, LongestStep / longest);
        return
        [
            .. parameters.Zip(newton, (value, move) => value + Math.Clamp(length * move, -LongestStep, LongestStep)),
        ];
    }

    private (DemandState Next, double Lost) Step(DemandState state, IReadOnlyList<ShelfDay> days, int step, int draws)
    {
        DemandModel model = ModelAt(state.Point);
        (double[] gradient, DayScorer[] scorers) = Score(model, state.Hidden, days, step, draws);
        double[] deviations = Layout.FromCentre(model.Parameters);
        Vectors.AddScaled(gradient, Layout.PrecisionTimes(deviations, state.Scales), -1);
        Array.ForEach(IWall.All(Layout, Switching, model.Parameters), wall => wall.AddGradient(gradient));

        Damping damping = Damping.At(step, draws, isFirstEpoch: step < FirstEpochSteps);
        Func<double[], int, double[]> solve = Information.Solver(model, state.Scales, damping);
        int iterations = Information.IsLarge ? IterationsWhenLarge : IterationsWhenSmall;
        double[] moved = Moved(model.Parameters, solve(gradient, iterations));

        var noise = new NoiseScore();
        Array.ForEach(scorers, scorer => noise.Add(scorer.Noise));
        double[] scales = state.Scales;

        // The first epoch's parameters are still on their way, and say nothing of the scales.
        if (step >= FirstEpochSteps && step % 2 == 0)
        {
            double[] probe = PriorScales.Probe(Layout, scales, Seeds.Stream(seed, Seeds.Probes, step));
            double[] recovered = solve(Information.Times(model, probe), iterations);
            scales = PriorScales.Updated(Layout, scales, deviations, probe, recovered);
        }

        var point = new DemandPoint(moved, model.Noise.Stepped(noise, Layout, Gain));
        if (Layout.LeaversFollowCustomers)
        {
            double moreNeverBuyers = model.NeverBuyersForBaskets * (point.Noise.MoreChance - model.Noise.MoreChance);
            moved[Layout.Levels.Start + Layout.Products] += Math.Log(1 + Math.Max(-LongestStep, moreNeverBuyers));
        }

        return (
            state with
            {
                Point = point,
                Scales = scales,
            },
            scorers.Sum(scorer => scorer.Lost) * model.Noise.UnitsACustomer
        );
    }
}
