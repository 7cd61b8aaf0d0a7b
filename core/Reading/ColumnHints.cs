using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// Guesses roles from the names that people give columns. A guess is only ever proposed, never acted on.
/// </summary>
internal static class ColumnHints
{
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        [Roles.Offered] = "offered offer offers offerset choiceset assortment shown alternatives",
        [Roles.Chosen] = "chosen choice purchase purchased bought booked selected",
        [Roles.Arrived] = "arrived arrival",
        [Roles.Count] = "count counts weight weights n freq frequency",
        [Roles.Period] =
            "period date day week month businessdate salesdate dt booking order session task obs chid case visit",
        [Roles.Time] = "time timestamp datetime ts",
        [Roles.Product] = "product sku item article roomtype alternative alt ean upc gtin",
        [Roles.Units] = "units qty quantity sold sales unitssold qtysold",
        [Roles.Available] = "available avail av availability instock isavailable isinstock onshelf listed",
        [Roles.Stock] = "stock onhand stockonhand soh inventory closingstock stocklevel",
        [Roles.OpeningStock] = "openingstock",
        [Roles.Visits] = "visits visitors footfall traffic customers",
    };

    private static readonly string[] Stores =
    [
        "store",
        "shop",
        "branch",
        "site",
        "location",
        "outlet",
        "hotel",
        "market",
    ];
    private static readonly string[] Absences = ["soldout", "outofstock", "oos", "stockout", "unavailable"];

    /// <summary>What to say of a table that fits no layout.</summary>
    public static string Mend(Table table, FitOptions options)
    {
        if (Proposal(table, options) is { } flags)
        {
            return $"By their names, try: {flags}. Each flag is --column ROLE=NAME.";
        }

        var roles = new Roles(table, options);
        string cause = roles switch
        {
            _ when roles.ByProduct(Roles.Chosen).Count > 1 =>
                "The choice is spread over a column for each product: make one column 'chosen' with the product's "
                    + "name. ",
            _ when roles.Find(Roles.Units) is not null => "Sales alone cannot tell a stock-out from a quiet day: "
                + "add a column 'stock' or 'available', and rows with 0 units. ",
            _ => "",
        };
        return $"{cause}Name a column with --column ROLE=NAME.";
    }

    /// <summary>The flags with which the table would fit a layout, if its names suggest any.</summary>
    public static string? Proposal(Table table, FitOptions options)
    {
        foreach (
            Layout layout in new[] { Layout.Sales, Layout.Events, Layout.Long, Layout.Periods, Layout.Wide }.Where(
                layout => layout == (options.Layout ?? layout)
            )
        )
        {
            var given = new Roles(table, options);
            Dictionary<string, string> guesses = Roles
                .Of(layout)
                .All.Where(role => given.Find(role) is null)
                .Select(role =>
                    (
                        Role: role,
                        Name: layout == Layout.Wide && role == Roles.Available
                            ? Stem(given)
                            : table.ColumnNames.FirstOrDefault(name => LooksLike(name, role))
                    )
                )
                .Where(guess => guess.Name is not null && guess.Name != guess.Role)
                .ToDictionary(guess => guess.Role, guess => guess.Name!);
            var all = guesses
                .Concat(options.Columns?.Where(named => !guesses.ContainsKey(named.Key)) ?? [])
                .ToDictionary();
            if (new Roles(table, options with { Columns = all }).Fits(layout))
            {
                return string.Join(' ', guesses.Select(guess => $"--column {guess.Key}={ForShell(guess.Value)}"));
            }
        }

        return null;
    }

    /// <summary>Why ignoring a column could misread the table, if its name suggests that.</summary>
    public static string? Warning(string name, Layout layout, IReadOnlyCollection<string> filled)
    {
        LayoutRoles roles = Roles.Of(layout);
        bool saysAvailable = filled.Any(role =>
            role is Roles.Available or Roles.Stock or Roles.OpeningStock or Roles.Offered
        );
        string ignored = $"The column {Wording.Quote(name)} is ignored";
        if (!saysAvailable && new[] { Roles.Available, Roles.Stock, Roles.Offered }.Any(role => LooksLike(name, role)))
        {
            return $"{ignored}, and every row counts as on offer. If it says what was available, pass --column "
                + $"available={ForShell(name)}.";
        }

        if (!saysAvailable && Absences.Contains(Bare(name)))
        {
            return $"{ignored}, and every row counts as on offer. If it marks stock-outs, add a column 'available' "
                + "with its opposite.";
        }

        return new[] { Roles.Count, Roles.Arrived, Roles.Visits }.FirstOrDefault(role =>
            LooksLike(name, role) && !filled.Contains(role)
        ) switch
        {
            { } role when roles.All.Contains(role) =>
                $"{ignored}. If it plays the role {Wording.Quote(role)}, pass --column {role}={ForShell(name)}.",
            { } role when Bare(name) == role => $"{ignored}: the {Roles.Name(layout)} layout does not read it.",
            _ => null,
        };
    }

    public static bool LooksLikeStore(string name) => Stores.Contains(Bare(name));

    private static bool LooksLike(string name, string role) =>
        Synonyms.TryGetValue(role, out string? words) && words.Split(' ').Contains(Bare(name));

    private static string? Stem(Roles roles) =>
        Synonyms[Roles.Available].Split(' ').FirstOrDefault(stem => roles.ByProduct(stem).Count > 1);

    /// <summary>In lower case, without spacing, and without an ending such as "id".</summary>
    private static string Bare(string name)
    {
        string bare = Names.Loose(name).ToLowerInvariant();
        string? ending = Array.Find(["id", "name", "code", "number", "nbr", "no"], end =>
            bare.Length > end.Length + 2 && bare.EndsWith(end, StringComparison.Ordinal)
        );
        return bare[..^(ending?.Length ?? 0)];
    }

    private static string ForShell(string name) =>
        name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.') ? name : Wording.Quote(name);
}
