using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// Turns a panel into the weighted observations on which types are discovered: customers with the offer that they met
/// and what they did, as if every day and store had the chain's average tastes. At a drawn moment of a period, outcome
/// j gets the working response
/// <code>
/// N P(j | offer) (1 + residual(j))
/// </code>
/// N is the period's arrivals, P the average customer's chance under the demand model, and the residual is how far the
/// real sales were above that model's, as a share. So seasons and stores cannot pass for switching, and what the model
/// misses is still there for a type to explain. Last, all counts are scaled down to what they really tell.
/// </summary>
internal sealed class CustomerSample
{
    // Discovery's time grows with the rows. Beyond these, a sample of the days stands for the rest.
    private const int MostRows = 16_000;
    private const int MostDays = 5_000;
    private const int MostMoments = 4;

    private readonly FittedDemand demand;
    private readonly DemandLayout layout;
    private readonly Dictionary<OfferSet, double[]> counts = [];
    private readonly Dictionary<OfferSet, double[]> averageChances = [];
    private double customers;
    private double information;
    private double absence;
    private double squaredAbsence;

    private CustomerSample(FittedDemand demand)
    {
        this.demand = demand;
        layout = demand.Layout;
    }

    /// <summary>
    /// The part of their customers' information that the counts have. Shocks and baskets take some, and so does not
    /// knowing on which side of a sell-out a sale fell.
    /// </summary>
    private double Efficiency => information / customers * (absence > 0 ? squaredAbsence / absence : 1);

    public static Observations Of(FittedDemand demand)
    {
        var sample = new CustomerSample(demand);
        sample.Draw();
        Panel panel = demand.Layout.Panel;
        double efficiency = sample.Efficiency;
        IEnumerable<Observation> rows = sample.counts.SelectMany(offer =>
            offer.Value.Select((count, outcome) => new Observation(offer.Key, outcome, efficiency * count))
        );

        // Without visits or prices, nothing could show a customer who never buys.
        return Observations.Of(
            panel.Products,
            rows,
            new Exposure(Censored: panel is { HasVisits: false, PriceLevels: null }),
            demand.OpenChoices
        );
    }

    /// <summary>Multiples of the golden ratio, less their whole part, spread evenly however many are taken.</summary>
    private static double Scattered(int number) => number * 0.6180339887498949 % 1;

    private void Draw()
    {
        int days = demand.Days.Count;
        int moments = Math.Clamp(MostRows / days / layout.Width, 1, MostMoments);
        DaySampler sampler = demand.Sampler(demand.State.Hidden.Copy(), stream: -1);
        int rows = 0;
        foreach (int day in Enumerable.Range(0, days).OrderBy(Scattered).Take(MostDays).TakeWhile(_ => rows < MostRows))
        {
            demand.Load(sampler, day);
            double arrivals = demand.ArrivalsOf(day).Sum() * demand.UnitsAnArrival / demand.Model.UnitsACustomer;
            for (int moment = 0; moment < moments; moment++)
            {
                sampler.Sweep();
                rows += AddDraw(
                    sampler.Day,
                    sampler.Posterior.Mean,
                    arrivals / moments,
                    (moment + Scattered((int)((long)day * day % days))) / moments
                );
            }
        }
    }

    /// <returns>How many rows are new.</returns>
    private int AddDraw(DayDraw day, double shock, double arrivals, double time)
    {
        double[] dayResiduals = DayResiduals(day, shock);
        int newRows = 0;
        foreach (PeriodDraw period in day.Periods)
        {
            OfferSet offer = OfferAt(period, time);
            if (!counts.TryGetValue(offer, out double[]? sums))
            {
                counts[offer] = sums = new double[layout.Products + 1];
                averageChances[offer] = demand.Choices.Probabilities(offer);
                newRows += offer.Count + 1;
            }

            double[] chances = averageChances[offer];
            for (int outcome = 0; outcome < sums.Length; outcome++)
            {
                bool wasCounted = outcome < layout.Outcomes && chances[outcome] > 0;
                double response = wasCounted
                    ? (period.Customers(outcome) / (shock * period.Order.Expected[outcome])) + dayResiduals[outcome]
                    : 1;
                sums[outcome] += shock * period.Exposure * arrivals * chances[outcome] * response;
            }

            AddAbsence(period, shock * period.Exposure * arrivals);
        }

        return newRows;
    }

    /// <summary>
    /// What turns a period's sales over those expected into 1 + residual. A product that sold out did so because its
    /// own shock was high, and its plain ratio would be too high. The score of its day has mean zero even then, and
    /// over the part that the shock leaves, it is the plain ratio less 1 for a product that lasted.
    /// </summary>
    private double[] DayResiduals(DayDraw day, double shock)
    {
        double[] residuals = new double[layout.Outcomes];
        for (int outcome = 0; outcome < residuals.Length; outcome++)
        {
            double expected = shock * day.Expected[outcome];
            if (expected == 0)
            {
                continue;
            }

            double hadItLasted = day.Periods is [var only]
                ? Math.Max(expected, shock * only.Exposure * only.Order.Stretches[0].Rates[outcome])
                : expected;
            double shape = day.Model.Shapes[outcome];
            double ratio = day.Customers[outcome] / expected;
            residuals[outcome] = (ratio - 1) * (((shape + hadItLasted) / (shape + expected)) - 1);
            if (outcome < layout.Products)
            {
                customers += expected;
                information += expected / (day.Model.Noise.BasketFactor + (expected / shape));
            }
        }

        return residuals;
    }

    private static OfferSet OfferAt(PeriodDraw period, double time)
    {
        OfferSet offer = period.Period.Offer;
        for (int place = 0; place < period.Order.Count && period.Order.Times[place] < time; place++)
        {
            offer = offer.Without(period.Order.Products[place]);
        }

        return offer;
    }

    private void AddAbsence(PeriodDraw period, double arrivals)
    {
        int wholly = period.Order.Stretches[0].Missing.Length - period.Period.Unlisted.Length;
        absence += arrivals * wholly;
        squaredAbsence += arrivals * wholly;
        foreach (double time in period.Order.Times.AsSpan(0, period.Order.Count))
        {
            absence += arrivals * (1 - time);
            squaredAbsence += arrivals * (1 - time) * (1 - time);
        }
    }
}
