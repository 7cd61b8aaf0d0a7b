using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading.Inference;

/// <summary>
/// Tells "not listed" from "out of stock" where the table does not. A store that does not mean to carry a product
/// loses nothing to a stock-out of it.
/// </summary>
internal sealed class Listing
{
    // A supplier fails for up to two weeks. At an end of the data, a longer absence is a launch or a delisting.
    private const int LongestStockOutAtEnd = 14;

    // Between two times on the shelf, it takes months.
    public const int LongestStockOutWithin = 55;

    // A product that is on offer and does not sell is absent if this many sales were due: chance gives that 1 in 20,000.
    private const double DueOfAbsentProduct = 10;

    private readonly Panel panel;
    private readonly ShelfDay[] days;
    private readonly (ShelfDay Day, ShelfPeriod Period)[] periods;

    // By product, and then by period.
    private readonly float[][] sold;

    private Listing(Panel panel, IEnumerable<ShelfDay> days, double unit)
    {
        this.days = [.. days];
        this.panel = panel;
        periods = [.. this.days.SelectMany(day => day.Periods.Select(period => (day, period)))];
        sold = [.. Enumerable.Range(0, panel.NoPurchase + 1).Select(_ => new float[periods.Length])];
        for (int place = 0; place < periods.Length; place++)
        {
            foreach ((int outcome, double units) in periods[place].Period.Outcomes)
            {
                sold[outcome][place] = (float)(units / unit);
            }
        }
    }

    /// <summary>Whether an absence at the end of the data is too long to be a stock-out or a lull.</summary>
    public static bool IsDelisting(int days, double salesDue) =>
        days > LongestStockOutAtEnd && salesDue >= DueOfAbsentProduct;

    public static Panel Inferred(Panel panel, double unit) =>
        panel.WithEachStore(days => new Listing(panel, days, unit).Days());

    private IEnumerable<ShelfDay> Days()
    {
        bool[][] unlisted = [.. Enumerable.Range(0, panel.NoPurchase).Select(UnlistedPeriods)];
        if (!unlisted.Any(own => own.Contains(true)))
        {
            return days;
        }

        int[] before = [];
        List<int> now = [];
        ShelfPeriod Marked(int place)
        {
            ShelfPeriod period = periods[place].Period;
            OfferSet offer = period.Offer;
            now.Clear();
            for (int product = 0; product < unlisted.Length; product++)
            {
                if (unlisted[product][place])
                {
                    now.Add(product);
                    offer = offer.Has(product) ? offer.Without(product) : offer;
                }
            }

            // Ranges seldom change, so the periods share their lists.
            before = CollectionsMarshal.AsSpan(now).SequenceEqual(before) ? before : [.. now];
            return before.Length == 0 ? period : period with { Offer = offer, Unlisted = before };
        }

        return Enumerable
            .Range(0, periods.Length)
            .GroupBy(place => periods[place].Day.Number)
            .Select(places => periods[places.First()].Day with { Periods = [.. places.Select(Marked)] });
    }

    private bool[] UnlistedPeriods(int product)
    {
        bool[] unlisted = new bool[periods.Length];
        foreach (
            (int first, int end) in Spans.Where(periods.Length, place => !periods[place].Period.Offer.Has(product))
        )
        {
            bool isAtEnd = first == 0 || end == periods.Length;
            bool isAlways = first == 0 && end == periods.Length;
            unlisted
                .AsSpan(first..end)
                .Fill(isAlways || DaysOf(first, end) > (isAtEnd ? LongestStockOutAtEnd : LongestStockOutWithin));
        }

        foreach ((int first, int end) in LongSilences(product))
        {
            unlisted.AsSpan(first..end).Fill(true);
        }

        MarkWeekdaysOff(product, unlisted);
        return unlisted;
    }

    /// <summary>A product that never sells on some weekday, while the rest of the shelf does, is not carried on that day.</summary>
    private void MarkWeekdaysOff(int product, bool[] unlisted)
    {
        const int FewestWeeks = 4;
        double[] units = new double[ShelfCalendar.DaysInWeek];
        double[] shelf = new double[ShelfCalendar.DaysInWeek];
        for (int place = 0; place < periods.Length && panel.Calendar.Step == 1; place++)
        {
            units[periods[place].Day.Weekday] += sold[product][place];
            shelf[periods[place].Day.Weekday] += unlisted[place] ? 0 : periods[place].Period.Customers;
        }

        // A customer takes up to about two units.
        double customersForEach = units.Sum() / 2 / shelf.Where((_, weekday) => units[weekday] > 0).Sum();
        for (int weekday = 0; weekday < units.Length; weekday++)
        {
            if (units[weekday] > 0 || customersForEach * shelf[weekday] is not >= DueOfAbsentProduct)
            {
                continue;
            }

            int[] places =
            [
                .. Enumerable
                    .Range(0, periods.Length)
                    .Where(place => periods[place].Day.Weekday == weekday && !unlisted[place]),
            ];
            if (places.DistinctBy(place => periods[place].Day.Number).Count() >= FewestWeeks)
            {
                Array.ForEach(places, place => unlisted[place] = true);
            }
        }
    }

    /// <summary>Many exports have rows of zeros, marked as available, for products that the store did not carry.</summary>
    private IEnumerable<(int First, int End)> LongSilences(int product)
    {
        float[] sales = sold[product];
        int firstSale = Array.FindIndex(sales, units => units > 0);
        if (firstSale < 0)
        {
            // One store's product that is in stock and never sells is a finding. In a chain it is a store that lacks it.
            return panel.InfersAvailability || panel.Stores.Count > 1 ? [(0, periods.Length)] : [];
        }

        // A customer takes up to about two units.
        double customers = Math.Max(sales.Count(units => units > 0), sales.Sum() / 2.0);
        double rate = customers / Offered(product, firstSale, Array.FindLastIndex(sales, units => units > 0) + 1);
        bool IsLong((int First, int End) silence)
        {
            // Stock on record that has lately stopped selling is an empty shelf, which someone should go and check.
            bool isAtEnd = silence.First == 0 || (silence.End == periods.Length && panel.InfersAvailability);
            return DaysOf(silence.First, silence.End) > (isAtEnd ? LongestStockOutAtEnd : LongestStockOutWithin)
                && rate * Offered(product, silence.First, silence.End) >= DueOfAbsentProduct;
        }

        return Spans.Where(periods.Length, place => sales[place] == 0).Where(IsLong);
    }

    private double Offered(int product, int first, int end)
    {
        double length = 0;
        foreach ((_, ShelfPeriod period) in periods.AsSpan(first..end))
        {
            length += period.Offer.Has(product) ? period.Length : 0;
        }

        return length;
    }

    private int DaysOf(int first, int end) =>
        periods[end - 1].Day.Number - periods[first].Day.Number + Math.Max(1, panel.Calendar.Step);
}
