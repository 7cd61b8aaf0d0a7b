using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;

namespace MarketDiscovery.Analysis;

/// <summary>How a fit went, in the terms that users see: every log-likelihood has its arrival terms.</summary>
internal sealed record FitSummary
{
    public required double ArrivalRate { get; init; }

    public required double LogLikelihood { get; init; }

    public required double InitialLogLikelihood { get; init; }

    public required double? Aicc { get; init; }

    /// <summary>The most that any set of types could add. Null if no discovery was proven.</summary>
    public required double? OptimalityGap { get; init; }

    public required bool LastDiscoveryProven { get; init; }

    public required StopReason StopReason { get; init; }

    public required IReadOnlyList<Round> Rounds { get; init; }

    public required double Seconds { get; init; }

    public static FitSummary Of(FitState fit, Observations data)
    {
        Estimate estimate = fit.Current!;
        double arrivals = Likelihood.ArrivalTerms(data);
        return new FitSummary
        {
            ArrivalRate = estimate.Mixture.ArrivalRate(data),
            LogLikelihood = estimate.LogLikelihood + arrivals,
            InitialLogLikelihood = fit.InitialLogLikelihood + arrivals,
            Aicc = Likelihood.Aicc(estimate, data),
            OptimalityGap = fit.Ceiling is { } ceiling ? Math.Max(0, ceiling - estimate.LogLikelihood) : null,
            LastDiscoveryProven = fit.Rounds.LastOrDefault()?.Found.Proven ?? fit.Ceiling is not null,
            StopReason = fit.Stopped!.Value,
            Rounds = [.. fit.Rounds.Select(round => round with { LogLikelihood = round.LogLikelihood + arrivals })],
            Seconds = fit.Seconds,
        };
    }
}
