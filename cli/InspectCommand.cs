using System.CommandLine;
using MarketDiscovery.Documents;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

internal sealed class InspectCommand : Command
{
    private readonly Argument<string> input = Flags.Input();
    private readonly OptionFlags options = new(option =>
        option.Scope != OptionScope.Model || option.Name is "arrivals" or "traffic" or "prices" or "features"
    );
    private readonly Terminal terminal;

    public InspectCommand(Terminal terminal)
        : base("inspect", "Shows how a table is read, without fitting it.")
    {
        this.terminal = terminal;
        Add(input);
        this.AddAll(options.All);
        this.OnRun((parsed, _) => Run(parsed));
    }

    private void Run(ParseResult parsed)
    {
        var inspection = Inspection.Of(parsed.GetRequiredValue(input), options.Read(parsed));
        TerminalTables.Print(inspection, terminal.Output);
        if (inspection.Error is { } error)
        {
            throw new InputException(error);
        }
    }
}
