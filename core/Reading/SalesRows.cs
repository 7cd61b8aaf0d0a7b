using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// The sales layout: a row is a product on a day. Each unit sold is one customer. With visits, the rest of the visitors
/// bought nothing. Without, the day is cut into many short periods, nearly all of them without a purchase.
/// </summary>
internal sealed class SalesRows(Table table, Roles roles, ProductNames products, Segments segments, int? periodsPerDay)
{
    private const int PeriodsPerUnitOfBusiestDay = 50;
    private readonly ProductRows rows = new(table, roles, products, segments);
    private readonly ValueColumn unitsColumn = ValueColumn.Counts(table, roles.Require(Roles.Units));
    private readonly ValueColumn? visitsColumn = roles.Find(Roles.Visits) is { } visits
        ? ValueColumn.Counts(table, visits)
        : null;
    private readonly HashSet<int> listed = [];

    public void Read()
    {
        rows.Read(unitsColumn, visitsColumn);
        Dictionary<Segment, List<Day>> days = segments.All.ToDictionary(segment => segment, _ => new List<Day>());
        foreach (PeriodRows period in rows.Periods())
        {
            if (Check(period) is ({ } fault, int position))
            {
                segments.Reject(period.Segment, fault, position, period.Rows.Count);
            }
            else
            {
                Take(period, days[period.Segment]);
            }
        }

        foreach (Segment segment in segments.All.Where(segment => segment.Error is null && days[segment].Count > 0))
        {
            CountNoPurchases(segment, days[segment]);
            Warn(segment, days[segment]);
        }
    }

    private long Sold(PeriodRows period) => period.Rows.Sum(row => products.IsProduct(row.Product) ? row.Units : 0L);

    private (RowFault? Fault, int Position) Check(PeriodRows period)
    {
        listed.Clear();
        foreach (ProductRow row in period.Rows.Where(row => !listed.Add(row.Product)))
        {
            string problem =
                $"{products.Quote(row.Product)} has a second row in {rows.Describe(period)}. "
                + "Add the rows up or, if they are different stores, fit them apart with --by COLUMN.";
            return (new RowFault("a product twice in one day", rows.ProductColumn, problem), row.Position);
        }

        RowFault? fault = (visitsColumn, period.Visits) switch
        {
            ({ } column, null) => new RowFault(
                "a day without visits",
                column.Name,
                $"{rows.Describe(period)} has no visits. Fill them in, or remove the column."
            ),
            ({ } column, { } visits) when visits < Sold(period) => new RowFault(
                "more units than visits",
                column.Name,
                $"{rows.Describe(period)} has {visits} visits and {Sold(period)} units sold. "
                    + "Count purchases instead of units, or remove the column."
            ),
            _ => null,
        };
        return (fault, period.Rows[0].Position);
    }

    // A product that sold on a day flagged out of stock ran out during that day, and counts as on offer for all of it.
    private void Take(PeriodRows period, List<Day> days)
    {
        ProductRow[] onOffer =
        [
            .. period.Rows.Where(row => products.IsProduct(row.Product) && (row.Available || row.Units > 0)),
        ];
        if (onOffer.Length == 0)
        {
            period.Segment.DropEmpty(periods: 1, period.Rows.Count);
            return;
        }

        int[] offered = [.. onOffer.Select(row => row.Product)];
        foreach (ProductRow row in onOffer)
        {
            segments.Count(period.Segment, offered, row.Product, row.Units);
        }

        days.Add(new Day(offered, Sold(period), period.Visits, period.Rows.Count, onOffer.Any(row => !row.Available)));
    }

    private void CountNoPurchases(Segment segment, List<Day> days)
    {
        long busiest = days.Max(day => day.Sold);
        segment.Days = days.Count;
        long shortPeriods = periodsPerDay ?? (PeriodsPerUnitOfBusiestDay * busiest);
        if (visitsColumn is null && shortPeriods < 2 * busiest)
        {
            segments.Fail(
                segment,
                $"{segment.Place} has a day with {Wording.Count(busiest, "unit")} sold, so --periods-per-day "
                    + $"must be at least {2 * busiest}. Raise it, or leave it out."
            );
            return;
        }

        foreach (Day day in days)
        {
            segments.Count(segment, day.Offered, ObservationTally.NoPurchase, (day.Visits ?? shortPeriods) - day.Sold);
        }
    }

    private static void Warn(Segment segment, List<Day> days)
    {
        if (days.Count(day => day.RanOut) is > 0 and var ranOut)
        {
            segment.Warnings.Add(
                $"On {Wording.Count(ranOut, "day")} a product sold although it was flagged out of stock. "
                    + "It ran out that day, and counts as on offer "
                    + "for the whole day, so its demand and its lost sales are somewhat understated."
            );
        }

        int everOffered = days.SelectMany(day => day.Offered).Distinct().Count();
        if (days.Count(day => day.Rows < everOffered) is > 0 and var shortDays)
        {
            segment.Warnings.Add(
                $"On {Wording.Count(shortDays, "day")} some products have no row, and count as not on offer. "
                    + "If they were in stock and did not sell, add rows with 0 units."
            );
        }
    }

    private sealed record Day(int[] Offered, long Sold, int? Visits, int Rows, bool RanOut);
}
