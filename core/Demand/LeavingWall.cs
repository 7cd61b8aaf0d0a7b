using MathNet.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// A penalty of (overshoot / width)^2 / 2 that holds each product's share who leave near 0 to 1. Far beyond, a product
/// that many stores lack would serve to explain any difference between them, by flows below zero. Cutting the share back
/// after each step would not do: the rest of the step would go on making up for a move that never happens.
/// </summary>
internal sealed class LeavingWall : IWall
{
    // Steep enough to hold against a million sales.
    private const double Width = 0.003;
    private const double Precision = 1 / (Width * Width);

    private readonly DemandLayout layout;
    private readonly double[] overshoots;

    // The derivative of a share by the common log odds.
    private readonly double byCommon;

    public LeavingWall(DemandLayout layout, Switching switching, double[] parameters)
    {
        this.layout = layout;
        overshoots = switching.Overshoots(parameters);
        double common = SpecialFunctions.Logistic(parameters[layout.Leaving.Start]);
        byCommon = common * (1 - common);
    }

    private IEnumerable<int> Touching =>
        Enumerable.Range(0, overshoots.Length).Where(product => overshoots[product] != 0);

    public void AddGradient(double[] gradient)
    {
        foreach (int product in Touching)
        {
            Push(product, -Precision * overshoots[product], gradient);
        }
    }

    public void AddCurvatureTimes(double[] direction, double[] image)
    {
        foreach (int product in Touching)
        {
            double change = direction[layout.OwnLeaving.Start + product] + (byCommon * direction[layout.Leaving.Start]);
            Push(product, Precision * change, image);
        }
    }

    public void AddDiagonal(double[] diagonal)
    {
        foreach (int product in Touching)
        {
            diagonal[layout.OwnLeaving.Start + product] += Precision;
        }
    }

    private void Push(int product, double byShare, double[] sums)
    {
        sums[layout.OwnLeaving.Start + product] += byShare;
        sums[layout.Leaving.Start] += byCommon * byShare;
    }
}
