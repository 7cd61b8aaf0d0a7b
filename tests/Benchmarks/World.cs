using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Output;
using MarketDiscovery.Numerics;
using MarketDiscovery.Simulation;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Benchmarks;

/// <summary>What a world's table holds.</summary>
internal enum Record
{
    Daily,
    Visits,
    Events,
}

/// <summary>One store's year. Every seed draws its own size, tastes, stock and traits.</summary>
internal sealed record World(Shop Shop, Traits Traits, ShopDay[] Days)
{
    public const int DaysInYear = 364;

    public double Lost => Days.Sum(day => day.LostInAll);

    public double LostFor(string name) => Days.Sum(day => day.Lost(Shop.Products.ToList().IndexOf(name)));

    /// <param name="seed">Names the world.</param>
    /// <param name="manyTastes">Hundreds of rankings, or about two for each product.</param>
    /// <param name="buyers">The range of the buyers a day, which are drawn evenly in their logarithm.</param>
    /// <param name="traits">Null turns each on or off by chance.</param>
    /// <param name="isWide">Whether it has 25 to 40 products, and not 6 to 14.</param>
    public static World Draw(
        int seed,
        bool manyTastes,
        (double Fewest, double Most) buyers,
        Traits? traits,
        bool isWide = false
    )
    {
        Random random = Seeds.Stream(seed);
        int products = isWide ? random.Next(25, 41) : random.Next(6, 15);
        Shop shop = manyTastes
            ? Shop.WithManyTastes(products, ContinuousUniform.Sample(random, 0.2, 0.9), random)
            : Shop.Draw(products, products * 7 / 4, longestRanking: random.Next(2, 5), random);
        double volume = buyers.Fewest * Math.Pow(buyers.Most / buyers.Fewest, random.NextDouble());
        shop = shop with { VisitsADay = volume / (1 - Shop.NeverBuyers) };
        Traits drawn = traits ?? (Traits)random.Next((int)Traits.All + 1);

        // Half of the tidy shops with few rankings are filled each morning. All others order their stock.
        if (!manyTastes && drawn == Traits.None && seed % 2 == 0)
        {
            return new World(shop, drawn, [.. shop.Days(DaysInYear, random)]);
        }

        var chain = new Chain(shop, drawn, DaysInYear, seed) { Cover = ContinuousUniform.Sample(random, 2.8, 4) };
        return new World(shop, drawn, [.. chain.Store(1).Trade()]);
    }

    public OutputTable Table(Record record) =>
        record == Record.Events
            ? SimulatedTables.Events(Shop, [Days])
            : SimulatedTables.Sales(Shop, [Days], censored: record == Record.Daily);

    /// <summary>The share of a product's buyers who leave when it alone is gone. Null if it is nobody's first choice.</summary>
    public double? ShareWhoLeave(string name)
    {
        int product = Shop.Products.ToList().IndexOf(name);
        (Ranking Ranking, double Probability)[] buyers =
        [
            .. Shop.Customers.Types.Where(type => type.Ranking.FirstChoice(null) == product),
        ];
        return buyers.Length == 0
            ? null
            : buyers.Where(type => type.Ranking.Length == 1).Sum(type => type.Probability)
                / buyers.Sum(type => type.Probability);
    }
}
