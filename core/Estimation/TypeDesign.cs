using MarketDiscovery.Domain;

namespace MarketDiscovery.Estimation;

/// <summary>The paper's matrix A, with y = A x the chances of the rows. Rows that no type explains are left out.</summary>
internal abstract class TypeDesign
{
    /// <summary>Types often explain the same observations, which makes the curvature singular. This is added to it.</summary>
    public const double Damping = 1e-9;

    /// <summary>w: each row's customers.</summary>
    public abstract double[] Counts { get; }

    public abstract bool ExplainsAll { get; }

    public int Rows => Counts.Length;

    /// <summary>Without open types every entry is 0 or 1, and the matrix is kept as bits.</summary>
    public static TypeDesign Of(Observations data, IReadOnlyList<Ranking> types) =>
        types.Any(type => type.IsOpen) ? new FractionalDesign(data, types) : new DesignMatrix(data, types);

    public abstract void Multiply(double[] byType, double[] byRow);

    /// <summary>A' (w / y): each type's discovery value.</summary>
    public abstract double[] DiscoveryValues(double[] probabilities);

    /// <summary>A' diag(w / y^2) A: minus the Hessian of the log-likelihood. It is good until the next call.</summary>
    public abstract double[][] Curvature(double[] probabilities);
}
