using MarketDiscovery.Analysis;
using MarketDiscovery.Documents;
using MarketDiscovery.Numerics;
using MarketDiscovery.Report;

namespace MarketDiscovery.Runs;

/// <summary>A result as it is written.</summary>
/// <param name="Run">run.json, which says that a result is whole and so is written after the files.</param>
/// <param name="Files">The other files, by name.</param>
/// <param name="Figures">The headline figures, if this is one model's result.</param>
internal sealed record RenderedResult(
    RunDocument Run,
    IReadOnlyDictionary<string, byte[]> Files,
    SegmentFigures? Figures
)
{
    public SegmentSummary Summary => SegmentSummary.Of(Run, Figures);

    public static RenderedResult OfModel(ModelResult result)
    {
        Findings findings = result.Findings;
        (string Name, Func<byte[]> Render)[] files =
        [
            (ResultFiles.Report, () => ReportPage.OfModel(result)),
            (ResultFiles.Types, () => ResultTables.Types(result.Model).ToParquet()),
            (ResultFiles.Demand, () => ResultTables.Demand(findings).ToParquet()),
            (ResultFiles.Substitution, () => ResultTables.Substitution(findings.Substitution).ToParquet()),
            (ResultFiles.Model, result.Model.ToBytes),
        ];
        return new RenderedResult(result.Run, Render(files), SegmentFigures.Of(findings));
    }

    public static RenderedResult OfSegments(IReadOnlyList<SegmentSummary> segments, RunDocument run)
    {
        run = SegmentSummary.SumUp(segments, run);
        (string Name, Func<byte[]> Render)[] files =
        [
            (ResultFiles.Segments, () => ResultTables.Segments(segments).ToParquet()),
            (ResultFiles.Report, () => ReportPage.OfSegments(segments, run)),
        ];
        return new RenderedResult(run, Render(files), Figures: null);
    }

    public static RenderedResult OfFailure(RunDocument run) =>
        new(run, new Dictionary<string, byte[]>(), Figures: null);

    private static Dictionary<string, byte[]> Render((string Name, Func<byte[]> Render)[] files)
    {
        byte[][] contents = new byte[files.Length][];
        Cores.For(files.Length, worthSpreading: true, file => contents[file] = files[file].Render());
        return files.Zip(contents).ToDictionary(file => file.First.Name, file => file.Second);
    }
}
