using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>
/// A shelf's log-likelihood at one point, up to a constant. With visits, each customer's outcome is multinomial.
/// Without, sales are Poisson given the day's shock, which is integrated out, and the weak priors on traffic are
/// included.
/// </summary>
internal sealed class ShelfLikelihood
{
    private readonly double withoutShocks;

    /// <param name="design">The shelf.</param>
    /// <param name="rowRates">For each outcome, the rate of each row.</param>
    /// <param name="buying">For each cell, the sales expected at usual traffic.</param>
    /// <param name="arrivals">All arrivals, at usual traffic.</param>
    /// <param name="traffic">Null with visits.</param>
    private ShelfLikelihood(ShelfDesign design, double[][] rowRates, double[] buying, double arrivals, Traffic? traffic)
    {
        Design = design;
        RowRates = rowRates;
        Traffic = traffic;
        double ofRows = SumOverRows();
        if (traffic is null)
        {
            // At the optimum the shares sum to 1 by themselves, and the second term vanishes.
            Value = ofRows - (design.Customers * (arrivals - 1));
            return;
        }

        int days = design.Days.Count;
        Terms = [.. design.Days.Select(day => traffic.Terms(design.Shelf.Calendar, day.Day))];
        double[] logCalendar = Array.ConvertAll(Terms, terms => traffic.LogCalendar(terms));
        double[] logHours = Array.ConvertAll(design.Hours, traffic.LogHour);
        Calendar = Array.ConvertAll(logCalendar, Math.Exp);
        HourFactors = Array.ConvertAll(logHours, Math.Exp);
        ExpectedByCell = new double[buying.Length];
        Expected = new double[days];
        for (int cell = 0; cell < buying.Length; cell++)
        {
            (int hour, int day) = Math.DivRem(cell, days);
            ExpectedByCell[cell] = buying[cell] * HourFactors[hour] * Calendar[day];
            Expected[day] += ExpectedByCell[cell];
        }

        double ofDays = design.Days.Select((day, index) => day.Weight * day.Day.Customers * logCalendar[index]).Sum();
        double ofHours = Vectors.Dot(design.CustomersByHour, logHours);
        withoutShocks = ofRows + ofDays + ofHours - new TrafficParameters(design, traffic).Penalty();
        Value = ValueUnder(traffic);
    }

    public ShelfDesign Design { get; }

    public double[][] RowRates { get; }

    public Traffic? Traffic { get; }

    /// <summary>Minus infinity if a row is left unexplained.</summary>
    public double Value { get; }

    /// <summary>For each drawn day, its calendar effects.</summary>
    public CalendarTerm[][] Terms { get; } = [];

    /// <summary>For each drawn day, its calendar factor.</summary>
    public double[] Calendar { get; } = [];

    public double[] HourFactors { get; } = [];

    /// <summary>Sales expected before the shocks.</summary>
    public double[] ExpectedByCell { get; } = [];

    /// <summary>The same for each drawn day.</summary>
    public double[] Expected { get; } = [];

    public static ShelfLikelihood Of(ShelfDesign design, TypeMixture mixture, Traffic? traffic)
    {
        double[][] rowRates = [.. design.Rows.Select(rows => new double[rows.Counts.Length])];
        double[] buying = new double[traffic is null ? 0 : design.Hours.Length * design.Days.Count];
        foreach ((Ranking type, double rate) in mixture.Types.Zip(mixture.Shares))
        {
            TypeColumn column = design.Column(type);
            foreach ((int outcome, double[] values) in column.Outcomes.Zip(column.Values))
            {
                Vectors.AddScaled(rowRates[outcome], values, rate);
            }

            Vectors.AddScaled(buying, column.Buying, rate);
        }

        return new ShelfLikelihood(design, rowRates, buying, mixture.Shares.Sum(), traffic);
    }

    /// <summary>The value under traffic that differs from this point's in the shocks' variance alone.</summary>
    public double ValueUnder(Traffic traffic)
    {
        double value = withoutShocks;
        for (int index = 0; index < Expected.Length; index++)
        {
            DrawnDay drawn = Design.Days[index];
            value -= drawn.Weight * traffic.CostOfExpecting(drawn.Day.Customers, Expected[index]);
        }

        return value + Design.Shelf.Days.Sum(day => day.Weight * traffic.ShockTerms(day.Customers));
    }

    /// <summary>A drawn day's weight times its shock, given its sales.</summary>
    public double WeightedShock(int day) =>
        Design.Days[day].Weight * Traffic!.Shock(Design.Days[day].Day.Customers, Expected[day]);

    /// <summary>The traffic in each cell, given the sales, times its day's weight.</summary>
    public double[] TrafficByCell()
    {
        double[] byDay = [.. Calendar.Select((factor, day) => factor * WeightedShock(day))];
        return [.. HourFactors.SelectMany(hour => byDay.Select(day => hour * day))];
    }

    private double SumOverRows()
    {
        double sum = 0;
        foreach ((OutcomeRows rows, double[] rates) in Design.Rows.Zip(RowRates))
        {
            for (int row = 0; row < rates.Length; row++)
            {
                sum += rows.Counts[row] * Math.Log(Math.Max(0, rates[row]));
            }
        }

        return sum;
    }
}
