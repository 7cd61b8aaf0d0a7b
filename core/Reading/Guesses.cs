using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The ways in which a table might be read, by its columns' names and its first rows. None is checked yet.</summary>
internal sealed class Guesses
{
    private const int MostForRole = 3;
    private const int MostColumns = 500;
    private readonly Table table;
    private readonly FitOptions options;
    private readonly Roles given;
    private readonly Dictionary<string, List<string>> texts;

    /// <param name="table">It is used up.</param>
    /// <param name="options">What the user has said, which stands wherever it is not in doubt.</param>
    public Guesses(Table table, FitOptions options)
    {
        this.table = table;
        this.options = options;
        given = new Roles(table, options);
        texts = TableSample
            .Of(table, Enumerable.Range(0, Math.Min(MostColumns, table.ColumnNames.Count)))
            .DistinctBy(column => table.ColumnNames[column.Key])
            .ToDictionary(column => table.ColumnNames[column.Key], column => column.Value);
    }

    /// <summary>The likeliest first.</summary>
    public IEnumerable<FitOptions> All()
    {
        Layout[] layouts = [Layout.Events, Layout.Sales, Layout.Long, Layout.Periods, Layout.Wide];
        return layouts
            .Where(layout => layout == (options.Layout ?? layout))
            .SelectMany(layout =>
                (layout is Layout.Events or Layout.Sales ? OfShelves(layout) : OfChoices(layout)).Where(guess =>
                    IsPossible(guess, layout)
                )
            );
    }

    private static FitOptions With(FitOptions guess, string role, string? name)
    {
        Dictionary<string, string> columns = guess.Columns?.ToDictionary() ?? [];
        columns.Remove(role);
        if (name is not null && Headers.Key(name) != Headers.Key(role))
        {
            columns[role] = name;
        }

        return guess with
        {
            Columns = columns,
        };
    }

    private static IEnumerable<FitOptions> Each(
        IEnumerable<FitOptions> guesses,
        string role,
        IEnumerable<string?> names
    ) => guesses.SelectMany(guess => names.Select(name => With(guess, role, name)));

    private static DateTime? TimeOf(string text) =>
        Enum.GetValues<DateOrder>()
            .Select(order => DateText.Parse(text, order)?.Clock)
            .FirstOrDefault(time => time is not null);

    /// <summary>No column has two roles.</summary>
    private bool IsPossible(FitOptions guess, Layout layout)
    {
        string[] named = [.. guess.Columns?.Values.SelectMany(name => name.Split(',')).Select(Headers.Key) ?? []];
        return named.Distinct().Count() == named.Length && new Roles(table, guess).Fits(layout);
    }

    private IEnumerable<string> Like(string role) =>
        table
            .ColumnNames.Take(MostColumns)
            .Where(name => ColumnHints.LooksLike(name, role))
            .OrderBy(name => ColumnHints.Rank(name, role))
            .Take(MostForRole);

    private IEnumerable<string> GivenOrLike(string role) =>
        given.Find(role) is null ? Like(role) : [given.NameOf(role)];

    private IEnumerable<FitOptions> OfChoices(Layout layout)
    {
        FitOptions guess = options;
        foreach (string role in Roles.Of(layout).All.Where(role => given.Find(role) is null))
        {
            string? name =
                layout == Layout.Wide && role == Roles.Available
                    ? ColumnHints.Stem(given)
                    : Like(role).FirstOrDefault();
            guess = name is null ? guess : With(guess, role, name);
        }

        return [guess];
    }

    private IEnumerable<FitOptions> OfShelves(Layout layout)
    {
        (string role, string other) = layout == Layout.Events ? (Roles.Time, Roles.Period) : (Roles.Period, Roles.Time);
        string? store =
            options.Store is null && options.By is null ? Like(ColumnHints.Store).FirstOrDefault(Varies) : null;
        FitOptions start = With(options, other, null) with { Store = options.Store ?? store };
        IEnumerable<FitOptions> guesses = Each(
            [start],
            role,
            layout == Layout.Events ? Times() : GivenOrLike(Roles.Period).Take(2)
        );
        guesses = Each(guesses, Roles.Product, Products());
        guesses = Each(
            guesses,
            Roles.Units,
            GivenOrLike(Roles.Units).Where(name => name == given.NameOf(Roles.Units) || !IsMoney(name))
        );
        guesses =
            layout == Layout.Sales
                ? Each(guesses, Roles.Visits, GivenOrLike(Roles.Visits).Take(1).DefaultIfEmpty())
                : guesses;
        return guesses.SelectMany(WithKinds).SelectMany(WithStock);
    }

    private bool Varies(string name) => texts.GetValueOrDefault(name)?.Distinct().Count() > 1;

    /// <summary>"Sales" is units only if it is whole numbers.</summary>
    private bool IsMoney(string name) =>
        ColumnHints.Rank(name, Roles.Units) == ColumnHints.Rank("sales", Roles.Units)
        && texts
            .GetValueOrDefault(name, [])
            .Exists(text => Values.Units(text, table.Numbers) is not (var units, null) || !double.IsInteger(units));

    /// <summary>A column of dates and times, or one of dates joined to one of times.</summary>
    private IEnumerable<string> Times()
    {
        string[] named =
        [
            .. new[] { Roles.Time, Roles.Period }.SelectMany(role => GivenOrLike(role).Concat(Like(role))).Distinct(),
        ];
        IEnumerable<DateTime?> Read(string name, string before = "") =>
            texts.GetValueOrDefault(name, []).Take(100).Select(text => TimeOf(before + text));
        static bool AreTimed(IEnumerable<DateTime?> times) =>
            times.Select(time => time?.Minute).OfType<int>().Distinct().Count() > 2;

        IEnumerable<string> joined =
            from date in named
            where Read(date).Any(time => time is not null)
            from time in named
            where AreTimed(Read(time, before: "2000-01-01 "))
            select $"{date},{time}";
        return named.Where(name => name.Contains(',') || AreTimed(Read(name))).Concat(joined).Distinct().Take(2);
    }

    private IEnumerable<string> Products()
    {
        string[] alone = [.. GivenOrLike(Roles.Product)];
        return
        [
            .. alone.Take(2),
            .. Like(ColumnHints.Variation)
                .Take(1)
                .SelectMany(variation => alone.Take(1).Select(name => $"{name},{variation}")),
        ];
    }

    /// <summary>A column with a word for a sale among other words makes the table a ledger.</summary>
    private IEnumerable<FitOptions> WithKinds(FitOptions guess)
    {
        string[] SalesIn(string name) =>
            [
                .. texts
                    .GetValueOrDefault(name, [])
                    .Distinct()
                    .Where(text => ColumnHints.LooksLike(text, ColumnHints.SaleKind)),
            ];
        string? kind = guess.SaleKinds is null
            ? Like(Roles.Kind).FirstOrDefault(name => Varies(name) && SalesIn(name).Length > 0)
            : null;
        return [kind is null ? guess : With(guess, Roles.Kind, kind) with { SaleKinds = SalesIn(kind) }];
    }

    private IEnumerable<FitOptions> WithStock(FitOptions guess)
    {
        FitOptions without = Roles.OfStock.Aggregate(guess, (rest, role) => With(rest, role, null));
        IEnumerable<FitOptions> named = Roles.OfStock.SelectMany(role => Each([without], role, GivenOrLike(role)));
        FitOptions inferred = without with { Availability = Availability.Inferred };
        return guess.Stock is not null || guess.Availability == Availability.Inferred
            ? [guess]
            : [.. named, without, inferred];
    }
}
