using MarketDiscovery.Results;
using MarketDiscovery.Results.Report;
using MarketDiscovery.Runs;
using Spectre.Console;
using static MarketDiscovery.Wording;

namespace MarketDiscovery.Cli;

/// <summary>A run's result for the terminal. Cells are plain text, never markup, since they hold users' names.</summary>
internal static class ResultTables
{
    private const int RowsShown = 25;
    private const int PlacesShown = 8;
    private const int WidthWhenRedirected = 160;

    public static void Print(LocalResult result, TextWriter output)
    {
        if (result.Findings is not { Model: var model } findings)
        {
            Write(output, ["Segment", "Types", "Arrival rate", "Sales", "Lost sales"], [.. result.Segments.Select(SegmentRow)], ResultFiles.Segments);
            return;
        }

        Write(output, ["Share", "Ranking, best first"], [.. model.Types.Select(TypeRow)], ResultFiles.Types);
        string gap = model.OptimalityGap is { } bound ? $"at most {Number(bound, 2)} below the optimum" : "optimum unproven";
        output.WriteLine($"Arrival rate: {Number(model.ArrivalRate, 3)} a {model.ArrivalRateUnit}");
        output.WriteLine($"Log-likelihood: {Number(model.LogLikelihood, 2)} (from {Number(model.InitialLogLikelihood, 2)}; {gap})");
        output.WriteLine($"AICc: {(model.Aicc is { } aicc ? Number(aicc, 1) : "too few periods")}");
        output.WriteLine($"{Headlines.StopSentence(model)}.");
        output.WriteLine(Printable(Headlines.Of(findings)[0].Lead));
    }

    private static string[] TypeRow(TypeEntry type)
    {
        string more = type.Ranking.Count > PlacesShown ? $" and {type.Ranking.Count - PlacesShown} more" : "";
        return [Percent(type.Probability, 1).PadLeft(6), type.Ranking.Count == 0 ? "(never buys)" : string.Join(" > ", type.Ranking.Take(PlacesShown)) + more];
    }

    private static string[] SegmentRow(SegmentSummary segment) => segment.Figures is { } figures
        ? [segment.Segment, Number(figures.Types), Number(figures.ArrivalRate, 3), Number(figures.Sales), figures.LostSales is { } lost ? Number(lost) : "unknown"]
        : [segment.Segment, "failed", "", "", ""];

    private static void Write(TextWriter output, string[] header, string[][] rows, string wholeTable)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No, ColorSystem = ColorSystemSupport.NoColors });
        if (!console.Profile.Out.IsTerminal || console.Profile.Width < 20)
        {
            console.Profile.Width = WidthWhenRedirected;
        }

        Table table = new Table().Border(TableBorder.Rounded).AddColumns([.. header.Select(name => new TableColumn(new Text(name)))]);
        foreach (string[] row in rows.Take(RowsShown))
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        console.Write(table);
        if (rows.Length > RowsShown)
        {
            output.WriteLine($"{wholeTable} has these and {rows.Length - RowsShown} more.");
        }
    }
}
