using System.CommandLine;

namespace MarketDiscovery.Cli;

/// <summary>Kinds of flag that several commands have.</summary>
internal static class Flags
{
    /// <summary>A flag that takes one of an enum's values, written in lower case with hyphens.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        Dictionary<string, T> values = Enum.GetValues<T>().ToDictionary(value => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()), StringComparer.OrdinalIgnoreCase);
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = string.Join('|', values.Keys),
            CustomParser = result =>
            {
                if (values.TryGetValue(result.Tokens[0].Value, out T value))
                {
                    return value;
                }

                result.AddError($"{name} has {Wording.Quote(result.Tokens[0].Value)}, and must be one of {Wording.List(values.Keys)}.");
                return null;
            },
        };
    }

    public static Option<T> Value<T>(string name, string placeholder, string description, bool required = false) =>
        new(name) { HelpName = placeholder, Description = description, Required = required };

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static void AddAll(this Command command, params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Add(option);
        }
    }
}
