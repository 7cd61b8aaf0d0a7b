using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Demand.Steps;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Fitting;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Columns;
using MarketDiscovery.Reading.Rows;

namespace MarketDiscovery.Runs;

/// <summary>An earlier result that a fit is to start from, wherever it is kept.</summary>
/// <param name="Name">What run.json calls it.</param>
/// <param name="Read">Gives a file by its path in the result; null if there is none.</param>
internal sealed record PreviousResult(string Name, Func<string, byte[]?> Read)
{
    /// <summary>Whether the user named it. A growing dataset's latest result is only taken where it could be of use.</summary>
    public bool IsAskedFor { get; init; } = true;

    public static PreviousResult OnDisk(string folder)
    {
        if (Directory.Exists(folder))
        {
            ResultFolder.FinishInterruptedMove(folder);
        }

        return new PreviousResult(folder, file =>
            Path.Combine(folder, file) is var path && File.Exists(path) ? Disk.ReadAll(path) : null
        );
    }

    /// <summary>The same data, with what this result's nights have ordered.</summary>
    public Dataset WithOrderBook(Dataset dataset)
    {
        if (dataset.Briefing.Tonight is not { } tonight)
        {
            return dataset;
        }

        try
        {
            // A segment that could not be read has no periods, and keeps its book for as long as any would.
            PeriodGrid? grid = dataset.Panel is { } panel ? PeriodGrid.Of(panel, tonight) : null;
            OrderBook book = OrderBookDocument.Parse(
                Read(PathIn(dataset.Notes.Segment, ResultFiles.OrderBook)),
                ResultFiles.OrderBook
            );
            return dataset with
            {
                Briefing = dataset.Briefing with
                {
                    OrderBook = book.Before(grid?.DateOf(0) ?? tonight, grid?.Step ?? Grain.Months.Step),
                },
            };
        }
        catch (InputException damage)
        {
            string warning =
                $"The order book of {Wording.Quote(Name)} cannot be read, and this night begins a new one. {damage.Message}";
            return dataset with { Notes = dataset.Notes with { Warnings = [.. dataset.Notes.Warnings, warning] } };
        }
    }

    /// <summary>The state in which a shelf's fit begins: from this result if it can serve, and otherwise from nothing.</summary>
    public FitState StartOf(Shelf shelf, string? segment, FitOptions options)
    {
        string PathOf(string file) => PathIn(segment, file);
        if (!shelf.Panel.Calendar.IsDated)
        {
            return ForUndated();
        }

        try
        {
            if (
                Read(PathOf(ResultFiles.Restart)) is not { } stored
                || Read(PathOf(ResultFiles.Effects)) is not { } effects
            )
            {
                return Refused(
                    $"it has no {PathOf(ResultFiles.Restart)} and {ResultFiles.Effects}, which a shelf's result has from format 4 on"
                );
            }

            var restart = RestartDocument.Parse(stored, ResultFiles.Restart);
            return restart.Objection(shelf.Panel, options) is { } objection
                ? Refused(objection)
                : new FitState
                {
                    Demand = ShelfFitter.Resumed(shelf, restart.Fit.ToFit().StartOf(shelf, EffectsIn(effects))),
                    Origin = new FitOrigin(Name, Warning: null),
                };
        }
        catch (InputException damage)
        {
            return Refused($"it cannot be read ({damage.Message.TrimEnd('.')})");
        }
    }

    /// <summary>The state in which any fit begins whose data has no dates.</summary>
    public FitState ForUndated() =>
        IsAskedFor ? Refused("only sales or events with dates can start from an earlier result") : new FitState();

    private static string PathIn(string? segment, string file) =>
        segment is null ? file : $"{SegmentSummary.Folder(segment)}/{file}";

    private static List<EffectValue> EffectsIn(byte[] stored)
    {
        var file = new InputFile(ResultFiles.Effects, () => new MemoryStream(stored));
        using Table table = TableOpener.Open(new Input(file.Name, [file]), new FitOptions(), _ => true);
        var roles = new Roles(table, new FitOptions());
        Column Texts(int index) => table.Select(index, table.NewVocabulary());
        Column? store = roles.Named("store") is { } index ? Texts(index) : null;
        (Column effect, Column product, Column key) = (
            Texts(roles.Require("effect")),
            Texts(roles.Require("product")),
            Texts(roles.Require("key"))
        );
        Column factor = table.Select(roles.Require("factor"), table.NewVocabulary(), CellKind.Unique);

        // A chain has a few names, each in many thousand rows.
        Dictionary<(Column Column, int Code), string> texts = [];
        string? TextOf(Column? column) =>
            column is null || column.Code == Vocabulary.Missing
                ? null
                : texts.GetValueOrDefault((column, column.Code)) ?? (texts[(column, column.Code)] = column.Text);
        List<EffectValue> values = [];
        while (table.Read())
        {
            values.Add(
                double.TryParse(factor.Unique, System.Globalization.CultureInfo.InvariantCulture, out double value)
                && value > 0
                    ? new EffectValue(
                        TextOf(store),
                        TextOf(effect) ?? "",
                        new EffectKey(TextOf(product), TextOf(key)),
                        Math.Log(value)
                    )
                    : throw new InputException($"{table.Locate(table.Position)} has no factor above zero.")
            );
        }

        return values;
    }

    private FitState Refused(string why) =>
        new()
        {
            Origin = new FitOrigin(
                Previous: null,
                $"The earlier result {Wording.Quote(Name)} cannot serve as a start: {why}. This is a whole fit."
            ),
        };
}
