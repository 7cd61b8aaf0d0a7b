using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Reads the further tables of a run once, and gives each segment its part of them.</summary>
internal sealed class Briefings
{
    private readonly FitOptions options;
    private readonly List<string> warnings = [];
    private readonly List<Placed<PlannedOffer>> plan;
    private readonly List<Holiday> calendar;

    public Briefings(Input input, FitOptions options)
    {
        this.options = options;
        plan = options.Plan is { } planned
            ? PlanTables.Plan(input.Beside(planned), options, options.Features ?? [], warnings)
            : [];
        calendar = options.Calendar is { } holidays ? PlanTables.Calendar(input.Beside(holidays), options) : [];
    }

    /// <summary>The flags that were given and need a forecast.</summary>
    private IEnumerable<string> Flags =>
        new (string Flag, object? Value)[]
        {
            ("--horizon", options.Horizon),
            ("--plan", options.Plan),
            ("--calendar", options.Calendar),
            ("--backtest", options.Backtest is 0 ? null : options.Backtest),
        }
            .Where(option => option.Value is not null)
            .Select(option => option.Flag);

    /// <param name="segment">One that has been read. It gets the warnings.</param>
    /// <param name="allProducts">Those of the whole table.</param>
    public Briefing For(Segment segment, ProductNames allProducts)
    {
        if (segment.Panel is not { Calendar.IsDated: true } panel)
        {
            return Flags.FirstOrDefault() is { } flag
                ? throw new InputException(
                    $"{segment.Place} has no dated sales or events, so there is no forecast. Give dates, or leave out {flag}."
                )
                : new Briefing();
        }

        segment.Warnings.AddRange(warnings);
        var own = new Catalogue(panel.Products);
        var all = new Catalogue([.. allProducts.Vocabulary.Values]);
        bool IsOfOtherSegment(string product) =>
            segment.Name is not null && own.Find(product) is null && all.Find(product) is not null;
        PlannedOffer[] Sound(IEnumerable<Placed<PlannedOffer>> rows, bool mayHaveOthers) =>
            new PlanCheck(
                NamesOf(panel, mayHaveOthers),
                panel.PriceLevels,
                PeriodGrid.Of(panel),
                segment.Warnings
            ).Sound([.. rows], panel.PriceFactor);
        return new Briefing
        {
            Plan =
            [
                .. Sound(segment.Planned, mayHaveOthers: true),
                .. Sound(
                    plan.Where(row => !IsOfOtherSegment(row.Row.Product) && IsHere(row.Row.Store, segment)),
                    mayHaveOthers: segment.Name is not null
                ),
            ],
            Holidays = HolidaysOf(segment, panel),
        };
    }

    private static ShelfNames NamesOf(Panel panel, bool mayHaveOthers) =>
        new(panel.Products, panel.IsPooled ? panel.Stores : null, mayHaveOthers);

    /// <summary>Where each store is a segment, a row that names another store is not about this one.</summary>
    private bool IsHere(string? store, Segment segment) =>
        store is null
        || options.Store is not null
        || segment.Name is null
        || Headers.Key(options.By!) != Headers.Key("store")
        || new Catalogue([segment.Name]).Find(store) is not null;

    private Holiday[] HolidaysOf(Segment segment, Panel panel)
    {
        ShelfNames names = NamesOf(panel, mayHaveOthers: true);
        Holiday[] own =
        [
            .. from holiday in calendar
            where IsHere(holiday.Store, segment)
            let found = names.Find(options.Calendar!, panel.Products[0], holiday.Store)
            where found is not null
            select holiday with
            {
                Store = names.NameOf(found.Value.Store),
            },
        ];
        names.WarnOfUnknown("calendar", segment.Warnings);
        bool IsPast(Holiday holiday) =>
            holiday.Date.DayNumber >= panel.Calendar.FirstDay
            && holiday.Date.DayNumber < panel.Calendar.LastDay + panel.Calendar.Step;
        bool IsNear(Holiday holiday) =>
            PeriodGrid.Of(panel) is var grid
            && grid.PeriodOf(holiday.Date) is > 0 and var period
            && period <= (options.Horizon ?? grid.UsualHorizon);
        string[] unseen =
        [
            .. own.GroupBy(holiday => holiday.Name)
                .Where(dates => !dates.Any(IsPast) && dates.Any(IsNear))
                .Select(dates => dates.Key),
        ];
        if (unseen.Length > 0)
        {
            segment.Warnings.Add(
                $"The data has never seen {Wording.List(unseen)}, so the forecast takes those days as ordinary. Give their past dates too, under the same names."
            );
        }

        return [.. own.Distinct().OrderBy(holiday => holiday.Date)];
    }
}
