using MarketDiscovery.Fitting;

namespace MarketDiscovery.Analysis;

/// <summary>How a fit went, in the terms that users see: every log-likelihood has its arrival terms.</summary>
internal sealed record FitSummary
{
    private const double LargestTellingGap = 10;

    public required double ArrivalRate { get; init; }

    public required double LogLikelihood { get; init; }

    public required double InitialLogLikelihood { get; init; }

    public required double? Aicc { get; init; }

    /// <summary>The most that any set of types could add. Null if no discovery was proven.</summary>
    public required double? OptimalityGap { get; init; }

    /// <summary>
    /// The gap if it is small. It is only a bound, and a large one says nothing of how near the optimum is.
    /// </summary>
    public double? TellingGap => OptimalityGap <= LargestTellingGap ? OptimalityGap : null;

    public required bool LastDiscoveryProven { get; init; }

    public required StopReason StopReason { get; init; }

    public required IReadOnlyList<Round> Rounds { get; init; }

    public required double Seconds { get; init; }

    /// <param name="fit">A finished fit.</param>
    /// <param name="logLikelihood">Its own, without the arrival terms.</param>
    /// <param name="arrivalRate">Arrivals a period.</param>
    /// <param name="arrivals">The arrival terms.</param>
    /// <param name="aicc">Its AICc.</param>
    public static FitSummary Of(FitState fit, double logLikelihood, double arrivalRate, double arrivals, double? aicc)
    {
        return new FitSummary
        {
            ArrivalRate = arrivalRate,
            LogLikelihood = logLikelihood + arrivals,
            InitialLogLikelihood = fit.InitialLogLikelihood + arrivals,
            Aicc = aicc,
            OptimalityGap = fit.Ceiling is { } ceiling ? Math.Max(0, ceiling - logLikelihood) : null,
            LastDiscoveryProven = fit.Rounds.LastOrDefault()?.Found.Proven ?? fit.Ceiling is not null,
            StopReason = fit.Stopped!.Value,
            Rounds = [.. fit.Rounds.Select(round => round with { LogLikelihood = round.LogLikelihood + arrivals })],
            Seconds = fit.Seconds,
        };
    }
}
