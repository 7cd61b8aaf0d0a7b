using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Which column plays which role, and so which layout a table has.</summary>
internal sealed class Roles(Table table, FitOptions options)
{
    public const string Offered = "offered";
    public const string Chosen = "chosen";
    public const string Arrived = "arrived";
    public const string Count = "count";
    public const string Period = "period";
    public const string Product = "product";
    public const string Available = "available";
    public const string Units = "units";
    public const string Visits = "visits";
    public const string Revenue = "revenue";

    private static readonly (Layout Layout, string[] Needs, string[] MayHave)[] Layouts =
    [
        (Layout.Periods, [Offered, Chosen], [Arrived, Count]),
        (Layout.Long, [Period, Product, Chosen], [Available]),
        (Layout.Wide, [Chosen], [Available, Arrived, Count]),
        (Layout.Sales, [Period, Product, Units, Available], [Visits]),
    ];

    public static IReadOnlyList<string> All { get; } =
    [Offered, Chosen, Arrived, Count, Period, Product, Available, Units, Visits, Revenue];

    private string Found => $"The columns found are {Wording.List(table.ColumnNames, most: 40)}.";

    /// <summary>Opens a table, whose header is told from a title by the names that these options make known.</summary>
    public static Table OpenTable(Input input, FitOptions options)
    {
        HashSet<string> known = [.. All.Concat(options.Columns?.Values ?? []).Append(options.By ?? Chosen).Select(Key)];
        return TableOpener.Open(input, options, name =>
            known.Contains(Key(name)) || Key(name).StartsWith(Key(Available) + "_", StringComparison.Ordinal)
        );
    }

    public int? Find(string role) => Named(NameOf(role));

    public int Require(string role) =>
        Find(role)
        ?? throw new InputException(
            $"{table.Name} has no column {Wording.Quote(NameOf(role))}. "
                + $"{Found} Name the right one with --column {role}=NAME."
        );

    public int RequireSegments(string by) =>
        Named(by)
        ?? throw new InputException(
            $"{table.Name} has no column {Wording.Quote(by)} to fit by. "
                + $"{Found} {Wording.Suggest(by, table.ColumnNames)}"
        );

    /// <summary>
    /// The wide layout's flag columns. There the role "available" names what stands before the product.
    /// </summary>
    public IReadOnlyList<(int Index, string Product)> ProductFlags()
    {
        string prefix = Key(NameOf(Available)).TrimEnd('_') + "_";
        return
        [
            .. table
                .ColumnNames.Select((name, index) => (Index: index, Name: Names.Canonical(name)))
                .Where(column =>
                    column.Name.Length > prefix.Length && Key(column.Name).StartsWith(prefix, StringComparison.Ordinal)
                )
                .Select(column => (column.Index, column.Name[prefix.Length..].Trim())),
        ];
    }

    public Layout Recognise()
    {
        var candidates = Layouts.Where(layout => options.Layout is null || layout.Layout == options.Layout).ToList();
        var fitting = candidates.Where(layout => Lacks(layout.Layout, layout.Needs).Count == 0).ToList();
        if (fitting.Count > 1)
        {
            string choices = string.Join(" or ", fitting.Select(layout => $"--layout {Name(layout.Layout)}"));
            throw new InputException($"{table.Name} fits more than one layout. {Found} Settle it with {choices}.");
        }

        if (fitting.Count == 0)
        {
            IEnumerable<string> lacks = candidates.Select(layout =>
                $"{Name(layout.Layout)} lacks {Wording.List(Lacks(layout.Layout, layout.Needs))}"
            );
            throw new InputException(
                $"{table.Name} fits no layout: {string.Join("; ", lacks)}. "
                    + $"{Found} Name a column with --column ROLE=NAME."
            );
        }

        CheckNamedRoles(fitting[0].Layout, [.. fitting[0].Needs, .. fitting[0].MayHave]);
        return fitting[0].Layout;
    }

    /// <summary>
    /// Columns with a role's name that this layout does not read. Ignoring one in silence could misread the data.
    /// </summary>
    public IEnumerable<string> Unread(Layout layout)
    {
        string[] read =
        [
            .. Layouts.Where(entry => entry.Layout == layout).SelectMany(entry => entry.Needs.Concat(entry.MayHave)),
        ];
        return new[] { Arrived, Count, Visits }
            .Except(read)
            .Where(role => Find(role) is { } index && read.All(other => Find(other) != index));
    }

    public static string Name(Layout layout) => layout.ToString().ToLowerInvariant();

    private static string Key(string name) =>
        Names.Canonical(name).ToUpperInvariant().Replace(' ', '_').Replace('-', '_');

    private string NameOf(string role) => options.Columns?.GetValueOrDefault(role) ?? role;

    private int? Named(string name)
    {
        int[] matches =
        [
            .. Enumerable.Range(0, table.ColumnNames.Count).Where(i => Key(table.ColumnNames[i]) == Key(name)),
        ];
        return matches switch
        {
            [] => null,
            [int only] => only,
            _ => throw new InputException(
                $"{table.Name} has {matches.Length} columns named {Wording.Quote(name)}. Rename or remove all but one."
            ),
        };
    }

    private List<string> Lacks(Layout layout, string[] needs)
    {
        List<string> lacking = [.. needs.Where(role => Find(role) is null).Select(NameOf)];
        return layout == Layout.Wide && ProductFlags().Count == 0
            ? [.. lacking, $"{NameOf(Available)}_<product>"]
            : lacking;
    }

    private void CheckNamedRoles(Layout layout, string[] roles)
    {
        foreach (string role in options.Columns?.Keys ?? [])
        {
            if (!roles.Contains(role))
            {
                throw new InputException(
                    $"{table.Name} has the {Name(layout)} layout, which has no role {Wording.Quote(role)}. "
                        + "Remove that --column option, or choose another --layout."
                );
            }

            if (layout != Layout.Wide || role != Available)
            {
                Require(role);
            }
        }
    }
}
