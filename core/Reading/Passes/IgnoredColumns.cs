using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Columns;

namespace MarketDiscovery.Reading.Passes;

/// <summary>The columns that a layout does not read, and what ignoring them may cost.</summary>
internal sealed class IgnoredColumns
{
    private readonly List<string> byName = [];
    private readonly Column? store;

    /// <summary>It selects a column of stores to watch, so it comes before the first row is read.</summary>
    public IgnoredColumns(Table table, Roles roles, Layout layout, FitOptions options)
    {
        (int Index, string Role)[] used = [.. roles.Used(layout)];
        string[] filled = [.. used.Select(column => column.Role)];
        int[] ignored = [.. Enumerable.Range(0, table.ColumnNames.Count).Except(used.Select(column => column.Index))];
        byName.AddRange(
            ignored
                .Select(index => table.ColumnNames[index])
                .Select(name => ColumnHints.Warning(name, layout, filled))
                .OfType<string>()
        );
        int stores = ignored.FirstOrDefault(
            index =>
                ColumnHints.LooksLike(table.ColumnNames[index], ColumnHints.Store)
                && table.ShapeOf(index) == ColumnShape.Plain,
            -1
        );
        if (stores >= 0 && options.By is null && options.Store is null)
        {
            store = table.Select(stores, table.NewVocabulary(Folding.Keys), whereAbsent: "");
        }
    }

    /// <summary>Null unless the rows so far are of several stores.</summary>
    public string? OfStores =>
        store?.Vocabulary.Values.Skip(1).Any() == true
            ? $"The column {Wording.Quote(store.Name)} has several values, and their rows are fitted as one shop. "
                + $"To tell the stores apart in one model, pass --store {Wording.Quote(store.Name)}. "
                + $"To give each a model of its own, pass --by {Wording.Quote(store.Name)}."
            : null;

    public IEnumerable<string> Warnings => byName;
}
