using System.Numerics;
using System.Text.Json;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Output;
using MarketDiscovery.Numerics;
using MarketDiscovery.Simulation;

namespace MarketDiscovery.Runs;

/// <summary>
/// Writes data from a market whose truth is known. Each property is a flag of simulate, and null is its default.
/// </summary>
internal sealed record SimulationRun(string Output)
{
    private const int MostDays = 1_000_000;
    private const int DaysInYear = 364;

    public static string MarketNames => OptionKind.Choice<MarketKind>().Placeholder;

    public string? Market { get; init; }

    public int? Products { get; init; }

    public int? Types { get; init; }

    public int? Periods { get; init; }

    public int? MostOffered { get; init; }

    public double? ArrivalRate { get; init; }

    public bool Censored { get; init; }

    public bool IsShop { get; init; }

    public int? Stores { get; init; }

    public Layout? Layout { get; init; }

    public bool WholeDays { get; init; }

    public bool Promotions { get; init; }

    public string? Truth { get; init; }

    public int Seed { get; init; }

    private bool IsCsv => Output.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    public void Write()
    {
        if (!IsCsv && !Output.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--out has {Wording.Quote(Output)}, and must end in .parquet or .csv.");
        }

        Random random = Seeds.Stream(Seed);
        if (IsShop)
        {
            WriteShop();
        }
        else
        {
            WriteMarket(random);
        }
    }

    private static T Within<T>(string flag, T value, T least, T most)
        where T : INumber<T> =>
        value >= least && value <= most
            ? value
            : throw new InputException($"{flag} has {value}, and must be from {least} to {most}.");

    private static void Refuse(string flag, object? value, string why)
    {
        if (value is not null)
        {
            throw new InputException($"{why} Leave out {flag}.");
        }
    }

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return File.Create(path);
    }

    private static Dictionary<string, int> LostSales(IReadOnlyList<string> names, IEnumerable<ShopDay> days)
    {
        Dictionary<string, int> lost = names.ToDictionary(name => name, _ => 0);
        foreach (
            Visit visit in days.SelectMany(day => day.Visits)
                .Where(visit => visit.Outcome == names.Count && visit.Wanted < names.Count)
        )
        {
            lost[names[visit.Wanted]]++;
        }

        return lost;
    }

    private void WriteShop()
    {
        const string OwnMarket = "The shop has its own kind of customers and stock.";
        Refuse("--market", Market, OwnMarket);
        Refuse("--max-offered", MostOffered, OwnMarket);
        Refuse(
            "--layout",
            Layout is MarketDiscovery.Layout.Sales or MarketDiscovery.Layout.Events ? null : Layout,
            "The shop comes as sales or as events."
        );
        Shop shelf = Products is null && Types is null ? Shop.MilkShelf : DrawShelf();
        Shop shop = shelf with
        {
            VisitsADay = Within("--arrival-rate", ArrivalRate ?? shelf.VisitsADay, 0.01, 1e6),
            WholeDayStockOuts = WholeDays,
        };
        if (Promotions)
        {
            shop = shop.WithPromotions(
                [.. shop.Products.Select((_, product) => Shop.MilkPrices[product % Shop.MilkPrices.Count])],
                Seeds.Stream(Seed, -1)
            );
        }

        int days = Within("--periods", Periods ?? DaysInYear, 1, MostDays);
        int stores = Within("--stores", Stores ?? 1, 1, Limits.Segments);

        // The days are drawn anew from the seed whenever they are walked, so that none need be kept.
        IEnumerable<ShopDay>[] Trade() =>
            [.. Enumerable.Range(1, stores).Select(store => shop.Days(days, Seeds.Stream(Seed, store)))];

        SaveTruth(shop.Customers, shop.Products, shop.VisitsADay, Trade().SelectMany(store => store));
        Save(
            Layout == MarketDiscovery.Layout.Events
                ? SimulatedTables.Events(shop, Trade())
                : SimulatedTables.Sales(shop, Trade(), Censored)
        );
    }

    private Shop DrawShelf()
    {
        const int LongestRanking = 4;
        int products = Within("--products", Products ?? Shop.MilkShelf.Products.Count, 1, Limits.Products);
        int types = Within("--types", Types ?? (products * 7 / 4), 1, Limits.Types);
        return Shop.Draw(products, types, LongestRanking, Seeds.Stream(Seed));
    }

    private void WriteMarket(Random random)
    {
        Refuse("--stores", Stores, "Only --shop has stores.");
        Refuse("--layout", Layout, "Only --shop has several layouts.");
        Refuse("--whole-days", WholeDays ? WholeDays : null, "Only --shop has days.");
        Refuse("--promotions", Promotions ? Promotions : null, "Only --shop has prices.");
        MarketKind kind = Market is null ? MarketKind.Rank : OptionKind.ParseChoice<MarketKind>("--market", Market);
        int products = Within("--products", Products ?? 15, 1, Limits.Products);
        int types = Within("--types", Types ?? Math.Min(10, products), 1, Limits.Types);
        int periods = Within("--periods", Periods ?? 1000, 1, Limits.Rows);
        var simulator = new Simulator(Markets.Draw(kind, products, types, random), Simulator.Names(products), random)
        {
            ArrivalRate = Within("--arrival-rate", ArrivalRate ?? 1, 1e-6, 1),
            MostOffered = Within("--max-offered", MostOffered ?? Simulator.UsualMostOffered(products), 1, products),
        };
        SaveTruth(simulator.Market, simulator.Products, simulator.ArrivalRate);
        Save(SimulatedTables.Periods(simulator, periods, Censored));
    }

    private void Save(OutputTable table)
    {
        using FileStream stream = Create(Output);
        if (IsCsv)
        {
            using var text = new StreamWriter(stream);
            table.WriteCsv(text);
        }
        else
        {
            table.WriteParquetAsync(stream).GetAwaiter().GetResult();
        }
    }

    private void SaveTruth(
        ChoiceModel model,
        IReadOnlyList<string> names,
        double arrivalRate,
        IEnumerable<ShopDay>? days = null
    )
    {
        if (Truth is null)
        {
            return;
        }

        TypesModel ranked =
            model as TypesModel
            ?? throw new InputException("Only a rank market or the shop has true types. Leave out --truth.");
        IEnumerable<TypeEntry> types = TypeEntry.All(ranked, names).OrderByDescending(type => type.Probability);
        using FileStream stream = Create(Truth);
        object truth = days is null
            ? new { arrivalRate, types }
            : new
            {
                arrivalRate,
                types,
                lostSales = LostSales(names, days),
            };
        JsonSerializer.Serialize(stream, truth, StoredJson.Conventions());
        stream.WriteByte((byte)'\n');
    }
}
