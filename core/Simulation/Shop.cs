using MarketDiscovery.Domain;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Simulation;

/// <summary>One customer's visit.</summary>
/// <param name="Time">When they came.</param>
/// <param name="Wanted">Their first choice, or the number after the last product if they never buy.</param>
/// <param name="Outcome">What they bought, or that number if they left.</param>
internal readonly record struct Visit(TimeSpan Time, int Wanted, int Outcome);

/// <summary>A day in a shop: the morning's stock, and its visits in order.</summary>
internal sealed record ShopDay(DateOnly Date, int[] Opening, IReadOnlyList<Visit> Visits)
{
private readonly Dictionary<int, int> outcomes = Visits.CountBy(visit => visit.Outcome).ToDictionary();

public int Sold(int product) => outcomes.GetValueOrDefault(product);

    public int Lost(int product) => Visits.Count(visit => visit.Wanted == product && visit.Outcome == Opening.Length);
}

/// <summary>A shop with busy days and hours, whose deliveries fail most when it is busiest, and whose shelves empty during the day.</summary>
internal sealed record Shop(IReadOnlyList<string> Products, TypesModel Customers)
{
    public const int OpeningHour = 8;
    public const double NeverBuyers = 0.15;
    private const int DaysInSeason = 364;
    private const double SeasonSwing = 0.3;
    private const double DayShock = 0.15;
    private const double FailedDeliveries = 0.06;
    private const double LeanestStock = 1.15;
    private const double FullestStock = 1.6;
    private const double AmpleStock = 10;
    private static readonly DateOnly FirstDay = new(2025, 1, 6);
    private static readonly double[] Weekdays = [0.8, 0.75, 0.8, 0.95, 1.25, 1.65, 0.8];

    // The shares of the visits in each hour from opening, with a rush at lunch and one after work.
    private static readonly double[] Hours = [0.035, 0.05, 0.07, 0.09, 0.12, 0.095, 0.07, 0.08, 0.11, 0.135, 0.095, 0.05];

    /// <summary>The sample: the milk shelf of an invented corner shop.</summary>
    public static Shop MilkShelf { get; } =
        new(
            ["Almond drink", "Lactose-free milk", "Oat drink", "Organic whole milk", "Semi-skimmed milk", "Skimmed milk", "Soy drink", "Whole milk"],
            new TypesModel(
                8,
                [
                    (new Ranking([4, 7, 5]), 0.13),
                    (new Ranking([4, 5]), 0.08),
                    (new Ranking([4]), 0.05),
                    (new Ranking([7, 3, 4]), 0.09),
                    (new Ranking([7]), 0.06),
                    (new Ranking([2, 6, 0]), 0.07),
                    (new Ranking([2]), 0.06),
                    (new Ranking([5, 4]), 0.07),
                    (new Ranking([3]), 0.05),
                    (new Ranking([3, 7]), 0.03),
                    (new Ranking([1, 2]), 0.03),
                    (new Ranking([1]), 0.04),
                    (new Ranking([0, 2, 6, 1]), 0.05),
                    (new Ranking([6, 2]), 0.04),
                    (Ranking.NeverBuyer, NeverBuyers),
                ]));

    public double VisitsADay { get; init; } = 120;

    /// <summary>Whether a delivery is so large that only a failed one leaves a gap, which then lasts all day.</summary>
    public bool WholeDayStockOuts { get; init; }

    /// <summary>A shelf on which every product is some type's first choice, if there are enough types.</summary>
    public static Shop Draw(int products, int types, int longestRanking, Random random)
    {
        Ranking RankingOf(int type)
        {
            int[] others = [.. Enumerable.Range(0, products).Where(product => product != type % products)];
            random.Shuffle(others);
            return new Ranking([type % products, .. others.Take(random.Next(longestRanking))]);
        }

        const double EvennessOfShares = 3;
        (Ranking Ranking, double Size)[] drawn = [.. Enumerable.Range(0, types).Select(type => (RankingOf(type), Gamma.Sample(random, EvennessOfShares, 1)))];
        double scale = (1 - NeverBuyers) / drawn.Sum(type => type.Size);
        IEnumerable<(Ranking Ranking, double Share)> buyers = drawn.GroupBy(type => type.Ranking).Select(same => (same.Key, scale * same.Sum(type => type.Size)));
        return new Shop(Simulator.Names(products), new TypesModel(products, [.. buyers, (Ranking.NeverBuyer, NeverBuyers)]));
    }

    public IEnumerable<ShopDay> Days(int count, Random random)
    {
        double[] wanted = Customers.Probabilities(OfferSet.Everything(Products.Count))[..^1];
        double Cover() => WholeDayStockOuts ? AmpleStock : ContinuousUniform.Sample(random, LeanestStock, FullestStock);

        double[] usualStock = Array.ConvertAll(wanted, share => Cover() * share * VisitsADay);
        for (int day = 0; day < count; day++)
        {
            double season = 1 + (SeasonSwing * Math.Sin(2 * Math.PI * day / DaysInSeason));
            double calendar = season * Weekdays[day % Weekdays.Length];
            int Delivered(double usual) => random.NextDouble() < FailedDeliveries * calendar * calendar ? 0 : (int)Math.Ceiling(season * usual);

            int[] opening = Array.ConvertAll(usualStock, Delivered);
            double shape = 1 / (DayShock * DayShock);
            int visits = Poisson.Sample(random, VisitsADay * calendar * Gamma.Sample(random, shape, shape));
            yield return new ShopDay(FirstDay.AddDays(day), opening, Serve(visits, [.. opening], random));
        }
    }

    private static TimeSpan TimeOfVisit(Random random) =>
        new(OpeningHour + Simulator.Pick(Hours, random), 0, random.Next(1, (int)TimeSpan.SecondsPerHour));

    private List<Visit> Serve(int visits, int[] stock, Random random)
    {
        double[] shares = [.. Customers.Types.Select(type => type.Probability)];
        TimeSpan[] times = [.. Enumerable.Range(0, visits).Select(_ => TimeOfVisit(random)).Order()];
        List<Visit> served = new(visits);
        foreach (TimeSpan time in times)
        {
            IEnumerable<int> ranking = Customers.Types[Simulator.Pick(shares, random)].Ranking.Products;
            int outcome = ranking.FirstOrDefault(product => stock[product] > 0, stock.Length);
            if (outcome < stock.Length)
            {
                stock[outcome]--;
            }

            served.Add(new Visit(time, ranking.FirstOrDefault(stock.Length), outcome));
        }

        return served;
    }
}
