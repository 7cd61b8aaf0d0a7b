using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// The effects of a traffic model as one vector, with their priors: the weekdays, the season's knots, and the open
/// hours.
/// </summary>
internal sealed class TrafficParameters
{
    // Weak normal priors keep an effect finite where a fold has no sale in it.
    private const double CalendarVariance = 1;
    private const double HourVariance = 9;
    private readonly ShelfDesign design;
    private readonly Traffic traffic;
    private readonly (Range Members, double Variance)[] groups;

    public TrafficParameters(ShelfDesign design, Traffic traffic)
    {
        this.design = design;
        this.traffic = traffic;
        IEnumerable<double> hours = traffic.Hours.IsEmpty ? [] : design.Hours.Select(traffic.LogHour);
        Values = [.. traffic.Weekdays, .. traffic.Season, .. hours];
        groups =
        [
            (..traffic.Weekdays.Length, CalendarVariance),
            (traffic.Weekdays.Length..FirstHour, CalendarVariance),
            (FirstHour.., HourVariance),
        ];
    }

    public double[] Values { get; }

    public int FirstHour => traffic.CalendarEffects;

    /// <summary>
    /// A shift of a whole group is a change in the types' rates, so its sum is held at zero as firmly as the data holds
    /// those.
    /// </summary>
    private double Firmness => design.Customers;

    public double Penalty()
    {
        double penalty = 0;
        foreach ((Range members, double variance) in groups)
        {
            ReadOnlySpan<double> effects = Values.AsSpan(members);
            double sum = Vectors.Sum(effects);
            penalty += (Vectors.Dot(effects, effects) / (2 * variance)) + (Firmness * sum * sum / 2);
        }

        return penalty;
    }

    public void AddPenalty(double[] slope, double[][] curvature)
    {
        foreach ((Range members, double variance) in groups)
        {
            (int first, int count) = members.GetOffsetAndLength(Values.Length);
            double sum = Vectors.Sum(Values.AsSpan(members));
            for (int effect = first; effect < first + count; effect++)
            {
                slope[effect] += (Values[effect] / variance) + (Firmness * sum);
                curvature[effect][effect] += 1 / variance;
                for (int other = first; other < first + count; other++)
                {
                    curvature[effect][other] += Firmness;
                }
            }
        }
    }

    public Traffic Moved(double[] direction, double length)
    {
        double[] moved = [.. Values];
        Vectors.AddScaled(moved, direction, length);
        double[] hours = [.. traffic.Hours];
        for (int effect = FirstHour; effect < moved.Length; effect++)
        {
            hours[design.Hours[effect - FirstHour]] = moved[effect];
        }

        return traffic with
        {
            Weekdays = [.. moved[groups[0].Members]],
            Season = [.. moved[groups[1].Members]],
            Hours = [.. hours],
        };
    }
}
