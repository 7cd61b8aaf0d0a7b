using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// The linear map from parameters to the logarithms of a day's first-choice rates, and its transpose. It goes by way of
/// a table with a vector for each store and knot, between which a day is interpolated.
/// </summary>
internal sealed class RateTable(DemandLayout layout)
{
    private readonly double[] table = new double[layout.Panel.Stores.Count * layout.Knots * layout.Width];
    private readonly double[] weekdays = new double[layout.Weekdays.Count];
    private readonly double[] dates = new double[layout.Dates.Count];

    private delegate void TermAction(RateTerm term, int firstParameter, Span<double> row);

    public static RateTable Of(DemandLayout layout, double[] parameters)
    {
        var rates = new RateTable(layout);
        layout.Weekdays.Of(parameters).CopyTo(rates.weekdays);
        layout.Dates.Of(parameters).CopyTo(rates.dates);
        rates.ForEachRow(
            (term, first, row) =>
            {
                int[] groups = term.Groups;
                for (int outcome = 0; outcome < groups.Length; outcome++)
                {
                    row[outcome] += groups[outcome] < 0 ? 0 : parameters[first + groups[outcome]];
                }
            }
        );
        return rates;
    }

    public void Read(DayIndex day, Span<double> logRates)
    {
        double common = (weekdays.Length > 0 ? weekdays[day.Weekday] : 0) + (dates.Length > 0 ? dates[day.Date] : 0);
        logRates.Clear();
        logRates[..layout.Outcomes].Fill(common);
        Vectors.AddScaled(logRates, Row(day.Store, day.Knot), 1 - day.Past);
        Vectors.AddScaled(logRates, Row(day.Store, day.Knot + 1), day.Past);
    }

    /// <summary>The transpose of <see cref="Read"/>.</summary>
    public void Add(DayIndex day, ReadOnlySpan<double> slopes)
    {
        double common = Vectors.Sum(slopes[..layout.Outcomes]);
        if (weekdays.Length > 0)
        {
            weekdays[day.Weekday] += common;
        }

        if (dates.Length > 0)
        {
            dates[day.Date] += common;
        }

        Vectors.AddScaled(Row(day.Store, day.Knot), slopes, 1 - day.Past);
        Vectors.AddScaled(Row(day.Store, day.Knot + 1), slopes, day.Past);
    }

    /// <summary>The transpose of <see cref="Of"/>.</summary>
    public void AddTo(double[] sums)
    {
        Vectors.AddScaled(layout.Weekdays.Of(sums), weekdays, 1);
        Vectors.AddScaled(layout.Dates.Of(sums), dates, 1);
        ForEachRow(
            (term, first, row) =>
            {
                int[] groups = term.Groups;
                for (int outcome = 0; outcome < groups.Length; outcome++)
                {
                    if (groups[outcome] >= 0)
                    {
                        sums[first + groups[outcome]] += row[outcome];
                    }
                }
            }
        );
    }

    private Span<double> Row(int store, int knot) =>
        table.AsSpan(((store * layout.Knots) + knot) * layout.Width, layout.Width);

    private void ForEachRow(TermAction act)
    {
        foreach (RateTerm term in layout.Terms)
        {
            for (int store = 0; store < layout.Panel.Stores.Count; store++)
            {
                for (int knot = 0; knot < layout.Knots; knot++)
                {
                    act(term, term.First(store, knot), Row(store, knot));
                }
            }
        }
    }
}
