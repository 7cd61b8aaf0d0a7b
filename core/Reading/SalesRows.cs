using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The sales layout: a row is a product in an hour, a day or a week. Each unit sold is one customer.</summary>
internal sealed class SalesRows(Table table, Roles roles, ProductNames products, Segments segments, FitOptions options)
{
    private readonly ProductRows rows = new(table, roles, products, segments, options);
    private readonly ValueColumn unitsColumn = new(table, roles.Require(Roles.Units), Values.Units);
    private readonly StockColumns stock = new(
        table,
        roles.Find(Roles.Available),
        roles.Find(Roles.Stock),
        roles.Find(Roles.OpeningStock),
        roles.Find(Roles.Listed)
    );
    private readonly ValueColumn? visitsColumn = roles.Find(Roles.Visits) is { } visits
        ? new ValueColumn(table, visits, Values.Count)
        : null;

    public void Read()
    {
        rows.Read(unitsColumn, stock, visitsColumn);
        var clock = new ShopClock(table.Name, rows.PeriodColumn, options);
        Dictionary<int, WrittenTime?>? times = ReadTimes(clock);
        bool shifted = clock.LacksZone && times!.Values.Any(time => time?.Clock.TimeOfDay > TimeSpan.Zero);
        foreach (Segment segment in segments.All)
        {
            segment.Warnings.AddRange(new[] { stock.Warning, shifted ? clock.ZoneMend : null }.OfType<string>());
            PeriodRows[] periods = [.. rows.Periods(segment).Where(period => IsSound(period, times))];
            if (segment.Error is null && periods.Length > 0)
            {
                segments.Within(segment, () => segment.Panel = Build(segment, periods, times));
            }
        }
    }

    /// <summary>Whether a product has rows at two times of one day.</summary>
    private bool DividesDays(PeriodRows[] periods, Dictionary<int, WrittenTime?> times)
    {
        Dictionary<(int Store, int Day, int Product), DateTime> first = [];
        foreach (PeriodRows period in periods)
        {
            DateTime clock = times[period.Code]!.Value.Clock;
            foreach (ProductRow row in rows.Gathered(period).Rows)
            {
                (int Store, int Day, int Product) key = (period.Store, Timeline.DayNumber(clock), row.Product);
                if (!first.TryAdd(key, clock) && first[key] != clock)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Each period's time, or null if most of the periods are not dates.</summary>
    private Dictionary<int, WrittenTime?>? ReadTimes(ShopClock clock)
    {
        Dictionary<int, string> texts = rows.PeriodCodes.ToDictionary(code => code, rows.PeriodColumn.Vocabulary.Text);
        foreach (string text in texts.Values.Order(StringComparer.Ordinal))
        {
            clock.Consider(text);
        }

        if (clock.Settle() is { } question)
        {
            // Constant traffic has no use for the dates.
            return options.Traffic == TrafficModel.Constant ? null : throw new InputException(question);
        }

        Dictionary<int, WrittenTime?> times = texts.ToDictionary(text => text.Key, text => clock.Read(text.Value));
        return 2 * times.Values.Count(time => time is not null) > times.Count ? times : null;
    }

    private bool IsSound(PeriodRows period, Dictionary<int, WrittenTime?>? times)
    {
        RowFault? fault =
            times is not null && times[period.Code] is null
                ? new RowFault(
                    "a period that is no date",
                    rows.PeriodColumn.Name,
                    $"{rows.Describe(period)} is not a date, as the other periods are. "
                        + "Mend it, or remove the row if it is a total."
                )
                : VisitsFault(period);
        if (fault is not null)
        {
            segments.Reject(period.Segment, fault, period.Rows[0].Position, period.Rows.Count);
        }

        return fault is null;
    }

    private RowFault? VisitsFault(PeriodRows period)
    {
        if (visitsColumn is null)
        {
            return null;
        }

        // A customer may take several units, but of one product.
        int sold = period
            .Rows.Where(row => products.IsProduct(row.Product) && row.Units > 0)
            .DistinctBy(row => row.Product)
            .Count();
        return period.Visits switch
        {
            null => new RowFault(
                "a period without visits",
                visitsColumn.Name,
                $"{rows.Describe(period)} has no visits. Fill them in, or remove the column."
            ),
            { } visits when visits < sold => new RowFault(
                "more purchases than visits",
                visitsColumn.Name,
                $"{rows.Describe(period)} has {visits} visits, and {Wording.Count(sold, "product")} sold. "
                    + "Count all visits, or remove the column."
            ),
            _ => null,
        };
    }

    private Panel Build(Segment segment, PeriodRows[] periods, Dictionary<int, WrittenTime?>? times)
    {
        int[] codes = [.. periods.Select(period => period.Code).Distinct()];
        WrittenTime[] own = times is null ? [] : Array.ConvertAll(codes, code => times[code]!.Value);
        Timeline timeline = times is null
            ? Timeline.Undated(Array.ConvertAll(codes, rows.PeriodColumn.Vocabulary.Text))
            : Timeline.Dated(own, own.Any(time => time.Clock.TimeOfDay > TimeSpan.Zero) && DividesDays(periods, times));
        var shelf = new SalesShelf(segment, rows, periods, products, options) { StatesListing = stock.StatesListing };
        return shelf.Build(timeline, codes.Zip(timeline.Slots).ToDictionary());
    }
}
