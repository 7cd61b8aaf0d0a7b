using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting.Terms;

/// <summary>The periods of one name in the calendar, or those just around them, for which people shop ahead.</summary>
internal sealed class HolidayDriver : Driver
{
    private const int AllStores = -1;

    private readonly Dictionary<(int Store, int Period), int> keyOf = [];

    /// <param name="holidays">The dates of one name.</param>
    /// <param name="offsets">For each key, how many periods after a date it lies.</param>
    /// <param name="grid">The periods.</param>
    /// <param name="stores">The stores' names.</param>
    private HolidayDriver(Holiday[] holidays, int[] offsets, PeriodGrid grid, Catalogue stores)
        : base("calendar", Array.ConvertAll(offsets, offset => KeyName(holidays[0].Name, offset, grid)))
    {
        HashSet<(int Store, int Period)> own = [.. PlacesOf(holidays, grid, stores)];
        foreach ((int key, int offset) in offsets.Index())
        {
            foreach (
                (int store, int period) in own.Where(at => offset == 0 || !own.Contains((at.Store, at.Period + offset)))
            )
            {
                keyOf.TryAdd((store, period + offset), key);
            }
        }
    }

    public static HolidayDriver On(Holiday[] holidays, PeriodGrid grid, Catalogue stores) =>
        new(holidays, [0], grid, stores);

    public static HolidayDriver Around(Holiday[] holidays, PeriodGrid grid, Catalogue stores) =>
        new(holidays, grid.IsDaily ? [-1, 1, -2] : [-1, 1], grid, stores);

    public override int KeyOn(Occasion occasion) =>
        keyOf.TryGetValue((occasion.Store, occasion.Period), out int key)
            ? key
            : keyOf.GetValueOrDefault((AllStores, occasion.Period), None);

    private static IEnumerable<(int Store, int Period)> PlacesOf(
        Holiday[] holidays,
        PeriodGrid grid,
        Catalogue stores
    ) =>
        from holiday in holidays
        let store = holiday.Store is null ? AllStores : stores.Find(holiday.Store)
        where store is not null
        select (store.Value, grid.PeriodOf(holiday.Date));

    private static string KeyName(string name, int offset, PeriodGrid grid) =>
        offset == 0
            ? name
            : $"{name}, {Wording.Count(Math.Abs(offset), grid.Unit)} {(offset < 0 ? "before" : "after")}";
}
