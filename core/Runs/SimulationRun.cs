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
            WriteShop(random);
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

    private void WriteShop(Random random)
    {
        const string OwnMarket = "The shop has its own products and types.";
        Refuse("--market", Market, OwnMarket);
        Refuse("--products", Products, OwnMarket);
        Refuse("--types", Types, OwnMarket);
        Refuse("--max-offered", MostOffered, OwnMarket);
        Shop shop = Shop.MilkShelf with
        {
            VisitsADay = Within("--arrival-rate", ArrivalRate ?? Shop.MilkShelf.VisitsADay, 0.01, 1e6),
        };
        int days = Within("--periods", Periods ?? 180, 1, MostDays);
        int stores = Within("--stores", Stores ?? 1, 1, Limits.Segments);
        SaveTruth(shop.Customers, shop.Products, shop.VisitsADay);
        Save(
            stores == 1
                ? SimulatedTables.Sales(shop, shop.Days(days, random), Censored)
                : SimulatedTables.Stores(shop, stores, days, random, Censored)
        );
    }

    private void WriteMarket(Random random)
    {
        Refuse("--stores", Stores, "Only --shop has stores.");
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

    private void Save<TRow>(OutputTable<TRow> table)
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

    private void SaveTruth(ChoiceModel model, IReadOnlyList<string> names, double arrivalRate)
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
        JsonSerializer.Serialize(stream, new { arrivalRate, types }, StoredJson.Conventions());
        stream.WriteByte((byte)'\n');
    }
}
