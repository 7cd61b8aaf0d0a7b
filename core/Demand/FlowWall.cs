using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// A penalty of (shortfall / width)^2 / 2 on each entry of P that lies clearly below zero. Where most of a product's
/// customers go to one other, that flow alone says that few leave, since the rest cannot be negative. The pairs' normal
/// prior would not see this. The margin and the softness keep mere noise in the flows from being read as switching.
/// </summary>
internal sealed class FlowWall : IWall
{
    // Both are multiples of sqrt(e(i, j)). They are about the pairs' scale where tastes are many, so those seldom touch it.
    private const double Margin = 0.1;
    private const double Width = 0.1;

    private readonly Switching switching;
    private readonly double[] parameters;

    // By the entries of P. Both are zero where it does not touch.
    private readonly double[][] slopes;
    private readonly double[][] precisions;

    public FlowWall(DemandLayout layout, Switching switching, double[] parameters)
    {
        this.switching = switching;
        this.parameters = parameters;
        slopes = switching.NewMatrix();
        precisions = switching.NewMatrix();
        double[][] flows = switching.Matrix(parameters);
        for (int from = 0; from < layout.Products; from++)
        {
            for (int to = 0; to < layout.Products; to++)
            {
                double unit = switching.NoiseUnit(from, to);
                double shortfall = -flows[from][to] - (Margin * unit);
                if (shortfall > 0)
                {
                    precisions[from][to] = 1 / Math.Pow(Width * unit, 2);
                    slopes[from][to] = precisions[from][to] * shortfall;
                }
            }
        }
    }

    public void AddGradient(double[] gradient) => switching.AddGradient(parameters, slopes, gradient);

    public void AddCurvatureTimes(double[] direction, double[] image)
    {
        double[][] changes = switching.Change(parameters, direction);
        double[][] pushes = [.. changes.Zip(precisions, (change, precision) => Vectors.Products(change, precision))];
        switching.AddGradient(parameters, pushes, image);
    }

    public void AddDiagonal(double[] diagonal) => switching.AddDiagonal(parameters, precisions, diagonal);
}
