using System.CommandLine;
using MarketDiscovery.Data.Tables;
using MarketDiscovery.Options;
using MarketDiscovery.Results;
using MarketDiscovery.Results.Report;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

internal sealed class FitCommand : Command
{
    private readonly Argument<string> input = new("INPUT") { Description = "A Parquet file, a folder of Parquet parts, or a CSV file." };
    private readonly Option<string> output = Flags.Value<string>("--out", "DIR", "The folder for the results.", required: true);
    private readonly Option<Arrivals?> arrivals = Flags.Choice<Arrivals>("--arrivals", "Whether visits without a purchase are recorded. Default: observed.");
    private readonly Option<StopRule?> stop = Flags.Choice<StopRule>("--stop", "When to stop adding types. Default: lr, the likelihood-ratio test.");
    private readonly Option<double?> alpha = Flags.Value<double?>("--alpha", "LEVEL", "The test's significance level. Default: 0.05.");
    private readonly Option<int?> maxNewTypes = Flags.Value<int?>("--max-new-types", "N", "The most types to add.");
    private readonly Option<double?> timeLimit = Flags.Value<double?>("--time-limit", "SECONDS", "Ends the fit with the best model so far. Folds and bootstrap share as much again.");
    private readonly Option<int> seed = Flags.Value<int>("--seed", "N", "Seeds local search, folds and bootstrap. Default: 0.");
    private readonly Option<string?> initialTypes = Flags.Value<string?>("--initial-types", "FILE", "A model.json, or {\"types\": [{\"ranking\": [...]}]}. Default: one type a product.");
    private readonly Option<Pricing?> pricing = Flags.Choice<Pricing>("--pricing", "How the best new type is found. Default: auto.");
    private readonly Option<bool> noRefine = Flags.Switch("--no-refine", "The paper's procedure, and nothing after it.");
    private readonly Option<int?> folds = Flags.Value<int?>("--folds", "K", "Folds of validation; 0 turns it off. Default: 5.");
    private readonly Option<int> bootstrap = Flags.Value<int>("--bootstrap", "N", "Resamples for 90% intervals.");
    private readonly Option<string?> by = Flags.Value<string?>("--by", "COLUMN", "Fits a model for each value of this column.");
    private readonly Option<Layout?> layout = Flags.Choice<Layout>("--layout", "The table's layout. Default: recognised from its columns.");
    private readonly Option<bool> skipBadRows = Flags.Switch("--skip-bad-rows", "Skips and counts bad rows instead of failing.");
    private readonly Option<int?> periodsPerDay = Flags.Value<int?>("--periods-per-day", "N", "How finely a day of sales without visits is cut.");
    private readonly Option<bool> quiet = Flags.Switch("--quiet", "Shows no progress.");
    private readonly TableFlags table = new();
    private readonly Terminal terminal;

    public FitCommand(Terminal terminal)
        : base("fit", "Finds the customer types and the arrival rate, and writes the model, its tables and a report.")
    {
        this.terminal = terminal;
        Add(input);
        this.AddAll([output, arrivals, stop, alpha, maxNewTypes, timeLimit, seed, initialTypes, pricing, noRefine, folds, bootstrap, by, layout, skipBadRows, periodsPerDay, .. table.All, quiet]);
        this.OnRun(Run);
    }

    private static IReadOnlyList<IReadOnlyList<string>> ReadTypes(string path)
    {
        var json = JsonInput.Parse(Input.ReadAll(path), path);
        if (!json.IsList)
        {
            ModelDocument.RequireKnownFormat(json);
        }

        return OptionsJson.Rankings(json);
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        _ = Task.Run(ReportPage.Prepare, cancellation);
        string folder = parsed.GetRequiredValue(output);
        Action<string>? progress = parsed.GetValue(quiet) ? null : TextWriter.Synchronized(terminal.Error).WriteLine;
        LocalResult result = new LocalRun(ReadOptions(parsed), progress, cancellation).ToFolder(parsed.GetRequiredValue(input), folder);
        foreach (string warning in result.Run.Warnings)
        {
            terminal.Error.WriteLine($"warning: {warning}");
        }

        ResultTables.Print(result, terminal.Output);
        terminal.Output.WriteLine($"The results are in {folder}. Start with {Path.Combine(folder, ResultFiles.Report)}.");
    }

    private FitOptions ReadOptions(ParseResult parsed)
    {
        FitOptions defaults = table.Read(parsed);
        return defaults with
        {
            Arrivals = parsed.GetValue(arrivals),
            Stop = parsed.GetValue(stop) ?? defaults.Stop,
            Alpha = parsed.GetValue(alpha) ?? defaults.Alpha,
            MaxNewTypes = parsed.GetValue(maxNewTypes),
            TimeLimit = parsed.GetValue(timeLimit),
            Seed = parsed.GetValue(seed),
            InitialTypes = parsed.GetValue(initialTypes) is { } path ? ReadTypes(path) : null,
            Pricing = parsed.GetValue(pricing) ?? defaults.Pricing,
            Refine = !parsed.GetValue(noRefine),
            Folds = parsed.GetValue(folds) ?? defaults.Folds,
            Bootstrap = parsed.GetValue(bootstrap),
            By = parsed.GetValue(by),
            Layout = parsed.GetValue(layout),
            SkipBadRows = parsed.GetValue(skipBadRows),
            PeriodsPerDay = parsed.GetValue(periodsPerDay),
        };
    }
}
