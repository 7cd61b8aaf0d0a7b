using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Ordering;

/// <summary>
/// Finds the stores whose data begins just as another's has stopped. That is one store under a new name as a rule, and it
/// must not get two orders. The new name has the newer stock, so it gets the order, with the old name's levels and order book.
/// </summary>
internal sealed class RenamedStores
{
    private readonly Outlook outlook;
    private readonly Dictionary<int, int> oldOfNew = [];

    public RenamedStores(Outlook outlook)
    {
        const int LongestGap = 2;
        this.outlook = outlook;
        (int First, int Last) SpanOf(int store) => outlook.Stores[store].Routine.Span;
        int[] stores = [.. Enumerable.Range(0, outlook.Stores.Count)];
        List<int> stopped = [.. stores.Where(IsLate)];
        foreach (int store in stores.Where(store => SpanOf(store).First > -StockTrail.PeriodsOfStock))
        {
            int[] before = [.. stopped.Where(old => SpanOf(store).First - SpanOf(old).Last is > 0 and <= LongestGap)];
            if (before.Length > 0)
            {
                oldOfNew[store] = before.MinBy(old =>
                    Wording.EditDistance(Names.Loose(outlook.Stores[old].Name), Names.Loose(outlook.Stores[store].Name))
                );
                stopped.Remove(oldOfNew[store]);
            }
        }
    }

    /// <summary>The outlook in which each new name goes on as the old one did.</summary>
    public Outlook Continued() =>
        outlook with
        {
            Stores =
            [
                .. outlook.Stores.Select(
                    (store, number) =>
                        Before(number) is { } old
                            ? store with
                            {
                                Levels = old.Levels,
                                Mix = old.Mix,
                                Doubts = old.Doubts,
                            }
                            : store
                ),
            ],
        };

    public IEnumerable<Remark> Remarks() =>
        from pair in oldOfNew
        let names = (New: outlook.Stores[pair.Key].Name, Old: outlook.Stores[pair.Value].Name)
        let text = $"The store {Wording.Quote(names.New)} begins just as {Wording.Quote(names.Old)} stops, so they count as one, and the new name gets the order. Spell its name alike on all days."
        from remark in new[]
        {
            new Remark(names.New, Product: null, text),
            new Remark(names.Old, Product: null, text) { Blanks = true },
        }
        select remark;

    /// <summary>The same store under its old name; null unless it has had one.</summary>
    public StoreOutlook? Before(int store) => oldOfNew.TryGetValue(store, out int old) ? outlook.Stores[old] : null;

    private bool IsLate(int store) =>
        outlook.Stores[store].Routine is var routine
        && Enumerable
            .Range(routine.Span.Last + 1, -routine.Span.Last)
            .Any(period => routine.UnlistedOn(outlook.Grid.DateOf(period)) is not null);
}
