using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Demand.Results;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests.Demand;

/// <summary>The data is one normal measurement of the share who switch, and the fit is found by brute force.</summary>
public class SwitchingEvidenceTests
{
    private const int Shelves = 2_000;
    private const double Noise = 0.03;

    [Theory]
    [InlineData(12)]
    [InlineData(48)]
    public void Where_nobody_switches_about_one_shelf_in_a_hundred_is_said_to(int draws) =>
        Assert.InRange(ShareOfClaims(truth: 0, draws), 0.002, 0.02);

    [Fact]
    public void Switching_of_five_standard_errors_is_nearly_always_claimed() =>
        Assert.InRange(ShareOfClaims(truth: 5 * Noise, draws: 48), 0.95, 1);

    private static double ShareOfClaims(double truth, int draws)
    {
        var random = new Random(1);
        return Enumerable
            .Range(0, Shelves)
            .Average(_ => Fit(Normal.Sample(random, truth, Noise), draws, random).IsClear(modelError: 0) ? 1 : 0);
    }

    private static SwitchingEvidence Fit(double measured, int draws, Random random)
    {
        double LogPosterior(double logOdds) =>
            Normal.PDFLn(SpecialFunctions.Logistic(-logOdds), Noise, measured)
            + Normal.PDFLn(0, Prior.Vague.Scale, logOdds);

        double mode = Generate.LinearSpaced(600, 0, 6).MaxBy(LogPosterior);
        double share = SpecialFunctions.Logistic(-mode);
        double slope = share * (1 - share);
        double error = slope / double.Hypot(slope / Noise, 1 / Prior.Vague.Scale);
        double fromDraws = error * Math.Sqrt(ChiSquared.Sample(random, draws) / draws);
        return new SwitchingEvidence(share, fromDraws, draws, mode);
    }
}
