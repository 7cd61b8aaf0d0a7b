using System.Globalization;
using System.Text;
using MarketDiscovery.Numerics;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Tests;

/// <summary>
/// A shop of three products whose demand is known. Saturdays sell twice as much. Every fourth week a is a fifth off, sells
/// twice as much, and takes half of that from the others; in the week after, it sells a fifth less. Those who miss c all take b.
/// </summary>
internal static class CornerShop
{
    public const int Days = 168;
    public const double UsualPrice = 2.5;
    public const double PromotedPrice = 2;

    public static readonly string[] Products = ["a", "b", "c"];

    public static DateOnly Date(int day) => new DateOnly(2025, 1, 6).AddDays(day);

    public static bool IsPromoted(int day) => day / 7 % 4 == 1;

    /// <summary>With all in stock.</summary>
    public static double[] Means(int day, bool isPromoted = false, bool wasPromoted = false)
    {
        double[] usual = (isPromoted, wasPromoted) switch
        {
            (true, _) => [60, 30, 15],
            (_, true) => [24, 40, 20],
            _ => [30, 40, 20],
        };
        return Array.ConvertAll(usual, mean => mean * (Date(day).DayOfWeek == DayOfWeek.Saturday ? 2 : 1));
    }

    /// <param name="days">How many there are.</param>
    /// <param name="traffic">What multiplies a day's demand.</param>
    /// <param name="isOut">The days without c.</param>
    public static string Sales(int days = Days, Func<int, double>? traffic = null, Func<int, bool>? isOut = null)
    {
        var text = new StringBuilder("period,product,units,stock,price\n");
        for (int day = 0; day < days; day++)
        {
            Random random = Seeds.Stream(1, day);
            int[] units = Array.ConvertAll(Means(day, IsPromoted(day), IsPromoted(day - 7)), mean =>
                Poisson.Sample(random, mean * (traffic?.Invoke(day) ?? 1))
            );
            bool lacksC = isOut?.Invoke(day) ?? day % 5 == 3;
            (units[1], units[2]) = lacksC ? (units[1] + units[2], 0) : (units[1], units[2]);
            foreach ((int product, string name) in Products.Index())
            {
                double price = product == 0 && IsPromoted(day) ? PromotedPrice : UsualPrice;
                text.AppendLine(
                    CultureInfo.InvariantCulture,
                    $"{Date(day):O},{name},{units[product]},{(lacksC && name == "c" ? 0 : 50 + product)},{price}"
                );
            }
        }

        return text.ToString();
    }
}

/// <summary>One fit of the corner shop, with costs and terms of supply, which several classes of tests read.</summary>
public sealed class FittedCornerShop : IDisposable
{
    public const string Collection = "corner shop";
    public const double Cost = 1.5;

    private readonly Scratch scratch = new();

    public FittedCornerShop()
    {
        Options = new FitOptions
        {
            Prices = true,
            Csv = true,
            Costs = scratch.Write(
                "costs.csv",
                FormattableString.Invariant($"product,cost\na,{Cost}\nb,{Cost}\nc,{Cost}\n")
            ),
            Supply = scratch.Write("supply.csv", "product,lead_time,case_size,due_1\na,1,6,10\nb,1,1,0\nc,2,1,0\n"),
        };
        MarketFit.RunToFolder(scratch.Write("sales.csv", CornerShop.Sales()), Folder, Options);
    }

    public FitOptions Options { get; }

    public string Folder => scratch.At("result");

    public MarketOutlook Outlook => MarketOutlook.Load(Folder);

    public Dictionary<string, string>[] Table(string name) =>
        Given.Rows(File.ReadAllText(Path.Combine(Folder, name + ".csv")));

    public void Dispose() => scratch.Dispose();
}

[CollectionDefinition(FittedCornerShop.Collection)]
public sealed class CornerShopUsers : ICollectionFixture<FittedCornerShop>;
