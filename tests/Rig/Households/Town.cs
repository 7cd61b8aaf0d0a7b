using System.Globalization;
using System.Text;

namespace MarketDiscovery.Rig.Households;

/// <summary>An invented product. Its brand, kind and size are numbers.</summary>
public sealed record Article(string Name, int[] Traits, double Price, double Popularity);

/// <summary>
/// A chain whose customers are households, each with part-worths and a response to price. It shares no code and no
/// distribution with the estimator. Every seed draws its own range, volume, loyalty and stock.
/// </summary>
public sealed class Town
{
    public static readonly DateOnly FirstDay = new(2025, 1, 6);

    /// <summary>How many brands, kinds and sizes there are.</summary>
    internal static readonly int[] Levels = [4, 4, 2];

    private const double PromotedWeeks = 0.1;

    private readonly double[][] discounts;

    /// <param name="seed">Draws the town.</param>
    /// <param name="habits">Its ways.</param>
    /// <param name="stores">How many it has.</param>
    /// <param name="days">How long they trade.</param>
    /// <param name="daysLeft">The last so many of those are left to <see cref="Grocer.TradeNextDay"/>.</param>
    public Town(int seed, Habits habits, int stores = 8, int days = 252, int daysLeft = 0)
    {
        var random = new Random(unchecked(seed * 1_000_003));
        (Habits, Days) = (habits, days);
        Articles = DrawArticles(random.Next(10, 21), random);
        UnitsAProduct = 1.5 * Math.Pow(8, random.NextDouble());
        Choosiness = Chance.Between(random, 0.3, 1.6);
        Cover = Chance.Between(random, 0.6, 1.5);
        Weather = [.. Enumerable.Range(0, days).Select(_ => Math.Exp(0.07 * Chance.Normal(random)))];

        double Discount(Article _) => random.NextDouble() < PromotedWeeks ? Chance.Between(random, 0.2, 1 / 3.0) : 0;

        discounts = [.. Enumerable.Range(0, (days / 7) + 2).Select(_ => Array.ConvertAll(Articles, Discount))];
        Stores =
        [
            .. Enumerable.Range(0, stores).Select(_ => new Grocer(this, new Random(random.Next()), days - daysLeft)),
        ];
    }

    public Habits Habits { get; }

    public int Days { get; }

    public Article[] Articles { get; }

    public IReadOnlyList<Grocer> Stores { get; }

    public double Lost => Stores.Sum(store => store.Lost);

    public double Missed => Stores.Sum(store => store.Missed);

    /// <summary>What an average product sells in an average store's day.</summary>
    internal double UnitsAProduct { get; }

    /// <summary>How far below its favourite a household's least utility lies, on average.</summary>
    internal double Choosiness { get; }

    /// <summary>The stores' safety stock, in standard deviations of Poisson sales.</summary>
    public double Cover { get; set; }

    internal double[] Weather { get; }

    /// <summary>Daily sales with closing stock.</summary>
    /// <param name="withFloor">Whether it also has the columns delivered, waste and store_sales.</param>
    public string Sales(bool withFloor = false)
    {
        var text = new StringBuilder("store,period,product,units,stock,price");
        text.AppendLine(withFloor ? ",delivered,waste,store_sales" : "");
        foreach ((int store, Grocer grocer) in Stores.Index())
        {
            foreach (ShelfRecord row in grocer.Records)
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"s{store},{FirstDay.AddDays(row.Day):O},{Articles[row.Article].Name},{row.Sold},{row.Stock},{Price(row.Article, row.Day)}"
                );
                text.AppendLine(
                    withFloor ? FormattableString.Invariant($",{row.Delivered},{row.Waste},{row.StoreSales:F0}") : ""
                );
            }
        }

        return text.ToString();
    }

    public string Attributes() =>
        "product,brand,kind,size\n"
        + string.Concat(
            Articles.Select(article =>
                $"{article.Name},b{article.Traits[0]},k{article.Traits[1]},z{article.Traits[2]}\n"
            )
        );

    internal bool Has(Habits habit) => Habits.HasFlag(habit);

    internal double DiscountOf(int article, int day) => Has(Habits.Promotions) ? discounts[day / 7][article] : 0;

    public double Price(int article, int day) =>
        Math.Round(Articles[article].Price * (1 - DiscountOf(article, day)), 2);

    private static Article[] DrawArticles(int count, Random random)
    {
        int[][] designs =
        [
            .. from brand in Enumerable.Range(0, Levels[0])
            from kind in Enumerable.Range(0, Levels[1])
            from size in Enumerable.Range(0, Levels[2])
            select new[] { brand, kind, size },
        ];
        random.Shuffle(designs);
        return Array.ConvertAll(designs[..count], traits => new Article(
            string.Join('-', traits.Select(level => (char)('a' + level))),
            traits,
            Math.Round(Chance.Between(random, 1, 3), 1),
            0.5 * Chance.Normal(random)
        ));
    }
}

internal static class Chance
{
    public static double Between(Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Box and Muller's method.</summary>
    public static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
