using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Fitting;

/// <summary>Where a shelf's fit starts from: its types, their rates, and the parts of its traffic.</summary>
internal static class ShelfStart
{
    // Of all arrivals: enough to explain a row, and too little to move the rest.
    private const double Foothold = 1e-4;

    /// <summary>Nobody switches, and every day is usual.</summary>
    public static Estimate Guess(Panel shelf, FitOptions options)
    {
        Traffic modelled = options.Traffic == TrafficModel.Constant ? Traffic.Constant : Traffic.Start(shelf.Calendar);
        return new Estimate(
            Independent(shelf),
            double.NegativeInfinity,
            Converged: false,
            shelf.HasVisits ? null : modelled
        );
    }

    /// <summary>The user's types if there are any, and otherwise one for each product.</summary>
    public static Estimate Fit(ShelfDesign design, IReadOnlyList<Ranking> supplied, Traffic? traffic)
    {
        TypeMixture independent = Independent(design.Shelf);
        if (supplied.Count == 0)
        {
            return ShelfEstimator.Fit(design, independent, traffic);
        }

        // Without visits, nothing shows a customer who never buys.
        var uniform = TypeMixture.Uniform(supplied.Where(type => type.Length > 0 || design.Shelf.HasVisits));
        double arrivals = independent.Shares.Sum();
        TypeMixture start = uniform with { Shares = [.. uniform.Shares.Select(share => share * arrivals)] };
        RequireExplained(ShelfLikelihood.Of(design, start, traffic));
        return ShelfEstimator.Fit(design, start, traffic);
    }

    /// <summary>
    /// Fits a model's types to new draws. Those may hold a sale that it cannot explain, and then the single products
    /// rejoin it.
    /// </summary>
    public static Estimate Refit(ShelfDesign design, Estimate model)
    {
        Estimate refitted = ShelfEstimator.Fit(design, model.Mixture, model.Traffic);
        if (double.IsFinite(refitted.LogLikelihood))
        {
            return refitted;
        }

        double foothold = Foothold * model.Mixture.Shares.Sum();
        TypeMixture widened = Independent(design.Shelf)
            .Types.Aggregate(model.Mixture, (mixture, type) => mixture.With(type, foothold));
        return ShelfEstimator.Fit(design, widened, model.Traffic);
    }

    /// <summary>
    /// Drops the season, and then the weekdays, if they gain less than one unit of log-likelihood an effect (Akaike's
    /// rule).
    /// </summary>
    public static Estimate WithSupportedCalendar(ShelfDesign design, Estimate model)
    {
        Estimate Simpler(Estimate full, Traffic fewer)
        {
            int dropped = full.Traffic!.CalendarEffects - fewer.CalendarEffects;
            Estimate simpler = dropped == 0 ? full : ShelfEstimator.Fit(design, full.Mixture, fewer);

            // Each group's effects sum to zero, so one of them is not free.
            return full.LogLikelihood - simpler.LogLikelihood < dropped - 1 ? simpler : full;
        }

        if (model.Traffic is null)
        {
            return model;
        }

        Estimate seasonTested = Simpler(model, model.Traffic with { Season = [] });
        return Simpler(seasonTested, seasonTested.Traffic! with { Weekdays = [] });
    }

    /// <summary>A type for each outcome that was seen, at its mean rate while it was possible.</summary>
    private static TypeMixture Independent(Panel shelf)
    {
        double[] exposures = new double[shelf.NoPurchase + 1];
        foreach (ShelfDay day in shelf.Days)
        {
            foreach (ShelfPeriod period in day.Periods)
            {
                double exposure = day.Weight * (shelf.HasVisits ? period.Customers : period.Length);
                exposures[shelf.NoPurchase] += exposure;
                foreach (int product in period.Offer)
                {
                    exposures[product] += exposure;
                }
            }
        }

        double[] totals = shelf.Totals();
        int[] seen = [.. Enumerable.Range(0, totals.Length).Where(outcome => totals[outcome] > 0)];
        IEnumerable<Ranking> types = seen.Select(outcome =>
            outcome == shelf.NoPurchase ? Ranking.NeverBuyer : new Ranking([outcome])
        );
        return new TypeMixture([.. types], [.. seen.Select(outcome => totals[outcome] / exposures[outcome])]);
    }

    private static void RequireExplained(ShelfLikelihood at)
    {
        int outcome = Array.FindIndex(at.RowRates, rates => rates.Contains(0));
        if (outcome < 0)
        {
            return;
        }

        string? product = at.Design.Shelf.Products.ElementAtOrDefault(outcome);
        string what = product is null
            ? "the visitors who bought nothing"
            : $"all the sales of {Wording.Quote(product)}";
        throw new InputException(
            $"No starting type explains {what}. Add a type that does, such as {StartingTypes.TypeFor(product)}."
        );
    }
}
