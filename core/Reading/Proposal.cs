using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Options under which a table's first rows were read, and added up.</summary>
/// <param name="Options">All of them, with those that the user gave.</param>
internal sealed record Proposal(FitOptions Options)
{
    private const int RowsTried = 100_000;
    private const int MostTries = 60;

    /// <summary>The flags that say which column is which, in place of any that were given.</summary>
    public string Flags
    {
        get
        {
            IEnumerable<string> columns = Roles
                .All.Where(role => Options.Columns?.ContainsKey(role) == true)
                .OrderBy(role => role != Roles.Time)
                .Select(role => ColumnHints.Flag(role, Options.Columns![role]));
            IEnumerable<string> kinds = (Options.SaleKinds ?? []).Select(kind =>
                $"--sale-kind {ColumnHints.ForShell(kind)}"
            );
            string[] store = Options.Store is null ? [] : [$"--store {ColumnHints.ForShell(Options.Store)}"];
            string[] inferred = Options.Availability == Availability.Inferred ? ["--availability inferred"] : [];
            return string.Join(' ', [.. columns, .. kinds, .. store, .. inferred]);
        }
    }

    public string Advice
    {
        get
        {
            string flags =
                Flags.Length > 0 ? $"with these flags for its columns: {Flags}" : "without any --column flag";
            string stock =
                Options.Availability == Availability.Inferred
                    ? " It has no stock that can be used. If that is in another table, give --stock FILE in place of --availability."
                    : "";
            return $"The table reads and adds up {flags}.{stock}";
        }
    }

    /// <summary>The best of the guesses that pass every check, or null. A record of stock beats none, and then one that agrees more.</summary>
    public static Proposal? For(Input input, FitOptions options)
    {
        List<(FitOptions Guess, double Agreement)> sound = [];
        foreach (
            FitOptions guess in GuessesFor(input, options)
                .DistinctBy(guess => new Proposal(guess).Flags)
                .Take(MostTries)
        )
        {
            bool isBeaten = guess.Availability == Availability.Inferred && sound.Count > 0;
            if (!isBeaten && Tried(input with { MostRows = RowsTried }, guess) is { Doubts: 0 } soundness)
            {
                sound.Add((guess, soundness.Agreement));
            }
        }

        return sound
            .OrderByDescending(found =>
                (found.Guess.Availability == Availability.Recorded, Math.Round(found.Agreement, 1))
            )
            .Select(found => new Proposal(found.Guess))
            .FirstOrDefault();
    }

    private static FitOptions[] GuessesFor(Input input, FitOptions options)
    {
        try
        {
            using Table table = Roles.OpenTable(
                Export.Of(input, options with { Window = null, Growing = false }).Sales,
                options
            );
            return [.. new Guesses(table, options).All()];
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>
    /// Null if the table is refused. The time zone, the order of day and month and the decimal mark are the user's to
    /// give, and have no bearing on the roles, so any answer that reads the table will do here.
    /// </summary>
    private static Soundness? Tried(Input input, FitOptions guess)
    {
        FitOptions quick = guess with
        {
            TimeZone = guess.TimeZone ?? "UTC",
            Window = null,
            Growing = false,
            Attributes = guess.By is null ? null : guess.Attributes,
        };
        try
        {
            Dataset[] read =
            [
                .. Ingestion
                    .AsTold(input, quick)
                    .SelectMany(batch => batch.Datasets)
                    .Where(dataset => dataset.Notes.Error is null),
            ];
            return read.Length == 0
                ? null
                : new Soundness(
                    read.Sum(dataset => dataset.Soundness.Doubts),
                    read.Average(dataset => dataset.Soundness.Agreement)
                );
        }
        catch (InputException fault)
            when (guess.DateOrder is null && fault.Message.Contains("--date-order", StringComparison.Ordinal))
        {
            return Tried(input, guess with { DateOrder = DateOrder.Dmy });
        }
        catch (InputException fault)
            when (guess.DecimalMark is null && fault.Message.Contains("--decimal-mark", StringComparison.Ordinal))
        {
            return Tried(input, guess with { DecimalMark = "," });
        }
        catch (InputException)
        {
            return null;
        }
    }
}
