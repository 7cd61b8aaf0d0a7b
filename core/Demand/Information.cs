using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// About the Fisher information of the recorded data, J' W J, as an operator that is never formed. J is the derivative
/// of log L by the parameters, and W is each <see cref="DayInformation"/>. It sets the length and the direction of a
/// step, and the width of a range; the gradient alone decides where a fit ends.
/// </summary>
internal sealed class Information
{
    // A large panel is well described by a sample of its days, and the products with it are most of a step's time.
    private const double MostCells = 300_000;
    private const double FewestCellsWhenLarge = 75_000;
    private const int PartsOfDay = 4;

    private readonly DemandLayout layout;
    private readonly Switching switching;
    private readonly int[] partOfHour;
    private readonly double[] customersByHour = new double[ShelfCalendar.HoursInDay];
    private readonly DayInformation?[] byDay;
    private readonly DayInformation[] sample;
    private readonly double[] logRateSlopes;
    private readonly double daysForEach;

    public Information(DemandLayout layout, Switching switching)
    {
        this.layout = layout;
        this.switching = switching;
        foreach (ShelfPeriod period in layout.Panel.Periods)
        {
            customersByHour[period.Hour] += period.Customers / layout.Rough.Grain;
        }

        partOfHour = PartsOfEqualTrade(customersByHour);
        double cells = (double)layout.Days.Length * layout.Width * (partOfHour.Max() + 1);
        int stride = Stride(cells / MostCells, layout.Days.Length / layout.Panel.Stores.Count);
        byDay = new DayInformation?[layout.Days.Length];
        foreach (int day in DaySample.Of(layout.Panel.DaysOfStores(), stride))
        {
            byDay[day] = new DayInformation(layout, day, partOfHour);
        }

        sample = [.. byDay.OfType<DayInformation>()];
        daysForEach = (double)byDay.Length / sample.Length;
        logRateSlopes = new double[sample.Length * layout.Width];
    }

    public bool IsLarge => (double)sample.Length * layout.Width > FewestCellsWhenLarge;

    /// <summary>Null for a day outside the sample.</summary>
    public DayInformation? Of(int day) => byDay[day];

    /// <summary>Solves (J' W J + Q) x = b, where Q is the priors' precision.</summary>
    /// <param name="model">Where the information was gathered.</param>
    /// <param name="scales">Those of the priors.</param>
    /// <param name="damping">How far the common odds of leaving are held back.</param>
    public Func<double[], int, double[]> Solver(DemandModel model, IReadOnlyList<double> scales, Damping damping)
    {
        const double Tolerance = 1e-3;
        double[] diagonal = Diagonal(model, scales);
        IWall[] walls = IWall.All(layout, switching, model.Parameters);
        Array.ForEach(walls, wall => wall.AddDiagonal(diagonal));
        LeavingAxis[] axes =
        [
            AxisOf(layout.Leaving, model, walls, diagonal),
            AxisOf(layout.LaterLeaving, model, walls, diagonal),
        ];
        double DampingOf(LeavingAxis axis) => axis == axes[0] ? damping.OfLeaving : damping.OfLaterLeaving;
        foreach (LeavingAxis axis in axes)
        {
            double prior = 1 / Math.Pow(axis.Odds.Scale, 2);
            diagonal[axis.Parameter] = ((1 + DampingOf(axis)) * axis.Information) + prior;
        }

        double[] AsMove(double[] alongAxes)
        {
            double[] move = [.. alongAxes];
            Array.ForEach(axes, axis => axis.AddFollowers(move));
            return move;
        }

        double[] Posterior(double[] alongAxes)
        {
            double[] move = AsMove(alongAxes);
            double[] image = Times(model, move);
            Vectors.AddScaled(image, layout.PrecisionTimes(move, scales), 1);
            Array.ForEach(walls, wall => wall.AddCurvatureTimes(move, image));
            foreach (LeavingAxis axis in axes)
            {
                image[axis.Parameter] = axis.SlopeAlong(image);
                image[axis.Parameter] += DampingOf(axis) * axis.Information * alongAxes[axis.Parameter];
            }

            return image;
        }

        return (rightSide, iterations) =>
        {
            double[] slopes = [.. rightSide];
            Array.ForEach(axes, axis => slopes[axis.Parameter] = axis.SlopeAlong(slopes));
            return AsMove(ConjugateGradients.Solve(Posterior, diagonal, slopes, iterations, Tolerance));
        };
    }

    /// <summary>J' W J times a direction.</summary>
    public double[] Times(DemandModel model, double[] direction)
    {
        var rates = RateTable.Of(layout, direction);
        var secondChoices = new FlowTables(
            switching.Change(model.Parameters, direction),
            switching.Change(model.Parameters, switching.Shared(direction))
        );
        double[] ofParts = PartMeans(layout.Hours.Of(direction));
        InformationProduct[] stripes = Stripes.Map(sample.Length, (_, first, end) =>
        {
            var product = new InformationProduct(
                model,
                switching,
                new Direction(direction, rates, secondChoices, ofParts)
            );
            for (int place = first; place < end; place++)
            {
                product.Add(sample[place], logRateSlopes.AsSpan(place * layout.Width, layout.Width));
            }

            return product;
        });

        double[] image = new double[layout.Count];
        var slopes = new RateTable(layout);
        for (int place = 0; place < sample.Length; place++)
        {
            slopes.Add(layout.Days[sample[place].Number], logRateSlopes.AsSpan(place * layout.Width, layout.Width));
        }

        slopes.AddTo(image);
        foreach (InformationProduct stripe in stripes)
        {
            switching.AddGradient(model.Parameters, stripe.SecondChoices, image);
            Vectors.AddScaled(image.AsSpan(0, layout.PeriodEffects), stripe.PeriodEffects, 1);
            for (int hour = 0; hour < layout.Hours.Count; hour++)
            {
                image[layout.Hours.Start + hour] += ShareOfPart(hour) * stripe.Parts[partOfHour[hour]];
            }
        }

        Vectors.Scale(image, daysForEach);

        // The hours within one part are told apart by their customers alone.
        for (int hour = 0; hour < layout.Hours.Count; hour++)
        {
            double contrast = direction[layout.Hours.Start + hour] - ofParts[partOfHour[hour]];
            image[layout.Hours.Start + hour] += customersByHour[hour] * contrast;
        }

        return image;
    }

    /// <summary>About the diagonal of J' W J + Q.</summary>
    public double[] Diagonal(DemandModel model, IReadOnlyList<double> scales)
    {
        var apart = new RateTable(layout);
        var together = new RateTable(layout);
        var ofFlows = new FlowTables(switching);
        double[][] rows = new double[layout.Products + 1][];
        double[] diagonal = new double[layout.Count];
        double[] scaled = new double[layout.Width];
        foreach (DayInformation day in sample)
        {
            apart.Add(layout.Days[day.Number], day.Totals);
            Array.Clear(scaled);
            Vectors.AddScaled(scaled, day.Totals, day.LeftByShock);
            together.Add(layout.Days[day.Number], scaled);
            day.Parts[0].Prices?.AddDiagonal(day.Totals, diagonal);
            foreach (DayPart part in day.Parts)
            {
                AddFlows(
                    part,
                    day.Parts.Length == 1 ? day.Totals : part.Weight,
                    scaled,
                    ofFlows.On(layout.Panel.Days[day.Number], rows)
                );
            }
        }

        apart.AddTo(diagonal);
        double[] common = new double[layout.Count];
        together.AddTo(common);
        IEnumerable<Block> commonTerms = layout.Terms.Where(term => term.IsCommon).Select(term => term.Block);
        foreach (Block block in commonTerms.Append(layout.Weekdays).Append(layout.Dates))
        {
            block.Of(common).CopyTo(block.Of(diagonal));
        }

        double[] ofRanges = new double[layout.Count];
        switching.AddDiagonal(model.Parameters, ofFlows.OfRanges, ofRanges);
        Vectors.AddScaled(diagonal, switching.Shared(ofRanges), 1);
        switching.AddDiagonal(model.Parameters, ofFlows.OfStockOuts, diagonal);
        Vectors.Scale(diagonal, daysForEach);
        customersByHour.AsSpan(0, layout.Hours.Count).CopyTo(layout.Hours.Of(diagonal));
        foreach ((Block block, double scale) in layout.Blocks.Zip(scales))
        {
            foreach (ref double entry in block.Of(diagonal))
            {
                entry += block.Precision(scale);
            }
        }

        return diagonal;
    }

    private LeavingAxis AxisOf(Block odds, DemandModel model, IWall[] walls, double[] diagonal)
    {
        double[] unit = new double[layout.Count];
        unit[odds.Start] = 1;
        double[] column = Times(model, unit);

        // One store's data is too thin for a narrow valley.
        if (layout.Sizes.Count == 0)
        {
            return new LeavingAxis(odds, following: [], column, diagonal);
        }

        Array.ForEach(walls, wall => wall.AddCurvatureTimes(unit, column));
        return new LeavingAxis(odds, [layout.Sizes, layout.OwnLeaving], column, diagonal);
    }

    /// <summary>Every store keeps a fair number of days.</summary>
    private static int Stride(double wanted, int daysOfStore)
    {
        const int FewestDaysOfStore = 30;
        return Math.Max(1, Math.Min((int)Math.Ceiling(wanted), daysOfStore / FewestDaysOfStore));
    }

    private static int[] PartsOfEqualTrade(double[] customersByHour)
    {
        double total = customersByHour.Sum();
        int[] parts = new int[customersByHour.Length];
        bool hasHours = customersByHour.Count(customers => customers > 0) > 1;
        double before = 0;
        for (int hour = 0; hour < parts.Length && hasHours; hour++)
        {
            parts[hour] = Math.Min(PartsOfDay - 1, (int)(PartsOfDay * (before + (customersByHour[hour] / 2)) / total));
            before += customersByHour[hour];
        }

        return parts;
    }

    private void AddFlows(DayPart part, double[] weights, double[] perCustomer, double[][] information)
    {
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            perCustomer[outcome] = weights[outcome] * part.Present[outcome] * part.Present[outcome];
        }

        for (int from = 0; from <= layout.Products; from++)
        {
            if (part.Flow[from] > 0)
            {
                Vectors.AddScaled(information[from], perCustomer, part.Flow[from] * part.Flow[from]);
            }
        }
    }

    private double ShareOfPart(int hour)
    {
        double inPart = customersByHour.Where((_, other) => partOfHour[other] == partOfHour[hour]).Sum();
        return inPart > 0 ? customersByHour[hour] / inPart : 0;
    }

    private double[] PartMeans(ReadOnlySpan<double> byHour)
    {
        double[] means = new double[PartsOfDay];
        for (int hour = 0; hour < byHour.Length; hour++)
        {
            means[partOfHour[hour]] += ShareOfPart(hour) * byHour[hour];
        }

        return means;
    }
}
