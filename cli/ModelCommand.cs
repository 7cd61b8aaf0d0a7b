using System.CommandLine;
using MarketDiscovery.Documents;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Cli;

/// <summary>A command that puts a question, and a table that goes with it, to a fitted model.</summary>
internal abstract class ModelCommand : Command
{
    private readonly Argument<string> folder = new("DIR")
    {
        Description = "The folder that fit wrote, or a model.json.",
    };
    private readonly Option<string?> segment = Flags.Value<string?>(
        "--segment",
        "NAME",
        "The segment to ask, in a result of fit --by."
    );
    private readonly Option<string?> store = Flags.Value<string?>(
        "--store",
        "NAME",
        "The store to ask, in a result of fit --store. Default: the whole chain."
    );
    private readonly OptionFlags table = new(option => option.Scope == OptionScope.Table);

    protected ModelCommand(string name, string description)
        : base(name, description)
    {
        Add(folder);
        this.AddAll([segment, store, .. table.All]);
        this.OnRun(
            (parsed, _) =>
            {
                MarketModel model = Questions.Load(parsed.GetRequiredValue(folder), parsed.GetValue(segment));
                Answer(parsed.GetValue(store) is { } name ? model.ForStore(name) : model, table.Read(parsed), parsed);
            }
        );
    }

    protected abstract void Answer(MarketModel model, FitOptions reading, ParseResult parsed);
}
