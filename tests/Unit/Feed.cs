using System.Globalization;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests;

/// <summary>One product's day in one store, as an export has it.</summary>
internal sealed record FeedRow(int Day, string Store, string Product, double? Units, double? Stock)
{
    public override string ToString() =>
        FormattableString.Invariant($"{CornerShop.Date(Day):O},{Store},{Product},{Units},{Stock}");
}

/// <summary>
/// A small chain's nightly export, for tests to damage. Its four products sell 20, 12, 6 and 3 a day in each store. Each
/// morning's delivery replaces what was sold two days before, so the shelves never run out.
/// </summary>
internal static class Feed
{
    public const int Days = 70;
    public const int Last = Days - 1;
    public const string Header = "period,store,product,units,stock";

    public static readonly string[] Stores = ["east", "north", "south", "west"];
    public static readonly string[] Products = ["apple", "pear", "plum", "fig"];
    public static readonly double[] Means = [20, 12, 6, 3];

    public static FeedRow[] Rows(int days = Days, int stores = 4, double scale = 1) =>
        [
            .. Enumerable
                .Range(0, stores * Products.Length)
                .SelectMany(series => Series(series, days, scale))
                .OrderBy(row => row.Day),
        ];

    public static string Csv(this IEnumerable<FeedRow> rows) =>
        string.Join('\n', rows.Select(row => row.ToString()).Prepend(Header));

    public static FeedRow[] Changed(
        this IEnumerable<FeedRow> rows,
        Func<FeedRow, bool> holds,
        Func<FeedRow, FeedRow> change
    ) => [.. rows.Select(row => holds(row) ? change(row) : row)];

    public static string Label(int day) => CornerShop.Date(day).ToString("O", CultureInfo.InvariantCulture);

    private static IEnumerable<FeedRow> Series(int series, int days, double scale)
    {
        (int store, int product) = Math.DivRem(series, Products.Length);
        Random random = Seeds.Stream(7, series);
        double mean = scale * Means[product];
        (double full, int yesterday) = (Math.Ceiling((2 * mean) + (5 * Math.Sqrt(2 * mean)) + 2), (int)mean);
        for (int day = 0; day < days; day++)
        {
            int sold = Poisson.Sample(random, mean);
            yield return new FeedRow(day, Stores[store], Products[product], sold, full - sold - yesterday);
            yesterday = sold;
        }
    }
}
