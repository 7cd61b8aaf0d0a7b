using MarketDiscovery.Domain;

namespace MarketDiscovery.Analysis;

/// <summary>A run of periods in which one product was missing for at least a part of each.</summary>
internal sealed record StockOut(string Product, string From, string To, double Lost, double Diverted);

/// <summary>A stretch of the time line: its first period, and the mean sales and lost sales of its open ones.</summary>
internal sealed record TimeBin(string From, double Sales, double Lost);

/// <summary>What is concluded about a shelf over time.</summary>
internal sealed record ShelfFindings
{
    private const int StockOutsListed = 10;
    private const int MostBins = 60;

    public required History History { get; init; }

    /// <summary>
    /// Mean arrivals on an open day, Monday first. Empty unless the periods are days or parts of days.
    /// </summary>
    public required IReadOnlyList<double> ArrivalsByWeekday { get; init; }

    /// <summary>Mean arrivals in each open hour of an open day. Empty without times.</summary>
    public required IReadOnlyList<(int Hour, double Arrivals)> ArrivalsByHour { get; init; }

    public required IReadOnlyList<TimeBin> OverTime { get; init; }

    public required IReadOnlyList<StockOut> CostliestStockOuts { get; init; }

    /// <summary>How much more the sales vary than chance allows.</summary>
    public required double Dispersion { get; init; }

    public static ShelfFindings Of(Panel shelf, History history, double dispersion)
    {
        HistoryPeriod[] open = [.. history.Periods.Where(period => period.Day is not null)];
        double OnWeekday(int weekday) =>
            open.Where(period => period.Day!.Weekday == weekday).Sum(period => period.Arrivals)
            / Math.Max(1, shelf.Days.Count(day => day.Weekday == weekday));

        IEnumerable<(int Hour, double Arrivals)> hours = history.ArrivalsByHour.Select(
            (arrivals, hour) => (hour, arrivals / shelf.Days.Count)
        );
        IEnumerable<StockOut> stockOuts = shelf.Products.SelectMany((name, product) => StockOuts(open, product, name));
        return new ShelfFindings
        {
            History = history,
            ArrivalsByWeekday =
                shelf.Calendar.Step == 1 ? [.. Enumerable.Range(0, ShelfCalendar.DaysInWeek).Select(OnWeekday)] : [],
            ArrivalsByHour = shelf.Calendar.HasHours ? [.. hours.Where(hour => hour.Arrivals > 0)] : [],
            OverTime = Bins(open, shelf.Calendar),
            CostliestStockOuts =
            [
                .. stockOuts.Where(run => run.Lost >= 0.5).OrderByDescending(run => run.Lost).Take(StockOutsListed),
            ],
            Dispersion = dispersion,
        };
    }

    private static IEnumerable<StockOut> StockOuts(HistoryPeriod[] open, int product, string name)
    {
        StockOut? run = null;
        foreach (HistoryPeriod period in open)
        {
            if (period.AvailableShare(product) < 1)
            {
                run ??= new StockOut(name, period.Label, period.Label, Lost: 0, Diverted: 0);
                run = run with
                {
                    To = period.Label,
                    Lost = run.Lost + period.Flows.Lost[product],
                    Diverted = run.Diverted + period.Flows.Diverted[product],
                };
            }
            else if (run is not null)
            {
                yield return run;
                run = null;
            }
        }

        if (run is not null)
        {
            yield return run;
        }
    }

    /// <summary>Many days go into whole weeks, so that the weekdays do not show as noise.</summary>
    private static TimeBin[] Bins(HistoryPeriod[] open, ShelfCalendar calendar)
    {
        int span = calendar.LastDay - calendar.FirstDay + 1;
        int width = (span + MostBins - 1) / MostBins;
        int unit = calendar.Step == 1 && width > 1 ? ShelfCalendar.DaysInWeek : Math.Max(1, calendar.Step);
        int days = (width + unit - 1) / unit * unit;
        TimeBin BinOf(IEnumerable<HistoryPeriod> periods) =>
            new(
                periods.First().Label,
                periods.Average(period => period.Sales.Sum()),
                periods.Average(period => period.Flows.Lost.Sum())
            );

        return [.. open.GroupBy(period => (period.Day!.Number - calendar.FirstDay) / days).Select(BinOf)];
    }
}
