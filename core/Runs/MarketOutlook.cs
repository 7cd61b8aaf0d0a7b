using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Output;
using MarketDiscovery.Ordering;
using MarketDiscovery.Runs;

namespace MarketDiscovery;

/// <summary>A fitted shelf as it stands at the end of its data. It is immutable, and safe to share between threads.</summary>
public sealed class MarketOutlook
{
    private readonly OutlookDocument document;
    private readonly Outlook outlook;

    internal MarketOutlook(OutlookDocument document, string name)
    {
        this.document = document;
        outlook = document.ToOutlook(name);
    }

    internal IReadOnlyList<string> Features => outlook.PriceLevels?.Features ?? [];

    /// <summary>Opens the folder of a result, or of one of its segments.</summary>
    /// <exception cref="InputException">It has no forecast, is damaged, or is of a newer format.</exception>
    public static MarketOutlook Load(string folder)
    {
        string path = Questions.FileOf(folder, segment: null, ResultFiles.Outlook);
        return File.Exists(path) ? Parse(Disk.ReadAll(path), path) : throw Lacking(folder);
    }

    /// <summary>The units that each product will sell in each coming period.</summary>
    /// <param name="plan">The coming prices, features and range. Null means the plan that the fit was given.</param>
    /// <param name="horizon">How many periods. Null means as many as the fit forecast.</param>
    /// <param name="store">One store of a pooled fit. Null means each.</param>
    /// <exception cref="InputException">The plan, the horizon or the store is at fault.</exception>
    public (IReadOnlyList<ProductForecast> Rows, IReadOnlyList<string> Warnings) Forecast(
        IEnumerable<PlannedOffer>? plan = null,
        int? horizon = null,
        string? store = null
    )
    {
        List<string> warnings = [];
        return (RowsOf(Predict(Numbered(plan, "The plan"), horizon, store, warnings)), warnings);
    }

    /// <summary>What to order now, for the most margin less holding and waste, or else to meet a service level.</summary>
    /// <param name="supply">Each product's terms.</param>
    /// <param name="plan">As for <see cref="Forecast"/>.</param>
    /// <param name="store">One store of a pooled fit. Null means each.</param>
    /// <exception cref="InputException">The terms, the plan or the store are at fault.</exception>
    public (IReadOnlyList<ProposedOrder> Rows, IReadOnlyList<string> Warnings) Order(
        IEnumerable<SupplyTerms> supply,
        IEnumerable<PlannedOffer>? plan = null,
        string? store = null
    )
    {
        List<string> warnings = [];
        return (Orders(Numbered(supply, "The supply")!, Numbered(plan, "The plan"), store, warnings), warnings);
    }

    internal static MarketOutlook Parse(byte[] bytes, string name) => new(OutlookDocument.Parse(bytes, name), name);

    internal static InputException Lacking(string result) =>
        new(
            $"{result} has no forecast. Only sales or events with dates have one, from format 4 on. Fit such data with this release."
        );

    internal ProductForecast[] ForecastRows(
        JsonInput? plan,
        int? horizon,
        string? store,
        ICollection<string> warnings
    ) => RowsOf(Predict(plan is null ? null : QuestionBodies.Plan(plan, Features), horizon, store, warnings));

    internal OutputTable ForecastTable(
        IReadOnlyList<Placed<PlannedOffer>>? plan,
        int? horizon,
        string? store,
        ICollection<string> warnings
    ) => ForecastTables.Forecast(outlook, Predict(plan, horizon, store, warnings));

    internal ProposedOrder[] OrderRows(
        JsonInput supply,
        JsonInput? plan,
        string? store,
        ICollection<string> warnings
    ) =>
        Orders(
            QuestionBodies.Supply(supply),
            plan is null ? null : QuestionBodies.Plan(plan, Features),
            store,
            warnings
        );

    internal OutputTable OrderTable(
        IReadOnlyList<Placed<SupplyTerms>> supply,
        IReadOnlyList<Placed<PlannedOffer>>? plan,
        string? store,
        ICollection<string> warnings
    ) => ForecastTables.Orders(outlook, Orders(supply, plan, store, warnings));

    private static Placed<T>[]? Numbered<T>(IEnumerable<T>? rows, string table) =>
        rows?.Select((row, index) => new Placed<T>($"{table}, row {index + 1}", row)).ToArray();

    private ProductForecast[] RowsOf(Prediction[] forecast) =>
        Array.ConvertAll(forecast, prediction => new ProductForecast(outlook, prediction));

    private Prediction[] Predict(
        IReadOnlyList<Placed<PlannedOffer>>? plan,
        int? horizon,
        string? store,
        ICollection<string> warnings
    )
    {
        OptionTable.Checked(new FitOptions { Horizon = horizon });
        return ScheduleOf(plan, warnings).Forecast(StoresOf(store), horizon ?? document.Horizon);
    }

    private ProposedOrder[] Orders(
        IReadOnlyList<Placed<SupplyTerms>> supply,
        IReadOnlyList<Placed<PlannedOffer>>? plan,
        string? store,
        ICollection<string> warnings
    )
    {
        var planner = new OrderPlanner(
            outlook,
            ScheduleOf(plan, warnings),
            SupplyCheck.Sound(supply, NewNames(), warnings)
        );
        ProposedOrder[] orders = planner.Plan(StoresOf(store), warnings);
        return orders.Length == 0 || orders.Any(order => order.Order is not null)
            ? orders
            : throw new InputException($"Nothing can be ordered. {orders[0].Note}");
    }

    private Schedule ScheduleOf(IReadOnlyList<Placed<PlannedOffer>>? plan, ICollection<string> warnings)
    {
        var check = new PlanCheck(NewNames(), outlook.PriceLevels, outlook.Grid, warnings);
        return new Schedule(
            outlook,
            plan is null
                ? document.Plan.Select(offer => offer.ToOffer())
                : check.Sound(plan, (store, product) => outlook.Stores[store].Routine.PriceFactor(product))
        );
    }

    private ShelfNames NewNames() =>
        new(
            outlook.Products,
            outlook.IsPooled ? [.. outlook.Stores.Select(store => store.Name)] : null,
            mayHaveOthers: document.IsSegment
        );

    private int[] StoresOf(string? store) =>
        store is null
            ? [.. Enumerable.Range(0, outlook.Stores.Count)]
            : [Questions.StoreNumber(store, outlook.IsPooled ? [.. outlook.Stores.Select(own => own.Name)] : [])];
}
