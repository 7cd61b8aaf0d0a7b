using System.Text.Json;
using System.Text.Json.Nodes;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Documents;

/// <summary>What an option bears on.</summary>
internal enum OptionScope
{
    /// <summary>It shapes the model, and is recorded in model.json.</summary>
    Model,

    /// <summary>It says how a run reads its input or writes its results, and leaves no trace in the model.</summary>
    Run,

    /// <summary>It says how to read any table, so every command that reads one has it.</summary>
    Table,
}

/// <summary>One option, for the flags, the HTTP body and options.json alike.</summary>
/// <param name="Name">Its name in JSON.</param>
/// <param name="Scope">What it bears on.</param>
/// <param name="Help">Its line in the command line's help.</param>
internal abstract record OptionSpec(string Name, OptionScope Scope, string Help)
{
    /// <summary>Its flag and any other names for that. The usual one is the JSON name with hyphens.</summary>
    public IReadOnlyList<string> Flags { get; init; } = ["--" + JsonNamingPolicy.KebabCaseLower.ConvertName(Name)];

    /// <summary>The bounds that hold wherever the options come from, and their wording after "must be".</summary>
    public (Func<FitOptions, bool> Holds, string Words)? Rule { get; init; }

    public abstract string Placeholder { get; }

    public abstract FlagValues Values { get; }

    public abstract FitOptions Read(FitOptions options, JsonInput json);

    public abstract FitOptions Parse(FitOptions options, string flag, IReadOnlyList<string> texts);

    /// <summary>Its value as stored, or null if it is left out.</summary>
    public abstract JsonNode? Store(FitOptions options);

    /// <summary>Its value in an error.</summary>
    public abstract string Show(FitOptions options);
}

/// <summary>An option with values of one kind. Where the getter gives null, the option is not stored.</summary>
internal sealed record OptionSpec<T>(
    string Name,
    OptionScope Scope,
    string Help,
    OptionKind<T> Kind,
    Func<FitOptions, T> Get,
    Func<FitOptions, T, FitOptions> Set
) : OptionSpec(Name, Scope, Help)
{
    public override string Placeholder => Kind.Placeholder;

    public override FlagValues Values => Kind.Values;

    public override FitOptions Read(FitOptions options, JsonInput json) => Set(options, Kind.Read(json));

    public override FitOptions Parse(FitOptions options, string flag, IReadOnlyList<string> texts) =>
        Set(options, Kind.Parse(flag, texts));

    public override JsonNode? Store(FitOptions options) => Kind.Store(Get(options));

    public override string Show(FitOptions options) =>
        Get(options) switch
        {
            IEnumerable<object> items => Wording.Count(items.Count(), "item"),
            IEnumerable<double> numbers => string.Join(
                ',',
                numbers.Select(number => FormattableString.Invariant($"{number}"))
            ),
            var value => FormattableString.Invariant($"{value}"),
        };
}
