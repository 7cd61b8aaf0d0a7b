namespace MarketDiscovery.Demand;

/// <summary>A value of all the demand model's parameters.</summary>
internal sealed record DemandPoint(double[] Parameters, Noise Noise)
{
    public DemandPoint Towards(DemandPoint other, double part) =>
        new(
            [.. Parameters.Zip(other.Parameters, (own, theirs) => own + (part * (theirs - own)))],
            Noise.Towards(other.Noise, part)
        );
}

/// <summary>A run of steps whose parameters were averaged.</summary>
/// <param name="Steps">How many.</param>
/// <param name="Lost">The mean of their lost customers.</param>
/// <param name="Error">The Monte Carlo standard error of that mean.</param>
internal sealed record Epoch(int Steps, double Lost, double Error);

/// <summary>Why the demand model's fit ended.</summary>
internal enum DemandEnding
{
    Converged,
    OutOfSteps,
    TimeLimit,
}

/// <summary>All that the demand model's fit knows between two epochs.</summary>
/// <param name="Point">Where the steps have got to.</param>
/// <param name="Mean">The estimate: the mean over the last epoch or, once it has ended, the last two.</param>
/// <param name="Scales">The scale of each block's prior.</param>
/// <param name="Hidden">Where the chains stand.</param>
/// <param name="EmptyShelves">The spells that count as stock-outs, though no record says so.</param>
/// <param name="Epochs">Those so far.</param>
/// <param name="Ending">Null until it has ended.</param>
internal sealed record DemandState(
    DemandPoint Point,
    DemandPoint Mean,
    double[] Scales,
    HiddenState Hidden,
    IReadOnlyList<EmptySpell> EmptyShelves,
    IReadOnlyList<Epoch> Epochs,
    DemandEnding? Ending
)
{
    /// <summary>The Monte Carlo standard error of the lost sales, as a share of them.</summary>
    public double RelativeError => Epochs is [.., { Lost: > 0 } last] ? last.Error / last.Lost : 0;
}
