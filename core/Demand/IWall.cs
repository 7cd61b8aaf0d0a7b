namespace MarketDiscovery.Demand;

/// <summary>A quadratic penalty that keeps the signed second choices near proper chances, at one value of the parameters.</summary>
internal interface IWall
{
    static IWall[] All(DemandLayout layout, Switching switching, double[] parameters) =>
        [new LeavingWall(layout, switching, parameters), new FlowWall(layout, switching, parameters)];

    /// <summary>Adds the gradient of minus the penalty.</summary>
    void AddGradient(double[] gradient);

    /// <summary>Adds its Gauss-Newton curvature times a direction.</summary>
    void AddCurvatureTimes(double[] direction, double[] image);

    /// <summary>Adds about the diagonal of that curvature.</summary>
    void AddDiagonal(double[] diagonal);
}
