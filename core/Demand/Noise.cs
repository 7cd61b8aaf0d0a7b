namespace MarketDiscovery.Demand;

/// <summary>
/// How sales vary beyond the chance arrival of customers. The shocks are gamma with mean 1, so a shape is one over a
/// variance.
/// </summary>
/// <param name="DayShape">Of the shock that a store's day gives to all its rates.</param>
/// <param name="ProductShape">Of the shock that a product's sales get on a day.</param>
/// <param name="LeaverShape">Of that to the visitors who buy nothing.</param>
/// <param name="MoreChance">The chance that a customer takes one more unit (the Pólya-Aeppli distribution).</param>
/// <param name="UnusualDays">The share of holidays and the like, whose shock one gamma would shrink too far.</param>
internal sealed record Noise(
    double DayShape,
    double ProductShape,
    double LeaverShape,
    double MoreChance,
    double UnusualDays
)
{
    // An unusual day has a shock of 1.3 on average, give or take 0.75.
    public const double UnusualShape = 3;
    public const double UnusualMean = 1.3;

    // Shocks of 0.1% and of 140%: beyond either, all is the same to the rest of the fit.
    private const double LargestShape = 1e6;
    private const double SmallestShape = 0.5;
    private const double StartingShape = 40;

    // Days differ by at least 4%. Were the usual ones all alike, no chain could pass from one kind of day to the other.
    private const double LargestDayShape = 600;
    private const double StartingUnusualDays = 0.02;

    // Counted before any is seen, so that the share can rise again from next to none.
    private const double UnusualDaysOfPrior = 0.1;

    // The prior of a shape's logarithm: a shock of about 10%, and from 1% to 100% within two deviations.
    private const double UsualLogShape = 4.6;
    private const double VarianceOfLogShape = 5;
    private const double LongestLogStep = 0.7;

    // At zero no basket could be drawn, and the chance could never rise again.
    private const double SmallestChance = 0.002;
    private const double LargestChance = 0.95;
    private const double LongestChanceStep = 0.08;

    // A store's year is then hardly coupled at all, and a year of thirty stores nearly in full.
    private const double DaysForHalfCoupling = 1_500;

    public double UnitsACustomer => 1 / (1 - MoreChance);

    /// <summary>Units tell less than customers would: their squared relative error is this over the customers.</summary>
    public double BasketFactor => 1 + MoreChance;

    public static Noise Start(DemandLayout layout) =>
        new(
            layout.HasTraffic ? StartingShape : LargestShape,
            StartingShape,
            StartingShape,
            layout.Rough.MoreChance,
            Math.Min(MostUnusual(layout), StartingUnusualDays)
        );

    /// <summary>Between this and another, with the shapes mixed by their logarithms.</summary>
    public Noise Towards(Noise other, double part)
    {
        double Mixed(double own, double theirs) => own * Math.Pow(theirs / own, part);
        return new Noise(
            Mixed(DayShape, other.DayShape),
            Mixed(ProductShape, other.ProductShape),
            Mixed(LeaverShape, other.LeaverShape),
            MoreChance + (part * (other.MoreChance - MoreChance)),
            UnusualDays + (part * (other.UnusualDays - UnusualDays))
        );
    }

    /// <summary>A damped step of Fisher scoring for the shapes and the baskets, and an EM step for the unusual days.</summary>
    public Noise Stepped(NoiseScore score, DemandLayout layout, double gain)
    {
        double Moved(double shape, double logStep) =>
            Math.Clamp(
                shape * Math.Exp(Math.Clamp(gain * logStep, -LongestLogStep, LongestLogStep)),
                SmallestShape,
                LargestShape
            );
        double Shape(double shape, Slope slope) => Moved(shape, WithPrior(slope, shape).Step);

        (double ofProduct, double ofMore) = ProductAndMoreSteps(score, layout.Days.Length);
        double more = Math.Clamp(gain * ofMore, -LongestChanceStep, LongestChanceStep);
        return new Noise(
            layout.HasTraffic ? Math.Min(LargestDayShape, Shape(DayShape, score.Day)) : DayShape,
            Moved(ProductShape, ofProduct),
            Shape(LeaverShape, score.Leaver),
            MoreChance == 0 ? 0 : Math.Clamp(MoreChance + more, SmallestChance, LargestChance),
            Math.Min(MostUnusual(layout), (score.UnusualDays + UnusualDaysOfPrior) / (layout.Days.Length + 1))
        );
    }

    /// <summary>Where sales are few, the two kinds of day cannot be told apart. A chain's holidays are in its own days' effects.</summary>
    private static double MostUnusual(DemandLayout layout) =>
        layout switch
        {
            { HasTraffic: false } => 0,
            { Dates.Count: > 0 } => 0.002,
            _ => 0.06,
        };

    private static Slope WithPrior(Slope slope, double shape)
    {
        var posterior = new Slope();
        posterior.Add(slope.Score, slope.Information);
        posterior.Add((UsualLogShape - Math.Log(shape)) / VarianceOfLogShape, 1 / VarianceOfLogShape);
        return posterior;
    }

    /// <summary>
    /// Larger baskets and smaller shocks make up for each other, so steps in one at a time crawl. The two are solved for
    /// together, as far as there are days enough: that also magnifies the noise in their scores.
    /// </summary>
    private (double OfProduct, double OfMore) ProductAndMoreSteps(NoiseScore score, int days)
    {
        Slope product = WithPrior(score.Product, ProductShape);
        double onMore = score.More.Information + 1;
        double together = days / (days + DaysForHalfCoupling);

        // The two informations are estimated apart. This keeps their matrix positive definite.
        double agreement = Math.Sqrt(Math.Min(1, onMore / (score.OnMoreByVariance + 1)));
        bool isFree = MoreChance is > SmallestChance and < LargestChance;
        double cross = isFree ? together * agreement * score.OnProductAndMore : 0;
        double determinant = (product.Information * onMore) - (cross * cross);
        return (
            ((onMore * product.Score) - (cross * score.More.Score)) / determinant,
            ((product.Information * score.More.Score) - (cross * product.Score)) / determinant
        );
    }
}

/// <summary>The log-likelihood's derivative by one parameter, and the Fisher information on it.</summary>
internal sealed class Slope
{
    public double Score { get; private set; }

    public double Information { get; private set; }

    /// <summary>That of Fisher scoring.</summary>
    public double Step => Score / Information;

    public void Add(double score, double information)
    {
        Score += score;
        Information += information;
    }
}

/// <summary>The slopes of the shapes, by their logarithms, and that of the chance of one more unit.</summary>
internal sealed class NoiseScore
{
    public Slope Day { get; } = new();

    public Slope Product { get; } = new();

    public Slope Leaver { get; } = new();

    public Slope More { get; } = new();

    /// <summary>The information on the chance of one more unit that the variance of the sales alone would give.</summary>
    public double OnMoreByVariance { get; set; }

    /// <summary>The information matrix's entry for the products' shape and that chance, which explain the same variance.</summary>
    public double OnProductAndMore { get; set; }

    public double UnusualDays { get; set; }

    public void Add(NoiseScore other)
    {
        OnMoreByVariance += other.OnMoreByVariance;
        OnProductAndMore += other.OnProductAndMore;
        UnusualDays += other.UnusualDays;
        Day.Add(other.Day.Score, other.Day.Information);
        Product.Add(other.Product.Score, other.Product.Information);
        Leaver.Add(other.Leaver.Score, other.Leaver.Information);
        More.Add(other.More.Score, other.More.Information);
    }
}
