using System.Text.Json;
using MarketDiscovery.Data;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Options;

namespace MarketDiscovery.Results;

/// <summary>model.json. It holds no times or paths, so the same observations and options give the same bytes.</summary>
internal sealed record ModelDocument(
    int FormatVersion,
    IReadOnlyList<string> Products,
    IReadOnlyList<TypeEntry> Types,
    double ArrivalRate,
    string ArrivalRateUnit,
    long Periods,
    double LogLikelihood,
    double InitialLogLikelihood,
    double? Aicc,
    double? OptimalityGap,
    bool LastDiscoveryProven,
    StopReason StopReason,
    ForecastEntry Forecast,
    IReadOnlyList<ModelScore> Comparison,
    Intervals? Intervals,
    FitOptions Options)
{
    public const int CurrentFormat = 1;

    public static ModelDocument Parse(byte[] bytes, string name)
    {
        var json = JsonInput.Parse(bytes, name);
        RequireKnownFormat(json);
        try
        {
            return json.Element.Deserialize(ResultJson.Stored.ModelDocument)!;
        }
        catch (JsonException fault)
        {
            throw new InputException($"{name} is not a whole model: {Wording.Printable(fault.Message)} Fit it again.", fault);
        }
    }

    public static void RequireKnownFormat(JsonInput json)
    {
        int version = json.Members().GetValueOrDefault("formatVersion")?.Whole() ?? CurrentFormat;
        if (version is > CurrentFormat or < 1)
        {
            throw new InputException($"{json.Place} has format {version}, and this release reads formats up to {CurrentFormat}. Upgrade Market Discovery to open it.");
        }
    }

    public byte[] ToBytes() => ResultJson.Bytes(this, ResultJson.Stored.ModelDocument);

    /// <summary>Checks what a hand may have edited, so that it cannot turn into wrong probabilities.</summary>
    public Forecast ToForecast(string name)
    {
        bool sound = Products.Count is > 0 and <= Limits.Products
            && Products.All(product => product is not null) && Products.Distinct().Count() == Products.Count
            && Types.All(type => type is { Probability: > 0 } && type.Ranking.All(product => product is not null) && type.Ranking.Distinct().Count() == type.Ranking.Count)
            && Math.Abs(Types.Sum(type => type.Probability) - 1) < 1e-6
            && Forecast is { TypesWeight: >= 0 and <= 1, LogitScale: > 0 }
            && Forecast.LogitWeights.Count == Products.Count && Forecast.LogitWeights.All(weight => weight > 0);
        if (!sound)
        {
            throw new InputException($"{name} is not a sound model: names must be distinct, the types' probabilities must sum to 1, and each product needs a logit weight. Fit it again.");
        }

        var catalogue = new Catalogue(Products);
        var types = new TypesModel(Products.Count, [.. Types.Select(type => (new Ranking([.. type.Ranking.Select(product => catalogue.Number(product, name))]), type.Probability))]);
        return new Forecast(types, new LogitModel(Forecast.LogitWeights, Forecast.LogitScale), Forecast.TypesWeight);
    }
}

internal sealed record TypeEntry(IReadOnlyList<string> Ranking, double Probability);

/// <summary>The forecast's mixing weight, whether folds chose it, and its logit, with weights in the order of the products.</summary>
internal sealed record ForecastEntry(double TypesWeight, bool Validated, IReadOnlyList<double> LogitWeights, double LogitScale);
