using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Demand;

/// <summary>How the customers expected in a part of a day respond to the parameters, averaged over draws.</summary>
internal sealed class DayPart(int width)
{
    /// <summary>L(j).</summary>
    public double[] Expected { get; } = new double[width];

    /// <summary>The part of L(j) whose first choice was j.</summary>
    public double[] Own { get; } = new double[width];

    /// <summary>The part of L(j) that came by j's pull, and so follows its taste and not its price.</summary>
    public double[] Pulled { get; } = new double[width];

    /// <summary>Each product's share of the first choices that were served.</summary>
    public double[] Shares { get; } = new double[width];

    /// <summary>The derivative of log L(j) by the mean log rate under those shares. Unlisted products go with that mean.</summary>
    public double[] ByMean { get; } = new double[width];

    /// <summary>The share of the time in which j was there to be switched to, times its pull, over L(j).</summary>
    public double[] Present { get; } = new double[width];

    /// <summary>For each row of P, about the customers whom a change in it would move.</summary>
    public double[] Flow { get; } = new double[width];

    /// <summary>
    /// For each missing product, how many more go by its row as its log rate rises. One that sold out does so sooner, so
    /// this is more than its flow.
    /// </summary>
    public double[] Spill { get; } = new double[width];

    /// <summary>The information on log L(j) if the shocks were known.</summary>
    public double[] Weight { get; } = new double[width];

    /// <summary>The customers who found their first choice.</summary>
    public double Served { get; set; }

    public double Exposure { get; set; }

    public PriceEffect? Prices { get; set; }

    public void Clear()
    {
        foreach (double[] values in (ReadOnlySpan<double[]>)[Expected, Own, Present, Flow])
        {
            Array.Clear(values);
        }

        Exposure = 0;
    }
}

/// <summary>
/// What one day tells about the logarithms of its expected sales, in the normal approximation. The day's shock and each
/// product's own are random effects, so only what they cannot explain counts. A day with times is cut into parts,
/// because a change within the day is free of both.
/// </summary>
internal sealed class DayInformation(DemandLayout layout, int number, int[] partOfHour)
{
    private readonly double[] ownShapes = new double[layout.Width];

    // By outcome, the derivative of log L by the logarithm of the day's shock. Spill makes it more than 1.
    private readonly double[] loadings = new double[layout.Width];
    private double onShock;
    private double shock;
    private double dayShape;

    public int Number => number;

    public DayPart[] Parts { get; } =
    [.. Enumerable.Range(0, partOfHour.Max() + 1).Select(_ => new DayPart(layout.Width))];

    /// <summary>By outcome, the information on its total once its own shock is allowed for.</summary>
    public double[] Totals { get; } = new double[layout.Width];

    /// <summary>The part of the information on a common shift that the day's shock leaves.</summary>
    public double LeftByShock => dayShape / onShock;

    public void Clear()
    {
        Array.ForEach(Parts, part => part.Clear());
        shock = 0;
        dayShape = 0;
    }

    public void Add(DayDraw day, ShockPosterior posterior, double weight)
    {
        shock += weight * posterior.Mean;
        dayShape += weight * posterior.Prior.Shape;
        foreach (PeriodDraw period in day.Periods)
        {
            DayPart part = Parts[partOfHour[period.Period.Hour]];
            part.Prices = period.Order.Stretches[0].Wanted.Prices;
            part.Exposure += weight * period.Exposure;
            Vectors.AddScaled(part.Expected, period.Order.Expected, weight);
            for (int place = 0; place <= period.Order.Count; place++)
            {
                Add(part, period.Order.Stretches[place], weight * period.Exposure * period.Order.Length(place));
            }
        }
    }

    /// <summary>Turns the sums into weights, and into shares of L.</summary>
    /// <param name="day">Its last draw.</param>
    /// <param name="caution">
    /// The part of what a sell-out hides that counts as known. The gradient's noise comes from just that, so a step
    /// needs some of it to stay short, as an EM step does. A range needs none.
    /// </param>
    public void Finish(DayDraw day, double caution)
    {
        Noise noise = day.Model.Noise;
        foreach (DayPart part in Parts)
        {
            SetResponses(part, day.Periods[0].Period);
        }

        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double uncensored = 1;
            double sum = 0;
            foreach (DayPart part in Parts)
            {
                double expected = part.Expected[outcome];
                double present = expected > 0 ? 1 + (part.Present[outcome] / part.Exposure) : 0;
                double customers = shock * expected;
                if (day.Periods is [var only] && only.SoldOut(outcome))
                {
                    customers /= present;
                    uncensored = LeftByCensoring(day.Customers[outcome], customers, noise);
                    uncensored += caution * (1 - uncensored);
                }

                double wholeRate = part.Shares[outcome] * part.Served + part.Flow[outcome];
                bool spills = outcome < layout.Products && day.Periods[0].Period.IsListed(outcome);
                part.Spill[outcome] = spills ? Math.Max(part.Flow[outcome], (1 - uncensored) * wholeRate) : 0;
                part.Weight[outcome] = uncensored * customers / noise.BasketFactor;
                double pull = outcome < layout.Products ? day.Periods[0].Order.Stretches[0].Pull(outcome) : 1;
                part.Present[outcome] = expected > 0 ? pull * present / expected : 0;
                sum += part.Weight[outcome];
            }

            ownShapes[outcome] = uncensored * day.Model.Shapes[outcome];
            Totals[outcome] = sum * ownShapes[outcome] / (sum + ownShapes[outcome]);
        }

        SetLoadings(day.SecondChoices);
    }

    /// <summary>Multiplies changes in log L, for each part, by their information matrix.</summary>
    public void Weigh(double[][] changes, Span<double> means)
    {
        double common = 0;
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double weights = double.Epsilon;
            double moment = 0;
            for (int part = 0; part < Parts.Length; part++)
            {
                weights += Parts[part].Weight[outcome];
                moment += Parts[part].Weight[outcome] * changes[part][outcome];
            }

            means[outcome] = moment / weights;
            common += Totals[outcome] * loadings[outcome] * means[outcome];
        }

        // What the two shocks would take up of such changes is not evidence against them.
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double byDayShock = loadings[outcome] * common / onShock;
            double byOwnShock = (means[outcome] - byDayShock) * Totals[outcome] / ownShapes[outcome];
            for (int part = 0; part < Parts.Length; part++)
            {
                changes[part][outcome] =
                    Parts[part].Weight[outcome] * (changes[part][outcome] - byDayShock - byOwnShock);
            }
        }
    }

    private void SetResponses(DayPart part, ShelfPeriod period)
    {
        int leaving = layout.Products;
        double missed = Vectors.Sum(part.Flow.AsSpan(0, leaving));
        double unlisted = missed > 0 ? period.Unlisted.Sum(product => part.Flow[product]) / missed : 0;
        part.Served = Vectors.Sum(part.Own.AsSpan(0, leaving));
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            bool canSell = part.Expected[outcome] > 0;
            double inflow = canSell ? 1 - (part.Own[outcome] / part.Expected[outcome]) : 0;
            part.Shares[outcome] = canSell && outcome != leaving ? part.Own[outcome] / part.Served : 0;
            part.Own[outcome] = 1 - inflow;
            part.Pulled[outcome] = outcome == leaving ? 0 : inflow;
            part.ByMean[outcome] = (inflow * unlisted) - part.Pulled[outcome];
        }
    }

    private void SetLoadings(double[][] secondChoices)
    {
        DayPart part = Parts[0];
        Array.Clear(loadings);
        for (int from = 0; from < layout.Products; from++)
        {
            Vectors.AddScaled(loadings, secondChoices[from], part.Spill[from]);
        }

        onShock = dayShape;
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            loadings[outcome] =
                Parts.Length > 1
                    ? 1
                    : part.Own[outcome]
                        + part.Pulled[outcome]
                        + part.ByMean[outcome]
                        + (part.Present[outcome] * loadings[outcome]);
            onShock += Totals[outcome] * loadings[outcome] * loadings[outcome];
        }
    }

    /// <summary>
    /// A sell-out says only that demand was at least the stock. For a normal variable that is known to exceed z, the
    /// part of the information that is left is h (h - z), with h the hazard at z.
    /// </summary>
    private static double LeftByCensoring(double sold, double expected, Noise noise)
    {
        const double Furthest = 4;
        double variance = expected * (noise.BasketFactor + (expected / noise.ProductShape));
        double z = Math.Clamp((sold - 0.5 - expected) / Math.Sqrt(variance), -Furthest, Furthest);
        double hazard = Normal.PDF(0, 1, z) / Normal.CDF(0, 1, -z);
        return hazard * (hazard - z);
    }

    /// <summary>Until the day is finished, Present holds minus the time in which a product was missing.</summary>
    private void Add(DayPart part, Stretch stretch, double exposure)
    {
        int later = layout.Products;
        double[] wanted = stretch.Wanted.Rates;
        Vectors.AddScaled(part.Own, wanted, exposure);
        foreach (int product in stretch.Missing)
        {
            part.Own[product] -= exposure * wanted[product];
            part.Present[product] -= exposure;
            part.Flow[product] += exposure * wanted[product] / stretch.Reach;
        }

        part.Flow[later] += exposure * stretch.Stranded / (stretch.Reach * stretch.Reach);
    }
}
