using System.CommandLine;
using System.Text.Json;
using MarketDiscovery.Data;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Results;
using MarketDiscovery.Simulation;

namespace MarketDiscovery.Cli;

internal sealed class SimulateCommand : Command
{
    private readonly Option<string> output = Flags.Value<string>("--out", "FILE", "The .parquet or .csv file to write.", required: true);
    private readonly Option<MarketKind?> market = Flags.Choice<MarketKind>("--market", "The true choice model. Default: rank.");
    private readonly Option<int?> products = Flags.Value<int?>("--products", "N", "Default: 15.");
    private readonly Option<int?> types = Flags.Value<int?>("--types", "N", "The types of a rank market. Default: 10, or the products if fewer.");
    private readonly Option<int?> periods = Flags.Value<int?>("--periods", "N", "Periods, or the shop's days. Default: 1000, or 180.");
    private readonly Option<int?> mostOffered = Flags.Value<int?>("--max-offered", "N", "Each period offers from 1 to this many products. Default: 7 in 15.");
    private readonly Option<double?> arrivalRate = Flags.Value<double?>("--arrival-rate", "RATE", "The chance of an arrival in a period, or the shop's visits a day. Default: 1, or 90.");
    private readonly Option<Arrivals?> arrivals = Flags.Choice<Arrivals>("--arrivals", "Censored leaves out who arrived. Default: observed.");
    private readonly Option<bool> shop = Flags.Switch("--shop", "Writes the daily sales of a milk shelf with stock-outs instead.");
    private readonly Option<int?> stores = Flags.Value<int?>("--stores", "N", "With --shop: this many shops, with a store column to fit by.");
    private readonly Option<string?> truth = Flags.Value<string?>("--truth", "FILE", "Also writes the true types of a rank market or the shop, as JSON.");
    private readonly Option<int> seed = Flags.Value<int>("--seed", "N", "Default: 0.");
    private readonly Terminal terminal;

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Writes data from a market whose truth is known.")
    {
        this.terminal = terminal;
        this.AddAll(output, market, products, types, periods, mostOffered, arrivalRate, arrivals, shop, stores, truth, seed);
        this.OnRun((parsed, _) => Run(parsed));
    }

    private static T Within<T>(ParseResult parsed, Option<T?> option, T byDefault, T least, T most)
        where T : struct, System.Numerics.INumber<T>
    {
        T value = parsed.GetValue(option) ?? byDefault;
        return value >= least && value <= most ? value : throw new InputException($"{option.Name} has {value}, and must be from {least} to {most}.");
    }

    private static void Save<TRow>(OutputTable<TRow> table, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using FileStream stream = File.Create(path);
        if (IsCsv(path))
        {
            using var text = new StreamWriter(stream);
            table.WriteCsv(text);
        }
        else
        {
            table.WriteParquetAsync(stream).GetAwaiter().GetResult();
        }
    }

    private static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(output);
        if (!IsCsv(path) && !path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--out has {Wording.Quote(path)}, and must end in .parquet or .csv.");
        }

        bool censored = parsed.GetValue(arrivals) == Arrivals.Censored;
        Random random = Seeds.Stream(parsed.GetValue(seed));
        if (parsed.GetValue(shop))
        {
            Shop shelf = ShopOf(parsed);
            int days = Within(parsed, periods, 180, 1, 1_000_000);
            SaveTruth(parsed, shelf.Customers, shelf.Products, shelf.VisitsADay);
            int count = Within(parsed, stores, 1, 1, Limits.Segments);
            Save(count == 1 ? SimulatedTables.Sales(shelf, shelf.Days(days, random), censored) : SimulatedTables.Stores(shelf, count, days, random, censored), path);
        }
        else
        {
            Simulator simulator = SimulatorOf(parsed, random);
            int count = Within(parsed, periods, 1000, 1, Limits.Rows);
            SaveTruth(parsed, simulator.Market, simulator.Products, simulator.ArrivalRate);
            Save(SimulatedTables.Periods(simulator, count, censored), path);
        }

        terminal.Error.WriteLine($"Wrote {path}.");
    }

    private Shop ShopOf(ParseResult parsed) => new Option[] { market, products, types, mostOffered }.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray
        ? throw new InputException($"The shop has its own products and types. Leave out {stray.Name}, or --shop.")
        : Shop.MilkShelf with { VisitsADay = Within(parsed, arrivalRate, Shop.MilkShelf.VisitsADay, 0.01, 1e6) };

    private Simulator SimulatorOf(ParseResult parsed, Random random)
    {
        if (parsed.GetValue(stores) is not null)
        {
            throw new InputException("--stores goes with --shop. Add that, or leave it out.");
        }

        int count = Within(parsed, products, 15, 1, Limits.Products);
        ChoiceModel model = Markets.Draw(parsed.GetValue(market) ?? MarketKind.Rank, count, Within(parsed, types, Math.Min(10, count), 1, Limits.Types), random);
        return new Simulator(model, Simulator.Names(count), random)
        {
            ArrivalRate = Within(parsed, arrivalRate, 1, 1e-6, 1),
            MostOffered = Within(parsed, mostOffered, Simulator.UsualMostOffered(count), 1, count),
        };
    }

    private void SaveTruth(ParseResult parsed, ChoiceModel model, IReadOnlyList<string> names, double rate)
    {
        if (parsed.GetValue(truth) is not { } path)
        {
            return;
        }

        TypesModel ranked = model as TypesModel ?? throw new InputException("Only a rank market or the shop has true types. Leave out --truth.");
        IEnumerable<TypeEntry> entries = ranked.Types.OrderByDescending(type => type.Probability).Select(type => new TypeEntry(type.Ranking.Names(names), type.Probability));
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path, JsonSerializer.Serialize(new { arrivalRate = rate, types = entries }, ResultJson.Conventions()) + "\n");
    }
}
