using MarketDiscovery.Reading.Accounts;

namespace MarketDiscovery.Documents;

/// <summary>What became of every row and unit, and the keys that found no partner in a join. From format 4.</summary>
internal sealed record BooksEntry(
    long Rows,
    double Units,
    long RowsFitted,
    double UnitsFitted,
    IReadOnlyList<SetAsideEntry> SetAside,
    IReadOnlyList<UnmatchedEntry> Unmatched
)
{
    public static BooksEntry? Of(Books? books) =>
        books is null
            ? null
            : new(
                books.Rows,
                books.Units,
                books.RowsFitted,
                books.UnitsFitted,
                [.. books.SetAside.Select(rows => new SetAsideEntry(rows.Reason, rows.Rows, rows.Units, rows.Example))],
                [
                    .. books.Unmatched.Select(keys => new UnmatchedEntry(
                        keys.Table,
                        keys.Other,
                        keys.Kind,
                        keys.Count,
                        keys.Examples
                    )),
                ]
            );

    public Books ToBooks() =>
        new(
            Rows,
            Units,
            RowsFitted,
            UnitsFitted,
            [.. SetAside.Select(rows => new SetAside(rows.Reason, rows.Rows, rows.Units, rows.Example))],
            [
                .. Unmatched.Select(keys => new UnmatchedKeys(
                    keys.Table,
                    keys.Other,
                    keys.Kind,
                    keys.Count,
                    keys.Examples
                )),
            ]
        );
}

internal sealed record SetAsideEntry(string Reason, long Rows, double Units, string? Example);

internal sealed record UnmatchedEntry(
    string Table,
    string Other,
    string Kind,
    long Count,
    IReadOnlyList<string> Examples
);
