using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// The demand model's parameters for one panel, as named blocks of one vector, each with its prior. Customers whose
/// first choice is i come to store s on day t at the rate
/// <code>
/// lambda = exp(product + store + weekday + season + chain's day + product's season + store's taste + drift)
/// </code>
/// times the hour's factor and the effect of prices. With visits, those who never buy are one more outcome.
/// </summary>
internal sealed class DemandLayout
{
    // The scales are standard deviations of logarithms. This one is for effects that any data pins down.
    private const double Vague = 1.5;
    private const double WeekdayScale = 0.3;
    private const double SeasonStep = 0.3;

    // The starts of scales that are then estimated, at the sizes that are usual in groceries.
    private const double OwnSeasonStep = 0.08;

    private const double ChainDayScale = 0.1;
    private const double TasteScale = 0.2;
    private const double PairScale = 0.12;
    private const double OwnLeavingScale = 0.12;

    // About the spread of shares that lie evenly between 0 and 1.
    private const double WidestOwnLeaving = 0.3;

    // A store's drift starts small, and grows if the data asks. One that is too wide reads the sales that led to a
    // stock-out as a high level, and the return to normal as customers leaving (Nickell's bias).
    private const double DriftStep = 0.007;

    // A store's drift fades within a few months. As a random walk it would have a level, which would take the place of
    // the store's tastes and hide what the differences between the stores' ranges tell of switching.
    private const double DriftPersistence = 0.7;

    // Log odds of leaving: 90% of the prior lies between 11% and 89% who leave.
    private const double LeavingScale = 1.25;

    // Once two choices are gone, the odds of leaving are within a factor of three of what they were, nine times in ten.
    private const double LaterLeavingScale = 0.7;

    // Sharing an attribute may double the flow to a product, and seldom does more.
    private const double LikenessScale = 0.7;

    // For one standard deviation of a price or a feature.
    private const double OwnSlopeScale = 0.1;
    private const double CrossSlopeScale = 0.1;
    private const double UsualPoaching = 0.5;
    private const double PoachingScale = 0.4;

    private readonly List<Block> blocks = [];
    private readonly List<RateTerm> terms = [];

    public DemandLayout(Panel panel, TrafficModel traffic)
    {
        Panel = panel;
        Rough = new RoughRates(panel);
        Products = panel.Products.Count;
        Outcomes = Products + (panel.HasVisits ? 1 : 0);
        Width = (Products + 4) / 4 * 4;
        HasTraffic = traffic == TrafficModel.Auto || panel.HasVisits;
        bool hasCalendar = HasTraffic && panel.Calendar.IsDated;
        Days = DayIndex.All(panel, hasSeasons: hasCalendar);
        Knots = Days.Max(day => day.Knot) + 2;
        bool isChain = panel.Stores.Count > 1;
        int responses = panel.PriceLevels?.Width ?? 0;

        Hours = Add(HasTraffic && panel.Calendar.HasHours ? ShelfCalendar.HoursInDay : 0, Vague);
        Slopes = Add(responses, Vague);
        OwnSlopes = Add(responses * Products, OwnSlopeScale, learnt: true);
        Poaching = Add(responses > 0 ? 2 : 0, PoachingScale);
        CrossSlopes = Add(responses > 0 ? Products * Products : 0, CrossSlopeScale, learnt: true);
        PeriodEffects = Count;

        Weekdays = Add(hasCalendar && panel.Calendar.Step == 1 ? ShelfCalendar.DaysInWeek : 0, WeekdayScale);
        Dates = Add(HasTraffic && isChain ? Days.Max(day => day.Date) + 1 : 0, ChainDayScale, learnt: true);
        Leaving = Add(1, LeavingScale);
        OwnLeaving = Add(Products, OwnLeavingScale, learnt: true, widest: WidestOwnLeaving);
        LaterLeaving = Add(1, LaterLeavingScale);
        Likeness = Add(panel.Attributes.Count, LikenessScale);
        Pairs = Add(Products * Products, PairScale, learnt: true);

        int[] each = [.. Enumerable.Range(0, Outcomes)];
        int[] together = new int[Outcomes];
        Levels = AddTerm(each, Vague);
        Sizes = isChain ? AddTerm(together, Vague, byStore: true) : Add(0, Vague);
        if (hasCalendar)
        {
            AddTerm(together, SeasonStep, walks: true);
            AddTerm(each, OwnSeasonStep, walks: true, learnt: true);
        }

        if (isChain)
        {
            AddStoreTerms(each, together, hasCalendar);
        }

        Centre = CentreOfPriors();
    }

    public Panel Panel { get; }

    public RoughRates Rough { get; }

    public int Products { get; }

    /// <summary>The outcomes that were counted: the products and, with visits, leaving.</summary>
    public int Outcomes { get; }

    /// <summary>The length of a vector by outcome. It has leaving after the products, and is padded to whole fours.</summary>
    public int Width { get; }

    /// <summary>Whether days and hours differ in how busy they are.</summary>
    public bool HasTraffic { get; }

    /// <summary>Whether those who left are the visitors less the customers who were drawn, and so change with them.</summary>
    public bool LeaversFollowCustomers => Panel.HasVisits && Rough.Grain == 1;

    public DayIndex[] Days { get; }

    public int Knots { get; }

    public IReadOnlyList<Block> Blocks => blocks;

    public IReadOnlyList<RateTerm> Terms => terms;

    public int Count => blocks.Count == 0 ? 0 : blocks[^1].Start + blocks[^1].Count;

    /// <summary>How many parameters, from the first, act on a period and not on a whole day.</summary>
    public int PeriodEffects { get; }

    /// <summary>The priors' means, which are also where a fit starts.</summary>
    public double[] Centre { get; }

    public Block Hours { get; }

    /// <summary>What the price and each feature do to any product.</summary>
    public Block Slopes { get; }

    public Block OwnSlopes { get; }

    /// <summary>For each product, what its price does to each other one beyond their common loss.</summary>
    public Block CrossSlopes { get; }

    /// <summary>The part of a promotion's lift that comes from the other products, and that from the never-buyers.</summary>
    public Block Poaching { get; }

    public Block Weekdays { get; }

    /// <summary>The chain's day: weather and holidays.</summary>
    public Block Dates { get; }

    /// <summary>The log odds that a customer leaves when their first choice alone is missing.</summary>
    public Block Leaving { get; }

    /// <summary>What each product adds to the share who leave.</summary>
    public Block OwnLeaving { get; }

    /// <summary>What is added to the log odds once the second choice is missing too.</summary>
    public Block LaterLeaving { get; }

    /// <summary>For each attribute, how much those who switch hold on to it.</summary>
    public Block Likeness { get; }

    /// <summary>For each ordered pair of products, the switching beyond what sales and attributes foretell.</summary>
    public Block Pairs { get; }

    public Block Levels { get; }

    public Block Sizes { get; }

    /// <summary>Q x, where Q is the precision matrix of all the priors.</summary>
    public double[] PrecisionTimes(double[] x, IReadOnlyList<double> scales)
    {
        double[] sums = new double[Count];
        foreach ((Block block, double scale) in blocks.Zip(scales))
        {
            block.AddPrecisionTimes(x, scale, sums);
        }

        return sums;
    }

    public double[] FromCentre(double[] parameters)
    {
        double[] deviations = [.. parameters];
        Vectors.AddScaled(deviations, Centre, -1);
        return deviations;
    }

    private void AddStoreTerms(int[] each, int[] together, bool hasCalendar)
    {
        AddTerm(each, TasteScale, byStore: true, learnt: true);
        foreach (ProductAttribute attribute in Panel.Attributes)
        {
            int[] groups = [.. each.Select(outcome => outcome < Products ? attribute.Groups[outcome] : -1)];
            AddTerm(groups, TasteScale, byStore: true, learnt: true);
        }

        if (hasCalendar)
        {
            AddTerm(together, DriftStep, byStore: true, walks: true, learnt: true);
            AddTerm(each, DriftStep, byStore: true, walks: true, learnt: true);
        }
    }

    private Block Add(int count, double scale, bool learnt = false, double widest = 1)
    {
        blocks.Add(new Block(Count, count, scale) { LearnsScale = learnt, WidestScale = widest });
        return blocks[^1];
    }

    private Block AddTerm(int[] groups, double scale, bool byStore = false, bool walks = false, bool learnt = false)
    {
        int lanes = groups.Max() + 1;
        int knots = walks ? Knots : 1;
        int count = (byStore ? Panel.Stores.Count : 1) * knots * lanes;
        blocks.Add(
            new Block(Count, count, scale)
            {
                LearnsScale = learnt,
                Knots = knots,
                Lanes = lanes,
                Persistence = byStore && walks ? DriftPersistence : 1,
            }
        );
        terms.Add(new RateTerm(blocks[^1], byStore, groups));
        return blocks[^1];
    }

    private double[] CentreOfPriors()
    {
        double[] centre = new double[Count];
        void SetLogarithms(Block block, double[] factors) =>
            Array.ConvertAll(factors, Math.Log).AsSpan(0, block.Count).CopyTo(block.Of(centre));

        SetLogarithms(Levels, Rough.Outcomes);
        SetLogarithms(Sizes, Rough.Stores);
        SetLogarithms(Hours, Rough.Hours);
        Poaching.Of(centre).Fill(UsualPoaching);
        return centre;
    }
}
