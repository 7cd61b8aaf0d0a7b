using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// The best move under a quadratic model: the types' new rates, the change in each traffic effect, and what it should
/// gain.
/// </summary>
internal sealed record QuadraticStep(double[] Rates, double[] TrafficChange, double Gain);

/// <summary>
/// The quadratic model of a shelf's likelihood around an estimate, in the rates and the traffic together. It gives
/// Newton's step, and a quick forecast of what an exchange of types would gain.
/// </summary>
internal sealed class ShelfQuadratic
{
    // Types often explain the same rows, which makes the matrix singular.
    private const double LeastDamping = 1e-8;

    // The solver keeps every variable above zero, so the traffic effects, which are free, are measured from far above
    // it.
    private const double FreeOrigin = 1_000;
    private readonly ShelfDesign design;
    private readonly TypeMixture mixture;
    private readonly ShelfDerivatives derivatives;
    private readonly TypeDerivatives[] inUse;
    private readonly double[][] crossInUse;

    public ShelfQuadratic(ShelfLikelihood at, TypeMixture mixture)
    {
        design = at.Design;
        this.mixture = mixture;
        derivatives = new ShelfDerivatives(at);
        inUse = [.. mixture.Types.Select(type => derivatives.Of(design.Column(type)))];
        crossInUse = [.. inUse.Select((type, index) => inUse.Take(index + 1).Select(type.Cross).ToArray())];
    }

    public TrafficParameters Traffic => derivatives.Parameters;

    public QuadraticStep Newton(double damping) => Solve(removed: [], added: [], damping);

    public double GainOf(IReadOnlyList<Ranking> removed, IReadOnlyList<Ranking> added) =>
        Solve(
            [.. removed.Select(type => mixture.Types.IndexOf(type))],
            [.. added.Select(type => derivatives.Of(new TypeColumn(type, design)))],
            damping: 0
        ).Gain;

    private QuadraticStep Solve(int[] removed, TypeDerivatives[] added, double damping)
    {
        TypeDerivatives[] types = [.. inUse, .. added];
        double[][] curvature = Curvature(types, damping + LeastDamping);
        double[] slope = [.. types.Select(type => type.Slope), .. derivatives.TrafficSlope];
        double[] origin =
        [
            .. mixture.Shares,
            .. new double[added.Length],
            .. derivatives.TrafficSlope.Select(_ => FreeOrigin),
        ];

        // A removed type starts at zero, and a prohibitive slope keeps it there.
        double[] start = [.. origin];
        double[] steered = [.. slope];
        foreach (int type in removed)
        {
            start[type] = 0;
            steered[type] = double.MaxValue;
        }

        double[] target = NonNegativeQuadratic.Minimise(curvature, steered, origin, start, tolerance: 0);
        double[] move = [.. target];
        Vectors.AddScaled(move, origin, -1);
        double bend = Vectors.Dot(move, Array.ConvertAll(curvature, row => Vectors.Dot(row, move)));
        return new QuadraticStep(
            target[..types.Length],
            move[types.Length..],
            Gain: -Vectors.Dot(slope, move) - (bend / 2)
        );
    }

    private double[][] Curvature(TypeDerivatives[] types, double damping)
    {
        int effects = derivatives.TrafficSlope.Length;
        double[][] matrix =
        [
            .. Enumerable.Range(0, types.Length + effects).Select(_ => new double[types.Length + effects]),
        ];
        for (int type = 0; type < types.Length; type++)
        {
            for (int other = 0; other <= type; other++)
            {
                double cross = type < inUse.Length ? crossInUse[type][other] : types[type].Cross(types[other]);
                matrix[type][other] = cross;
                matrix[other][type] = cross;
            }

            for (int effect = 0; effect < effects; effect++)
            {
                matrix[type][types.Length + effect] = types[type].WithTraffic[effect];
                matrix[types.Length + effect][type] = types[type].WithTraffic[effect];
            }
        }

        for (int effect = 0; effect < effects; effect++)
        {
            derivatives.TrafficCurvature[effect].CopyTo(matrix[types.Length + effect], types.Length);
        }

        // A type that explains few rows can bend the wrong way, since the shocks absorb more than its rows give.
        for (int index = 0; index < matrix.Length; index++)
        {
            matrix[index][index] = (Math.Abs(matrix[index][index]) * (1 + damping)) + LeastDamping;
        }

        return matrix;
    }
}
