using System.CommandLine;
using MarketDiscovery.Results;

namespace MarketDiscovery.Cli;

/// <summary>A command that puts a question, and a table that goes with it, to a fitted model.</summary>
internal abstract class ModelCommand : Command
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that fit wrote, or a model.json." };
    private readonly Option<string?> segment = Flags.Value<string?>("--segment", "NAME", "The segment to ask, in a result of fit --by.");
    private readonly TableFlags table = new();

    protected ModelCommand(string name, string description)
        : base(name, description)
    {
        Add(folder);
        this.AddAll([segment, .. table.All]);
        this.OnRun((parsed, _) => Answer(Load(parsed), table.Read(parsed), parsed));
    }

    protected abstract void Answer(MarketModel model, FitOptions reading, ParseResult parsed);

    private MarketModel Load(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(folder);
        if (parsed.GetValue(segment) is not { } name)
        {
            return MarketModel.Load(path);
        }

        ResultFolder.FinishInterruptedMove(path);
        string model = Path.Combine(path, SegmentSummary.Folder(Data.Names.Canonical(name)), ResultFiles.Model);
        return File.Exists(model)
            ? MarketModel.Load(model)
            : throw new InputException($"{path} has no model for the segment {Wording.Quote(name)}. {ResultFiles.Segments} lists the segments, and why any failed.");
    }
}
