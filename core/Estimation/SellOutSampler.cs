using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Estimation;

/// <summary>
/// Draws the moments at which a day's products sold out, given its sales, by Metropolis steps. Time is the share of a
/// period's traffic. A type buys a product from when all that it prefers are gone until that one is gone too, so the
/// expected sales follow from the moments without listing any offer set.
/// </summary>
internal sealed class SellOutSampler
{
    private const int SweepsToForgetStart = 16;
    private const int SweepsBetweenDraws = 4;

    // The n-th sale's moment has a relative spread of 1 / sqrt(n), and Metropolis steps do best at about twice the
    // spread.
    private const double StepInSpreads = 2;
    private const double LongestStep = 0.5;
    private const double LatestStart = 0.9;

    // Keeps the density finite where the model cannot explain a sale, so that the chain can move to where it can.
    private const double Floor = 1e-12;
    private readonly Panel shelf;
    private readonly Estimate model;
    private readonly Traffic traffic;
    private readonly double[] expected;
    private readonly double[] rateAtEnd;

    private SellOutSampler(Panel shelf, Estimate model)
    {
        this.shelf = shelf;
        this.model = model;
        traffic = model.Traffic ?? Traffic.Constant;
        expected = new double[shelf.NoPurchase + 1];
        rateAtEnd = new double[shelf.NoPurchase];
    }

    /// <summary>Each day's draws, in order. A day without sell-outs needs just one.</summary>
    public static DrawnDay[] Draw(Panel shelf, Estimate model, int draws, int seed)
    {
        var sampler = new SellOutSampler(shelf, model);
        return
        [
            .. shelf.Days.SelectMany(day =>
                day.HasSellOuts
                    ? sampler.Draw(day, draws, Seeds.Stream(seed, Seeds.SellOuts, day.Number))
                    : [Certain(day)]
            ),
        ];
    }

    private static DrawnDay Certain(ShelfDay day) =>
        new(day, day.Weight, [.. day.Periods.Select(period => DrawnDay.Cut(period, ends: []))]);

    private List<DrawnDay> Draw(ShelfDay day, int draws, Random random)
    {
        double[] exposures = traffic.Exposures(shelf.Calendar, day);
        Chain[] chains = [.. day.Periods.Select((period, index) => Begin(period, exposures[index], random))];
        List<DrawnDay> drawn = [];
        while (drawn.Count < draws)
        {
            int sweeps = drawn.Count == 0 ? SweepsToForgetStart : SweepsBetweenDraws;
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                Sweep(day, chains, random);
            }

            drawn.Add(
                new DrawnDay(
                    day,
                    day.Weight / draws,
                    [.. chains.Select(chain => DrawnDay.Cut(chain.Period, chain.Ends))]
                )
            );
        }

        return drawn;
    }

    /// <summary>Starts each product near when it would run out if nothing else did.</summary>
    private Chain Begin(ShelfPeriod period, double exposure, Random random)
    {
        var chain = new Chain(period, exposure, new double[shelf.NoPurchase]);
        foreach (int product in period.Offer)
        {
            chain.Ends[product] = 1;
        }

        Expect(chain);
        double customers = shelf.HasVisits ? period.Customers : exposure;
        foreach ((int product, double sales) in period.Outcomes.Where(sales => period.LastSale(sales) > 0))
        {
            double usualEnd = Math.Min(LatestStart, Math.Max(1, sales) / ((customers * expected[product]) + Floor));

            // No two may start at the same moment, or one would seem to have sold nothing in the other's absence.
            chain.Ends[product] = usualEnd * (1 - (0.1 * random.NextDouble()));
            chain.Steps.Add((product, Math.Min(LongestStep, StepInSpreads * usualEnd / Math.Sqrt(Math.Max(1, sales)))));
        }

        chain.Current = Evaluate(chain);
        return chain;
    }

    private void Sweep(ShelfDay day, Chain[] chains, Random random)
    {
        double expectedInDay = chains.Sum(chain => chain.Current.ExpectedSales);
        foreach (Chain chain in chains)
        {
            double elsewhere = expectedInDay - chain.Current.ExpectedSales;
            foreach ((int product, double step) in chain.Steps)
            {
                Step(day, chain, product, chain.Ends[product] + Normal.Sample(random, 0, step), elsewhere, random);
            }

            expectedInDay = elsewhere + chain.Current.ExpectedSales;
        }
    }

    private void Step(ShelfDay day, Chain chain, int product, double proposed, double expectedElsewhere, Random random)
    {
        if (proposed is <= 0 or >= 1)
        {
            return;
        }

        double Density(Evaluation at) =>
            at.LogRates
            - (shelf.HasVisits ? 0 : traffic.CostOfExpecting(day.Customers, expectedElsewhere + at.ExpectedSales));

        double before = chain.Ends[product];
        chain.Ends[product] = proposed;
        Evaluation moved = Evaluate(chain);
        if (Math.Log(random.NextDouble()) < Density(moved) - Density(chain.Current))
        {
            chain.Current = moved;
        }
        else
        {
            chain.Ends[product] = before;
        }
    }

    private Evaluation Evaluate(Chain chain)
    {
        Expect(chain);
        double logRates = 0;
        foreach ((int outcome, double count) in chain.Period.Outcomes)
        {
            bool soldOut = outcome < shelf.NoPurchase && chain.Ends[outcome] < 1;
            double last = soldOut ? Math.Min(1, count) : 0;
            logRates += (count - last) * Math.Log(expected[outcome] + Floor);
            logRates += soldOut ? last * Math.Log(rateAtEnd[outcome] + Floor) : 0;
        }

        return new Evaluation(logRates, chain.Exposure * Vectors.Sum(expected.AsSpan(0, shelf.NoPurchase)));
    }

    /// <summary>
    /// Fills in each outcome's mean rate over a period, and each product's rate just before it was gone.
    /// </summary>
    private void Expect(Chain chain)
    {
        double[] ends = chain.Ends;
        Conditions? prices = chain.Period.Offer.Conditions;
        Array.Clear(expected);
        Array.Clear(rateAtEnd);
        for (int type = 0; type < model.Mixture.Types.Length; type++)
        {
            double rate = model.Mixture.Shares[type];
            double servedUntil = 0;
            foreach (int item in model.Mixture.Types[type].Products)
            {
                int product = shelf.ProductOf(item);
                if (ends[product] > servedUntil && prices?.Suits(item) != false)
                {
                    expected[product] += rate * (ends[product] - servedUntil);
                    rateAtEnd[product] += rate;
                    servedUntil = ends[product];
                }
            }

            expected[shelf.NoPurchase] += rate * (1 - servedUntil);
        }
    }

    private readonly record struct Evaluation(double LogRates, double ExpectedSales);

    /// <summary>
    /// Where one period's chain stands. A product's end is 0 if it was never there, and 1 if it lasted.
    /// </summary>
    private sealed record Chain(ShelfPeriod Period, double Exposure, double[] Ends)
    {
        public List<(int Product, double Step)> Steps { get; } = [];

        public Evaluation Current { get; set; }
    }
}
