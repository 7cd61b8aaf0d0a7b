using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting;

/// <summary>The days of a shelf, with their sell-out times drawn under the types.</summary>
internal sealed class ShelfEvidence : Evidence
{
    private readonly Estimate types;
    private readonly double dispersion;
    private readonly Panel shelf;

    public ShelfEvidence(Panel shelf, Estimate types, double dispersion, int draws, int seed)
    {
        this.shelf = shelf;
        this.types = types;
        this.dispersion = dispersion;
        Days = SellOutSampler.Draw(shelf, types, draws, seed);
    }

    public IReadOnlyList<DrawnDay> Days { get; }

    public override PairLikelihood Pairs => field ??= Weigh();

    private ShelfDesign Design => field ??= new ShelfDesign(shelf, Days);

    /// <summary>Each draw's log-likelihood under the model that it was drawn from.</summary>
    private double[] AsDrawn => field ??= LogLikelihoods(ModelOf(types), new Score());

    public override ArrivalModel ModelOf(Estimate estimate) => ArrivalModel.Of(estimate, shelf.Products.Count);

    public override Estimate FitIndependent() => ShelfStart.Fit(Design, supplied: [], types.Traffic);

    public override double? Aicc(double logLikelihood, int parameters) =>
        Likelihood.Aicc(logLikelihood / dispersion, parameters, Likelihood.SampleSize(shelf));

    /// <summary>
    /// The draws suit the types, and a plain mean over them would favour the types. So a day's likelihood is the
    /// types', times the mean ratio of the model's to theirs (importance sampling).
    /// </summary>
    public override Score ScoreOf(ArrivalModel model)
    {
        var score = new Score();
        double[] own = LogLikelihoods(model, score);
        foreach (IGrouping<int, int> day in Enumerable.Range(0, Days.Count).GroupBy(draw => Days[draw].Day.Number))
        {
            double largest = day.Max(draw => own[draw] - AsDrawn[draw]);
            double logRatio = largest + Math.Log(day.Average(draw => Math.Exp(own[draw] - AsDrawn[draw] - largest)));
            score.ByDay.Add(day.Average(draw => AsDrawn[draw]) + logRatio);
        }

        score.LogLikelihood = score.ByDay.Sum();
        return score;
    }

    /// <summary>
    /// Where the share of visitors who buy swings wildly, it must not bend what is learnt from their choices.
    /// </summary>
    private PairLikelihood Weigh()
    {
        const double ClearlyLarger = 2;
        (double ofChoices, double ofBuying) = shelf.HasVisits ? Dispersion.Apart(Design, types) : (1, 1);
        return dispersion > ClearlyLarger && ofBuying > ClearlyLarger * ofChoices
            ? new PairLikelihood(Design, traffic: null, Math.Min(ofChoices, dispersion), ofChoices / ofBuying)
            : new PairLikelihood(Design, types.Traffic, dispersion);
    }

    private double[] LogLikelihoods(ArrivalModel model, Score errors) =>
        [.. Days.Select(drawn => OfChoices(model, drawn, errors) + OfTraffic(model, drawn))];

    private double OfTraffic(ArrivalModel model, DrawnDay drawn)
    {
        if (model.Traffic is not { } traffic)
        {
            return 0;
        }

        double[] exposures = traffic.Exposures(shelf.Calendar, drawn.Day);
        double ofCalendar = drawn
            .Day.Periods.Zip(exposures, (period, exposure) => period.Customers * Math.Log(exposure / period.Length))
            .Sum();
        double sales = drawn.Day.Customers;
        return ofCalendar
            + traffic.ShockTerms(sales)
            - traffic.CostOfExpecting(sales, model.ExpectedSales(drawn, exposures));
    }

    private double OfChoices(ArrivalModel model, DrawnDay drawn, Score errors)
    {
        double sum = 0;
        foreach ((ShelfPeriod period, Stretch[] stretches) in drawn.Day.Periods.Zip(drawn.Stretches))
        {
            double[] rates = model.MeanRates(stretches);
            ReadOnlySpan<double> visible = rates.AsSpan(0, shelf.NoPurchase + (shelf.HasVisits ? 1 : 0));
            double total = Math.Max(double.Epsilon, Vectors.Sum(visible));
            double squares = Vectors.Dot(visible, visible) / total / total;
            foreach (OutcomeCount seen in period.Outcomes)
            {
                double last = period.LastSale(seen);
                sum += (seen.Count - last) * Score.Log(rates[seen.Outcome]);
                if (last > 0)
                {
                    OfferSet atEnd = stretches.First(stretch => stretch.SellsOut == seen.Outcome).Offer;
                    sum += last * Score.Log(model.Rates(atEnd)[seen.Outcome]);
                }

                errors.AddErrors(
                    drawn.Weight * seen.Count,
                    rates[seen.Outcome] / total,
                    squares,
                    period.Offer.Count + (shelf.HasVisits ? 1 : 0)
                );
            }
        }

        return sum;
    }
}
