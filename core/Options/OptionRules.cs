using System.Globalization;
using MarketDiscovery.Data;
using MarketDiscovery.Data.Csv;
using MarketDiscovery.Data.Layouts;

namespace MarketDiscovery.Options;

/// <summary>The bounds on options. They hold wherever the options come from.</summary>
internal static class OptionRules
{
    public const int MostFolds = 20;
    public const int MostResamples = 1000;
    private const int SecondsInADay = 86_400;

    public static FitOptions Checked(this FitOptions options)
    {
        Require(options.Alpha is >= 1e-12 and < 1, "alpha", options.Alpha, "between 1e-12 and 1, such as 0.05");
        Require(options.MaxNewTypes is null or (>= 0 and <= Limits.Types), "maxNewTypes", options.MaxNewTypes, $"from 0 to {Limits.Types}");
        Require(options.TimeLimit is null or (> 0 and <= SecondsInADay), "timeLimit", options.TimeLimit, $"above 0 and at most {SecondsInADay} seconds");
        Require(options.Folds is 0 or (>= 2 and <= MostFolds), "folds", options.Folds, $"0, or from 2 to {MostFolds}");
        Require(options.Bootstrap is 0 or (>= 2 and <= MostResamples), "bootstrap", options.Bootstrap, $"0, or from 2 to {MostResamples}");
        Require(options.PeriodsPerDay is null or > 0, "periodsPerDay", options.PeriodsPerDay, "above 0");
        Require(options.InitialTypes is null or { Count: > 0 and <= Limits.Types }, "initialTypes", $"{options.InitialTypes?.Count} types", $"from 1 to {Limits.Types} types");
        Require(options.DecimalMark is null or "." or ",", "decimalMark", options.DecimalMark, "'.' or ','");
        Require(options.By is null || !string.IsNullOrWhiteSpace(options.By), "by", options.By, "the name of a column");
        Require(options.Encoding is null || TextEncodings.Named(options.Encoding) is not null, "encoding", options.Encoding, "a known encoding, such as windows-1252");
        foreach (string role in options.Columns?.Keys ?? [])
        {
            if (!Roles.All.Contains(role))
            {
                throw new InputException($"The option columns has the role {Wording.Quote(role)}, and the roles are {Wording.List(Roles.All)}. {Wording.Suggest(role, Roles.All)}");
            }
        }

        return options;
    }

    /// <summary>The options that shape a model once the data is read, so that a file's layout leaves no trace in model.json.</summary>
    public static FitOptions OfModel(this FitOptions options, Observations data) => options with
    {
        Arrivals = data.Censored ? Arrivals.Censored : Arrivals.Observed,
        By = null,
        Columns = null,
        Layout = null,
        NoPurchase = null,
        SkipBadRows = false,
        Encoding = null,
        DecimalMark = null,
        Missing = null,
    };

    private static void Require(bool holds, string option, object? value, string rule)
    {
        if (!holds)
        {
            string shown = Wording.Quote(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
            throw new InputException($"The option {option} has {shown}, and must be {rule}.");
        }
    }
}
