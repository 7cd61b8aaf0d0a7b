using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Files;

namespace MarketDiscovery.Documents;

/// <summary>How many values a flag takes.</summary>
internal enum FlagValues
{
    None,
    One,
    Many,
}

/// <summary>How one kind of value is read from JSON and from a flag, and how it is stored.</summary>
/// <param name="Placeholder">What stands for the value in the command line's help.</param>
/// <param name="Read">From JSON that a user wrote.</param>
/// <param name="Parse">From a flag's name and its texts.</param>
/// <param name="Store">Its JSON, or null to leave it out.</param>
/// <param name="Values">How many texts the flag takes.</param>
internal sealed record OptionKind<T>(
    string Placeholder,
    Func<JsonInput, T> Read,
    Func<string, IReadOnlyList<string>, T> Parse,
    Func<T, JsonNode?> Store,
    FlagValues Values = FlagValues.One
);

/// <summary>The kinds of value that options have.</summary>
internal static class OptionKind
{
    public static OptionKind<bool?> Switch { get; } =
        new("", json => json.Flag(), (_, _) => true, value => value, FlagValues.None);

    public static OptionKind<IReadOnlyList<IReadOnlyList<string>>?> Rankings { get; } =
        new("FILE", ReadRankings, (_, paths) => LoadRankings(paths[0]), StoreRankings);

    public static OptionKind<IReadOnlyDictionary<string, string>?> Roles { get; } =
        new("ROLE=NAME", ReadRoles, ParseRoles, StoreRoles, FlagValues.Many);

    public static OptionKind<string?> Text(string placeholder) =>
        new(placeholder, json => json.Text(), (_, texts) => texts[0], text => text);

    public static OptionKind<IReadOnlyList<string>?> Texts(string placeholder) =>
        new(
            placeholder,
            json => json.Texts(),
            (_, texts) => texts,
            texts => texts is { Count: > 0 } ? StoreTexts(texts) : null,
            FlagValues.Many
        );

    public static OptionKind<double?> Number(string placeholder) =>
        new(
            placeholder,
            json => json.Number(),
            (flag, texts) => ParseNumber<double>(flag, texts[0], "a number"),
            number => number
        );

    public static OptionKind<IReadOnlyList<double>?> Numbers(string placeholder) =>
        new(
            placeholder,
            json => [.. json.Items().Select(item => item.Number())],
            (flag, texts) =>
                [
                    .. texts[0]
                        .Split(',')
                        .Select(text => ParseNumber<double>(flag, text, "numbers with commas between them")),
                ],
            numbers =>
                numbers is { Count: > 0 }
                    ? new JsonArray([.. numbers.Select(number => JsonValue.Create(number))])
                    : null
        );

    public static OptionKind<int?> Whole(string placeholder) =>
        new(
            placeholder,
            json => json.Whole(),
            (flag, texts) => ParseNumber<int>(flag, texts[0], "a whole number"),
            number => number
        );

    public static OptionKind<T?> Choice<T>()
        where T : struct, Enum =>
        new(
            string.Join('|', Enum.GetValues<T>().Select(NameOf)),
            json => json.Choice<T>(),
            (flag, texts) => ParseChoice<T>(flag, texts[0]),
            choice => choice is { } chosen ? NameOf(chosen) : null
        );

    /// <summary>An enum's value as a flag spells it: in lower case, with hyphens.</summary>
    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T ParseChoice<T>(string flag, string text)
        where T : struct, Enum
    {
        Dictionary<string, T> values = Enum.GetValues<T>().ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);
        return values.TryGetValue(text, out T value)
            ? value
            : throw MustBe(flag, text, $"one of {Wording.List(values.Keys)}");
    }

    private static T ParseNumber<T>(string flag, string text, string kind)
        where T : System.Numerics.INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T? value)
            ? value
            : throw MustBe(flag, text, kind);

    private static InputException MustBe(string flag, string text, string kind) =>
        new($"{flag} has {Wording.Quote(text)}, and must be {kind}.");

    /// <summary>Starting types: a model.json, an object with "types", or that list alone.</summary>
    private static IReadOnlyList<IReadOnlyList<string>> ReadRankings(JsonInput json)
    {
        JsonInput types = json.IsList ? json : json.Member("types");
        return [.. types.Items().Select(ReadRanking)];
    }

    private static IReadOnlyList<string> ReadRanking(JsonInput type)
    {
        if (type.IsList || type.Members().GetValueOrDefault("rankingByPrice") is not { } byPrice)
        {
            return (type.IsList ? type : type.Member("ranking")).Texts();
        }

        static string Name(JsonInput item) =>
            PriceLevels.ItemName(item.Member("product").Text(), item.Members().GetValueOrDefault("under")?.Number());
        return [.. byPrice.Items().Select(Name)];
    }

    private static IReadOnlyList<IReadOnlyList<string>> LoadRankings(string path)
    {
        var json = JsonInput.Parse(Disk.ReadAll(path), path);
        if (!json.IsList)
        {
            StoredJson.RequireKnownFormat(json);
        }

        return ReadRankings(json);
    }

    private static JsonArray? StoreRankings(IReadOnlyList<IReadOnlyList<string>>? rankings) =>
        rankings is null ? null : new JsonArray([.. rankings.Select(StoreTexts)]);

    private static JsonArray StoreTexts(IReadOnlyList<string> texts) =>
        new([.. texts.Select(text => JsonValue.Create(text))]);

    private static Dictionary<string, string> ReadRoles(JsonInput json) =>
        json.Members().ToDictionary(role => role.Key, role => role.Value.Text());

    private static Dictionary<string, string> ParseRoles(string flag, IReadOnlyList<string> pairs)
    {
        Dictionary<string, string> named = [];
        foreach (string pair in pairs)
        {
            string[] sides = pair.Split('=', 2);
            string role = sides[0].Trim().ToLowerInvariant();
            if (sides is not [_, { Length: > 0 } name] || named.ContainsKey(role))
            {
                throw new InputException(
                    $"{flag} has {Wording.Quote(pair)}. Write ROLE=NAME, such as period=Booking_ID, once for each role."
                );
            }

            named[role] = name;
        }

        return named;
    }

    private static JsonObject? StoreRoles(IReadOnlyDictionary<string, string>? columns)
    {
        if (columns is not { Count: > 0 })
        {
            return null;
        }

        JsonObject stored = [];
        foreach (string role in columns.Keys.Order(StringComparer.Ordinal))
        {
            stored[role] = columns[role];
        }

        return stored;
    }
}
