using MarketDiscovery.Forecasting;
using MarketDiscovery.Results.Report;

namespace MarketDiscovery.Results;

/// <summary>The files of a result, by name.</summary>
internal static class ResultFiles
{
    public const string Model = "model.json";
    public const string Run = "run.json";
    public const string Types = "types.parquet";
    public const string Demand = "demand.parquet";
    public const string Substitution = "substitution.parquet";
    public const string Report = "report.html";
    public const string Segments = "segments.parquet";

    public static IReadOnlyList<string> OfModel { get; } = [Model, Types, Demand, Substitution, Report, Run];

    public static IReadOnlyList<string> OfSegmentedRun { get; } = [Segments, Report, Run];

    /// <summary>All but run.json, which says that a result is whole and so is written after them.</summary>
    public static Dictionary<string, byte[]> Render(Findings findings)
    {
        (string Name, Func<byte[]> Render)[] files =
        [
            (Report, () => ReportPage.OfModel(findings)),
            (Types, () => TypesTable(findings.Model).ToParquet()),
            (Demand, () => DemandTable(findings).ToParquet()),
            (Substitution, () => SubstitutionTable(findings.Substitution).ToParquet()),
            (Model, findings.Model.ToBytes),
        ];
        byte[][] contents = new byte[files.Length][];
        Cores.For(files.Length, worthSpreading: true, file => contents[file] = files[file].Render());
        return files.Zip(contents).ToDictionary(file => file.First.Name, file => file.Second);
    }

    private static OutputTable<(int Index, TypeEntry Item)> TypesTable(ModelDocument model) =>
        new OutputTable<(int Index, TypeEntry Item)>(model.Types.Index())
            .Whole("type", row => row.Index + 1)
            .List("ranking", row => row.Item.Ranking)
            .Number("probability", row => row.Item.Probability)
            .Number("arrivalRate", row => row.Item.Probability * model.ArrivalRate);

    private static OutputTable<(int Index, ProductDemand Item)> DemandTable(Findings findings)
    {
        IReadOnlyList<ProductIntervals>? intervals = findings.Model.Intervals?.Products;
        return new OutputTable<(int Index, ProductDemand Item)>(findings.Demand.Index())
            .Text("product", row => row.Item.Product)
            .Whole("sales", row => row.Item.Sales)
            .Number("firstChoiceDemand", row => row.Item.FirstChoiceDemand)
            .Number("lostSales", row => row.Item.LostSales)
            .Number("divertedSales", row => row.Item.DivertedSales)
            .Number("recapturedSales", row => row.Item.RecapturedSales)
            .Number("firstChoiceShare", row => row.Item.FirstChoiceShare)
            .Number("firstChoiceShareLow", row => intervals?[row.Index].FirstChoiceShare.Low)
            .Number("firstChoiceShareHigh", row => intervals?[row.Index].FirstChoiceShare.High)
            .Number("lostSalesLow", row => intervals?[row.Index].LostSales.Low)
            .Number("lostSalesHigh", row => intervals?[row.Index].LostSales.High)
            .Text("note", row => row.Item.Note);
    }

    private static OutputTable<Substitution> SubstitutionTable(SubstitutionMatrix matrix) =>
        new OutputTable<Substitution>(matrix.Rows())
            .Text("product", row => row.Product)
            .Text("substitute", row => row.Substitute)
            .Number("share", row => row.Share)
            .Text("note", row => row.Note);
}
