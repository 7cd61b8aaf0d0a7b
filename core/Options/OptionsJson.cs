using System.Text.Json;
using System.Text.Json.Serialization;

namespace MarketDiscovery.Options;

/// <summary>Options as JSON: read strictly with errors that name the option, and written in one canonical form.</summary>
internal sealed class OptionsJson : JsonConverter<FitOptions>
{
    private static readonly Dictionary<string, Func<FitOptions, JsonInput, FitOptions>> Setters = new()
    {
        ["arrivals"] = (o, v) => o with { Arrivals = v.Choice<Arrivals>() },
        ["stop"] = (o, v) => o with { Stop = v.Choice<StopRule>() },
        ["alpha"] = (o, v) => o with { Alpha = v.Number() },
        ["maxNewTypes"] = (o, v) => o with { MaxNewTypes = v.Whole() },
        ["timeLimit"] = (o, v) => o with { TimeLimit = v.Number() },
        ["seed"] = (o, v) => o with { Seed = v.Whole() },
        ["initialTypes"] = (o, v) => o with { InitialTypes = Rankings(v) },
        ["pricing"] = (o, v) => o with { Pricing = v.Choice<Pricing>() },
        ["refine"] = (o, v) => o with { Refine = v.Flag() },
        ["noRefine"] = (o, v) => o with { Refine = !v.Flag() },
        ["folds"] = (o, v) => o with { Folds = v.Whole() },
        ["bootstrap"] = (o, v) => o with { Bootstrap = v.Whole() },
        ["by"] = (o, v) => o with { By = v.Text() },
        ["columns"] = (o, v) => o with { Columns = v.Members().ToDictionary(m => m.Key, m => m.Value.Text()) },
        ["layout"] = (o, v) => o with { Layout = v.Choice<Layout>() },
        ["noPurchase"] = (o, v) => o with { NoPurchase = v.Text() },
        ["skipBadRows"] = (o, v) => o with { SkipBadRows = v.Flag() },
        ["periodsPerDay"] = (o, v) => o with { PeriodsPerDay = v.Whole() },
        ["encoding"] = (o, v) => o with { Encoding = v.Text() },
        ["decimalMark"] = (o, v) => o with { DecimalMark = v.Text() },
        ["missing"] = (o, v) => o with { Missing = v.Text() },
    };

    public static IReadOnlyCollection<string> Names => Setters.Keys;

    /// <summary>Lays the options that the JSON names over the given ones. A null leaves an option as it is.</summary>
    public static FitOptions Apply(FitOptions options, JsonInput json)
    {
        foreach ((string name, JsonInput value) in json.Members(Names))
        {
            options = Setters[name](options, value);
        }

        return options.Checked();
    }

    /// <summary>Reads starting types: a model.json, an object with "types", or that list alone.</summary>
    public static IReadOnlyList<IReadOnlyList<string>> Rankings(JsonInput json)
    {
        JsonInput types = json.IsList ? json : json.Member("types");
        return [.. types.Items().Select(type => (type.IsList ? type : type.Member("ranking")).Texts())];
    }

    public override FitOptions Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Apply(new FitOptions(), new JsonInput(JsonElement.ParseValue(ref reader), "options"));

    public override void Write(Utf8JsonWriter writer, FitOptions value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        WriteText(writer, "arrivals", value.Arrivals?.ToString().ToLowerInvariant());
        WriteText(writer, "stop", value.Stop.ToString().ToLowerInvariant());
        WriteNumber(writer, "alpha", value.Alpha);
        WriteNumber(writer, "maxNewTypes", value.MaxNewTypes);
        WriteNumber(writer, "timeLimit", value.TimeLimit);
        WriteNumber(writer, "seed", value.Seed);
        WriteRankings(writer, value.InitialTypes);
        WriteText(writer, "pricing", value.Pricing.ToString().ToLowerInvariant());
        writer.WriteBoolean("refine", value.Refine);
        WriteNumber(writer, "folds", value.Folds);
        WriteNumber(writer, "bootstrap", value.Bootstrap);
        WriteText(writer, "by", value.By);
        WriteColumns(writer, value.Columns);
        WriteText(writer, "layout", value.Layout?.ToString().ToLowerInvariant());
        WriteText(writer, "noPurchase", value.NoPurchase);
        if (value.SkipBadRows)
        {
            writer.WriteBoolean("skipBadRows", true);
        }

        WriteNumber(writer, "periodsPerDay", value.PeriodsPerDay);
        WriteText(writer, "encoding", value.Encoding);
        WriteText(writer, "decimalMark", value.DecimalMark);
        WriteText(writer, "missing", value.Missing);
        writer.WriteEndObject();
    }

    private static void WriteText(Utf8JsonWriter writer, string name, string? text)
    {
        if (text is not null)
        {
            writer.WriteString(name, text);
        }
    }

    private static void WriteNumber(Utf8JsonWriter writer, string name, double? number)
    {
        if (number is { } value)
        {
            writer.WriteNumber(name, value);
        }
    }

    private static void WriteRankings(Utf8JsonWriter writer, IReadOnlyList<IReadOnlyList<string>>? rankings)
    {
        if (rankings is null)
        {
            return;
        }

        writer.WriteStartArray("initialTypes");
        foreach (IReadOnlyList<string> ranking in rankings)
        {
            writer.WriteStartArray();
            foreach (string product in ranking)
            {
                writer.WriteStringValue(product);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndArray();
    }

    private static void WriteColumns(Utf8JsonWriter writer, IReadOnlyDictionary<string, string>? columns)
    {
        if (columns is not { Count: > 0 })
        {
            return;
        }

        writer.WriteStartObject("columns");
        foreach ((string role, string name) in columns.OrderBy(column => column.Key, StringComparer.Ordinal))
        {
            writer.WriteString(role, name);
        }

        writer.WriteEndObject();
    }
}
