using MarketDiscovery.Forecasting;
using static MarketDiscovery.Wording;

namespace MarketDiscovery.Results.Report;

/// <summary>What the page of one model shows, worded and rounded. Long tables are split into the rows that matter and the rest.</summary>
internal sealed record ModelView(
    string Title,
    string Subtitle,
    bool PurchasesOnly,
    Headline[] Headlines,
    TypeRow[][] Types,
    DemandRow[][] Demand,
    HeatMap HeatMap,
    Chart[] Charts,
    ComparisonRow[] Comparison,
    string ComparisonNote,
    IReadOnlyList<string> Warnings)
{
    private const int RowsShown = 12;
    private const int PlacesShown = 7;

    public static ModelView Of(Findings findings)
    {
        ModelDocument model = findings.Model;
        string span = findings.Data.Exposure.Days > 0 ? Count(findings.Data.Exposure.Days, "day") : Count(model.Periods, "period");
        return new ModelView(
            ReportPage.Title(findings.Run),
            $"{Count(model.Products.Count, "product")} · {span} · {Count(findings.Data.Purchases, "sale")}",
            findings.Data.PurchasesOnly,
            Report.Headlines.Of(findings),
            Split(model.Types.Select(type => TypeRowOf(type, model.Types[0].Probability))),
            Split(DemandRows(findings)),
            HeatMap.Of(findings),
            [FitCharts.Likelihood(findings), FitCharts.Calibration(findings)],
            [.. model.Comparison.Select(score => ComparisonRowOf(score, model))],
            ComparisonNoteOf(model),
            findings.Run.Warnings);
    }

    public static string Width(double part, double whole) => Number(whole > 0 ? Math.Max(0, 100 * part / whole) : 0, 1);

    // Folding away one or two rows would save nothing.
    private static T[][] Split<T>(IEnumerable<T> rows)
    {
        T[] all = [.. rows];
        return all.Length <= RowsShown + 3 ? [all] : [all[..RowsShown], all[RowsShown..]];
    }

    private static TypeRow TypeRowOf(TypeEntry type, double largest) =>
        new(Percent(type.Probability, 1), Width(type.Probability, largest), [.. type.Ranking.Take(PlacesShown)], Math.Max(0, type.Ranking.Count - PlacesShown));

    private static IEnumerable<DemandRow> DemandRows(Findings findings)
    {
        double largest = findings.Demand.Max(product => product.FirstChoiceDemand);
        bool unknown = findings.Data.PurchasesOnly;
        return findings.Demand.Index().OrderByDescending(row => Math.Round(row.Item.LostSales)).ThenByDescending(row => row.Item.FirstChoiceDemand).Select(row =>
        {
            ProductDemand product = row.Item;
            double served = product.FirstChoiceDemand - product.LostSales - product.DivertedSales;
            return new DemandRow(
                product.Product,
                Forecasting.Demand.OwnCaveat(findings.Data, row.Index),
                Number(product.FirstChoiceDemand),
                unknown ? "unknown" : Number(product.LostSales),
                !unknown && findings.Model.Intervals is { } intervals ? Report.Headlines.Range(intervals.Products[row.Index].LostSales) : null,
                Number(product.DivertedSales),
                Number(product.RecapturedSales),
                Number(product.Sales),
                [Width(served, largest), Width(product.DivertedSales, largest), Width(product.LostSales, largest)]);
        });
    }

    private static ComparisonRow ComparisonRowOf(ModelScore score, ModelDocument model) => new(
        score.Model switch { "independent" => "Nobody switches", "logit" => "Logit", "types" => "Customer types", _ => "Forecast" },
        score.HeldOutLogLikelihood is { } heldOut ? Number(heldOut, 1) + (score.HeldOutImpossible > 0 ? "*" : "") : "–",
        score.HeldOutRmse is { } rmse ? Number(rmse, 4) : "–",
        score.Aicc is { } aicc ? Number(aicc, 1) : "–",
        score.HeldOutLogLikelihood is not null && score == model.Comparison.MaxBy(other => other.HeldOutLogLikelihood));

    private static string ComparisonNoteOf(ModelDocument model)
    {
        string mix = $"The forecast is {Percent(model.Forecast.TypesWeight)} types and {Percent(1 - model.Forecast.TypesWeight)} logit.";
        string impossible = model.Comparison.Any(score => score.HeldOutImpossible > 0) ? " * It gave no chance to something that happened, which is scored as one in a million." : "";
        return model.Forecast.Validated
            ? $"Each model was fitted {model.Options.Folds} times, and scored on the part of the data that it had not seen. {mix}{impossible}"
            : $"No data was held out, so only AICc compares the models. {mix}";
    }
}

internal sealed record TypeRow(string Share, string Width, string[] Ranking, int More);

/// <summary>The widths are those of the bar's parts: served, diverted and lost.</summary>
internal sealed record DemandRow(string Product, string? Note, string FirstChoice, string Lost, string? LostRange, string Diverted, string Recaptured, string Sales, string[] Widths);

internal sealed record ComparisonRow(string Model, string HeldOut, string Rmse, string Aicc, bool Best);
