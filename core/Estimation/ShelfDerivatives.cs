using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// One type's first and second derivatives, in the form in which two types' cross term is a few dot products.
/// </summary>
/// <param name="Outcomes">The outcomes that it can explain.</param>
/// <param name="InRows">For each of them, its column times the square root of each row's curvature.</param>
/// <param name="InDays">
/// Its expected sales on each day, times the square root of the curvature that the day's shock absorbs.
/// </param>
/// <param name="Slope">The loss's derivative by its rate.</param>
/// <param name="WithTraffic">Its cross terms with each traffic effect.</param>
internal sealed record TypeDerivatives(
    int[] Outcomes,
    double[][] InRows,
    double[] InDays,
    double Slope,
    double[] WithTraffic
)
{
    public double Cross(TypeDerivatives other)
    {
        double sum = 0;
        for (int place = 0; place < Outcomes.Length; place++)
        {
            int shared = Array.IndexOf(other.Outcomes, Outcomes[place]);
            sum += shared < 0 ? 0 : Vectors.Dot(InRows[place], other.InRows[shared]);
        }

        return sum - Vectors.Dot(InDays, other.InDays);
    }
}

/// <summary>
/// The derivatives of a shelf's loss (minus its log-likelihood) at one point, by any type's rate and by the traffic
/// effects. With m a day's expected sales, the loss has slope G = the day's weighted shock, and curvature -C = -G v /
/// (1 + v m).
/// </summary>
internal sealed class ShelfDerivatives
{
    private readonly ShelfLikelihood at;
    private readonly double[][] rootCounts;
    private readonly double[][] rootCurvatures;
    private readonly double[] shocks;
    private readonly double[] absorbed;

    public ShelfDerivatives(ShelfLikelihood at)
    {
        this.at = at;
        rootCounts = [.. at.Design.Rows.Select(rows => Array.ConvertAll(rows.Counts, Math.Sqrt))];
        rootCurvatures = [.. rootCounts.Zip(at.RowRates, Vectors.Quotients)];
        double variance = at.Traffic?.ShockVariance ?? 0;
        shocks = [.. at.Expected.Select((_, day) => at.WeightedShock(day))];
        absorbed = [.. shocks.Select((shock, day) => shock * variance / (1 + (variance * at.Expected[day])))];
        Parameters = new TrafficParameters(at.Design, at.Traffic ?? Traffic.Constant);
        TrafficSlope = new double[Parameters.Values.Length];
        TrafficCurvature = [.. TrafficSlope.Select(_ => new double[TrafficSlope.Length])];
        AddCalendar();
        AddHours();
        Parameters.AddPenalty(TrafficSlope, TrafficCurvature);
    }

    public TrafficParameters Parameters { get; }

    public double[] TrafficSlope { get; }

    public double[][] TrafficCurvature { get; }

    private int Days => at.Expected.Length;

    private int HourEffects => TrafficSlope.Length - Parameters.FirstHour;

    public TypeDerivatives Of(TypeColumn column)
    {
        double[][] inRows =
        [
            .. column.Outcomes.Select(
                (outcome, place) => Vectors.Products(column.Values[place], rootCurvatures[outcome])
            ),
        ];
        double rewards = column
            .Outcomes.Select((outcome, place) => Vectors.Dot(inRows[place], rootCounts[outcome]))
            .Sum();
        if (at.Traffic is null)
        {
            return new TypeDerivatives(
                column.Outcomes,
                inRows,
                InDays: [],
                at.Design.Customers - rewards,
                WithTraffic: []
            );
        }

        double[] atUsualDay = new double[Days];
        foreach ((int hour, double factor) in at.HourFactors.Index())
        {
            Vectors.AddScaled(atUsualDay, InHour(column.Buying, hour), factor);
        }

        double[] sales = Vectors.Products(atUsualDay, at.Calendar);
        double[] inDays = [.. sales.Select((expected, day) => expected * Math.Sqrt(absorbed[day]))];
        return new TypeDerivatives(
            column.Outcomes,
            inRows,
            inDays,
            Vectors.Dot(sales, shocks) - rewards,
            WithTraffic(column, sales)
        );
    }

    private ReadOnlySpan<double> InHour(double[] byCell, int hour) => byCell.AsSpan(hour * Days, Days);

    /// <summary>
    /// How a day's slope times its expected sales grows with the logarithm of those sales, for each sale.
    /// </summary>
    private double Response(int day) => shocks[day] - (absorbed[day] * at.Expected[day]);

    private double[] WithTraffic(TypeColumn column, double[] sales)
    {
        double[] cross = new double[TrafficSlope.Length];
        for (int day = 0; day < Days; day++)
        {
            foreach ((int effect, double weight) in at.Terms[day])
            {
                cross[effect] += weight * sales[day] * Response(day);
            }
        }

        double[] dayTraffic = Vectors.Products(shocks, at.Calendar);
        double[] absorbedSales = Vectors.Products(absorbed, sales);
        for (int hour = 0; hour < HourEffects; hour++)
        {
            double direct = at.HourFactors[hour] * Vectors.Dot(dayTraffic, InHour(column.Buying, hour));
            cross[Parameters.FirstHour + hour] = direct - Vectors.Dot(absorbedSales, InHour(at.ExpectedByCell, hour));
        }

        return cross;
    }

    private void AddCalendar()
    {
        for (int day = 0; day < Days; day++)
        {
            DrawnDay drawn = at.Design.Days[day];
            double excess = (shocks[day] * at.Expected[day]) - (drawn.Weight * drawn.Day.Customers);
            foreach ((int effect, double weight) in at.Terms[day])
            {
                double response = weight * Response(day);
                TrafficSlope[effect] += weight * excess;
                foreach ((int other, double otherWeight) in at.Terms[day])
                {
                    TrafficCurvature[effect][other] += response * otherWeight * at.Expected[day];
                }

                for (int hour = 0; hour < HourEffects; hour++)
                {
                    double cross = response * at.ExpectedByCell[(hour * Days) + day];
                    TrafficCurvature[effect][Parameters.FirstHour + hour] += cross;
                    TrafficCurvature[Parameters.FirstHour + hour][effect] += cross;
                }
            }
        }
    }

    private void AddHours()
    {
        for (int hour = 0; hour < HourEffects; hour++)
        {
            int effect = Parameters.FirstHour + hour;
            double expected = Vectors.Dot(shocks, InHour(at.ExpectedByCell, hour));
            double[] absorbedSales = Vectors.Products(absorbed, InHour(at.ExpectedByCell, hour));
            TrafficSlope[effect] = expected - at.Design.CustomersByHour[hour];
            TrafficCurvature[effect][effect] = expected;
            for (int other = 0; other < HourEffects; other++)
            {
                TrafficCurvature[effect][Parameters.FirstHour + other] -= Vectors.Dot(
                    absorbedSales,
                    InHour(at.ExpectedByCell, other)
                );
            }
        }
    }
}
