using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Demand.Steps;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Demand.Results;

/// <summary>A one-sided Wald test of "nobody switches".</summary>
/// <param name="Share">The share of the missed demand that was diverted, by the fit.</param>
/// <param name="Error">Its standard deviation over draws of the posterior.</param>
/// <param name="Draws">How many those were.</param>
/// <param name="LogOddsOfLeaving">Those of the open types.</param>
internal sealed record SwitchingEvidence(double Share, double Error, int Draws, double LogOddsOfLeaving)
{
    private const double Confidence = 0.99;

    /// <param name="modelError">The standard error that is allowed for the model's own faults.</param>
    public bool IsClear(double modelError)
    {
        if (WithoutPrior() is not { } measured)
        {
            return false;
        }

        // An error that is measured from a few draws calls for Student's t.
        double byChance = measured.Error * StudentT.InvCDF(0, 1, Draws, Confidence);
        double byModel = modelError * Normal.InvCDF(0, 1, Confidence);
        return measured.Value > double.Hypot(byChance, byModel);
    }

    /// <summary>
    /// What the data alone says of the share; null if it says nothing. The prior expects half to switch, so it keeps the
    /// fit above zero even where nobody does. Near the fit it is a normal prior on the share, which can be divided out.
    /// </summary>
    private Measured? WithoutPrior()
    {
        double fallByLogOdds = Share * SpecialFunctions.Logistic(LogOddsOfLeaving);
        double priorMean = Share + (fallByLogOdds * LogOddsOfLeaving);
        double weightOfPrior = Math.Pow(Error / (fallByLogOdds * Prior.Vague.Scale), 2);
        double weightOfData = 1 - weightOfPrior;
        return weightOfData > 0
            ? new Measured((Share - (weightOfPrior * priorMean)) / weightOfData, Error / Math.Sqrt(weightOfData))
            : null;
    }
}
