using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;
using MarketDiscovery.Reading.Columns;
using MarketDiscovery.Reading.Rows;
using MarketDiscovery.Reading.Shapes;

namespace MarketDiscovery.Reading.Sales;

/// <summary>The rows of a table of sales that lie after the last period with any units. Theirs are blank, and they are a plan.</summary>
/// <param name="sales">The table, as it is being read.</param>
/// <param name="export">Opens it a second time. Most tables have no blank units, and are spared that.</param>
internal sealed class PlannedRows(SalesRows sales, Export export)
{
    private readonly Dictionary<int, DateOnly?> dateOfCode = [];
    private readonly Dictionary<(int Segment, int Store, DateOnly Date, int Product), Placed<PlannedOffer>> rows = [];

    private Dictionary<string, DateOnly> ComingPeriods => field ??= FindComing();

    /// <summary>The current row's date, if it is one of the plan.</summary>
    public DateOnly? DateOfRow()
    {
        if (!sales.Rows.Units.IsMissing)
        {
            return null;
        }

        Column period = sales.Rows.PeriodColumn;
        if (!dateOfCode.TryGetValue(period.Code, out DateOnly? date))
        {
            date = ComingPeriods.TryGetValue(period.Text, out DateOnly found) ? found : null;
            dateOfCode[period.Code] = date;
        }

        return date;
    }

    /// <summary>Of several rows for one day, as its hours or a later file give, the last stands.</summary>
    /// <param name="segment">The row's.</param>
    /// <param name="place">Where it stands.</param>
    /// <param name="values">Its price and its features, with NaN for none.</param>
    /// <param name="listed">Null if it does not say.</param>
    public void Add(Segment segment, string place, ReadOnlySpan<double> values, bool? listed)
    {
        (int product, int store, _) = sales.Rows.Current;
        Dictionary<string, double> features = [];
        foreach ((int feature, string name) in (sales.Options.Features ?? []).Index())
        {
            features[name] = values[1 + feature];
        }

        var offer = new PlannedOffer(DateOfRow()!.Value, sales.Products.Name(product))
        {
            Store = sales.Rows.Stores?.Text(store),
            Price = sales.Options.Prices && !double.IsNaN(values[0]) ? values[0] : null,
            Features = features,
            Listed = listed,
        };
        rows[(segment.Number, store, offer.Period, product)] = new(place, offer);
    }

    public ILookup<int, Placed<PlannedOffer>> BySegment() => rows.ToLookup(row => row.Key.Segment, row => row.Value);

    private Dictionary<string, DateOnly> FindComing()
    {
        using Table table = Roles.OpenTable(export.Sales, export.Options);
        var roles = new Roles(table, export.Options);
        Column period = table.Select(roles.RequireAll(Roles.Period), table.NewVocabulary(Folding.Keys), CellKind.Value);
        var units = roles.SelectUnits();
        Dictionary<int, bool> hasUnits = [];
        while (table.Read())
        {
            hasUnits[period.Code] = !units.IsMissing || hasUnits.GetValueOrDefault(period.Code);
        }

        Dictionary<int, DateOnly> dates = (
            new ShopClock(table.Name, period, export.Options).ReadPeriods(hasUnits.Keys) ?? []
        )
            .Where(time => time.Value is not null)
            .ToDictionary(time => time.Key, time => DateOnly.FromDateTime(time.Value!.Value.Clock));
        DateOnly last = dates
            .Where(date => hasUnits[date.Key])
            .Select(date => date.Value)
            .DefaultIfEmpty(DateOnly.MaxValue)
            .Max();
        return dates
            .Where(date => date.Value > last)
            .ToDictionary(date => period.Vocabulary.Text(date.Key), date => date.Value);
    }
}
