using MarketDiscovery.Data;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Options;

namespace MarketDiscovery.Results;

/// <summary>All that is concluded from a finished fit and its resamples.</summary>
internal sealed record Findings(Observations Data, ModelDocument Model, Forecast Forecast, RunDocument Run, IReadOnlyList<ProductDemand> Demand, SubstitutionMatrix Substitution)
{
    /// <param name="data">The observations.</param>
    /// <param name="options">The run's options.</param>
    /// <param name="fit">The finished fit.</param>
    /// <param name="resamples">The results of the folds and the bootstrap, in order.</param>
    /// <param name="run">What is known of the run so far.</param>
    public static Findings Of(Observations data, FitOptions options, FitState fit, IReadOnlyList<ResampleResult> resamples, RunDocument run)
    {
        Estimate estimate = fit.Current!;
        var models = FittedModels.Beside(estimate.Mixture, data);
        var resampling = new Resampling(data, options);
        bool validated = options.Folds > 0 && resamples.Take(options.Folds).All(result => result.Fold is not null);
        (FittedModels, Observations)[] folds = validated ? [.. resamples.Take(options.Folds).Select((result, fold) => (result.Fold!, resampling.HeldOut(fold)))] : [];
        Forecast forecast = models.Forecast(data, Validation.TypesWeight(folds));
        double arrivals = Likelihood.ArrivalTerms(data);
        var model = new ModelDocument(
            ModelDocument.CurrentFormat,
            data.Products,
            [.. forecast.Types.Types.Select(type => new TypeEntry(type.Ranking.Names(data.Products), type.Probability))],
            estimate.Mixture.ArrivalRate(data),
            data.Exposure.Days > 0 ? "day" : "period",
            data.Periods,
            estimate.LogLikelihood + arrivals,
            fit.InitialLogLikelihood + arrivals,
            Likelihood.Aicc(estimate, data),
            fit.Ceiling is { } ceiling ? Math.Max(0, ceiling - estimate.LogLikelihood) : null,
            fit.Rounds.LastOrDefault()?.Found.Proven ?? fit.Ceiling is not null,
            fit.Stopped!.Value,
            new ForecastEntry(forecast.TypesWeight, validated, forecast.Logit.Weights, forecast.Logit.Scale),
            Validation.Compare(models, data, folds, forecast.TypesWeight),
            Intervals.Of([.. resamples.Select(result => result.Draw).OfType<BootstrapDraw>()], data.Products),
            options.OfModel(data));
        run = run with
        {
            DistinctObservations = data.Count,
            FitSeconds = fit.Seconds,
            Warnings = [.. run.Warnings, .. Warnings(model, estimate, resamples)],
            Iterations = [.. fit.Rounds.Select(round => new Iteration(
                round.Found.Ranking.Names(data.Products), round.Found.Value, round.Found.Proven, round.LogLikelihood + arrivals,
                round.LrStatistic, round.Accepted, round.DiscoverySeconds, round.EstimationSeconds))],
        };
        return new Findings(data, model, forecast, run, Forecasting.Demand.Of(estimate.Mixture, data), new SubstitutionMatrix(forecast, data));
    }

    private static IEnumerable<string> Warnings(ModelDocument model, Estimate estimate, IReadOnlyList<ResampleResult> resamples)
    {
        if (model.StopReason == StopReason.TimeLimit)
        {
            yield return "The time limit ended the fit, and this is the best model so far. Raise --time-limit to let it finish.";
        }

        if (!estimate.Converged)
        {
            yield return "The shares did not reach the optimum to full precision, so the last test may be off. Try fewer or other starting types.";
        }

        if (resamples.Count(result => result.TimedOut) is > 0 and var timedOut)
        {
            yield return $"The time limit cut short {timedOut} of the {resamples.Count} fold and bootstrap fits, so the comparison and the intervals are rough. Raise --time-limit.";
        }

        if (model.Options.Folds > 0 && !model.Forecast.Validated)
        {
            yield return "There are too few purchases to fill the folds, so the forecast is not validated. Gather more data.";
        }

        if (model.Options.Bootstrap > 0 && (model.Intervals?.Resamples ?? 0) < 19)
        {
            yield return "With fewer than 19 bootstrap resamples, an interval covers less than 90%. Use --bootstrap 100 or more.";
        }
    }
}
