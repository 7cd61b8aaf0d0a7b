using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>Data that models are fitted to or judged on: single periods, or the days of a shelf.</summary>
internal abstract class Evidence
{
    /// <summary>The form in which the members are fitted.</summary>
    public abstract PairLikelihood Pairs { get; }

    public abstract ArrivalModel ModelOf(Estimate estimate);

    /// <summary>The best model in which nobody switches.</summary>
    public abstract Estimate FitIndependent();

    public abstract Score ScoreOf(ArrivalModel model);

    /// <summary>What every model's log-likelihood gets for the periods that are known to have had no arrival.</summary>
    public virtual double ArrivalTerms => 0;

    public abstract double? Aicc(double logLikelihood, int parameters);
}
