using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>One labelled period of one store, with the demand behind its sales.</summary>
/// <param name="store">The store's number.</param>
/// <param name="label">What users call the period.</param>
/// <param name="day">Null if the store was closed.</param>
/// <param name="periods">One or, for timed sales, the day's.</param>
internal sealed class HistoryPeriod(int store, string label, ShelfDay? day, ShelfPeriod[] periods)
{
    private const int Figures = 4;

    // By product: lost, diverted, recaptured, and the arrivals who missed it. A chain has millions, most of them zero.
    private float[]? figures;

    public int Store => store;

    public string Label => label;

    public ShelfDay? Day => day;

    public IReadOnlyList<ShelfPeriod> Periods => periods;

    public double Arrivals { get; private set; }

    public double Lost(int product) => Figure(product, 0);

    public double Diverted(int product) => Figure(product, 1);

    public double Recaptured(int product) => Math.Min(Sales(product), Figure(product, 2));

    public double FirstChoiceDemand(int product) =>
        Sales(product) - Recaptured(product) + Lost(product) + Diverted(product);

    public bool? IsListed(int product) =>
        day is null ? null : Array.Exists(periods, period => period.IsListed(product));

    public double Sales(int product)
    {
        double sum = 0;
        foreach (ShelfPeriod period in periods)
        {
            sum += period.Sold(product);
        }

        return sum;
    }

    /// <summary>The share of the period's customers who found a product on offer. Null if there were none.</summary>
    public double? AvailableShare(int product) =>
        Arrivals > 0 ? Math.Round(Math.Clamp(1 - (Figure(product, 3) / Arrivals), 0, 1), 5) : null;

    public void Add(Losses losses, int products, double arrivals, double weight)
    {
        Arrivals += weight * arrivals;
        for (int product = 0; product < products; product++)
        {
            if (losses.Absent[product] > 0 || losses.Recaptured[product] > 0)
            {
                Span<float> own = (figures ??= new float[Figures * products]).AsSpan(Figures * product);
                own[0] += (float)(weight * losses.Lost[product]);
                own[1] += (float)(weight * losses.Diverted[product]);
                own[2] += (float)(weight * losses.Recaptured[product]);
                own[3] += (float)(weight * arrivals * losses.Absent[product]);
            }
        }
    }

    /// <summary>Counts a part of the arrivals as having missed a product, or takes that back.</summary>
    public void AddAbsence(int product, int products, double share)
    {
        const double Negligible = 1e-4;
        if (Math.Abs(share) > Negligible)
        {
            (figures ??= new float[Figures * products])[(Figures * product) + 3] += (float)(share * Arrivals);
        }
    }

    private double Figure(int product, int figure) => figures?[(Figures * product) + figure] ?? 0;
}

/// <summary>A panel's true demand, period by period: the mean of <see cref="Losses"/> over draws of the hidden things.</summary>
internal sealed class History
{
    // So many draws of days leave a Monte Carlo error of a few parts in a thousand.
    private const int DrawsOfDays = 15_000;
    private const int FewestDraws = 2;
    private const int MostDraws = 100;

    private readonly FittedDemand demand;
    private readonly Panel panel;
    private readonly HistoryPeriod[] rows;

    // For each store, the place among the rows that its label 0 would have.
    private readonly int[] rowOfFirstLabel;

    public History(FittedDemand demand)
    {
        this.demand = demand;
        panel = demand.Layout.Panel;
        rowOfFirstLabel = new int[panel.Stores.Count];
        rows = [.. EmptyRows()];
        HiddenState hidden = demand.State.Hidden.Copy();
        Information information = demand.Fitter.Information;
        Sums[] stripes = Stripes.Map(panel.Days.Count, (stripe, first, end) =>
            Replay(demand.Sampler(hidden, stripe), information, first, end)
        );
        foreach (Sums stripe in stripes)
        {
            Vectors.AddScaled(ArrivalsByHour, stripe.ArrivalsByHour, 1);
        }

        if (panel.InfersAvailability)
        {
            var shelves = EmptyShelves.Find(demand.Model, hidden);
            Range[] stores = panel.DaysOfStores();
            Cores.For(stores.Length, worthSpreading: true, store => UseChances(stores[store], shelves.Chances(store)));
        }

        LostRevenue = [.. panel.Products.Select((_, product) => stripes.Sum(stripe => stripe.LostRevenue[product]))];
        Leverage =
        [
            .. Enumerable.Range(0, panel.NoPurchase + 1).Select(row => stripes.Sum(stripe => stripe.Leverage[row])),
        ];
    }

    /// <summary>By store, and within that in order.</summary>
    public IReadOnlyList<HistoryPeriod> Periods => rows;

    public double[] ArrivalsByHour { get; } = new double[ShelfCalendar.HoursInDay];

    public double[] LostRevenue { get; }

    /// <summary>The sum of <see cref="Losses.Leverage"/>.</summary>
    public double[] Leverage { get; }

    public double Arrivals => ArrivalsByHour.Sum();

    /// <summary>The arrivals at all stores together, in an open period.</summary>
    public double ArrivalRate => Arrivals / panel.OpenPeriods;

    public HistoryPeriod RowOf(int day, int period) =>
        rows[rowOfFirstLabel[panel.Days[day].Store] + panel.Days[day].Periods[period].Label];

    /// <summary>The fit counts a shelf as either empty or not. The history has the chance itself.</summary>
    private void UseChances(Range days, double[][] chancesOfEmpty)
    {
        (int first, int count) = days.GetOffsetAndLength(panel.Days.Count);
        int place = 0;
        for (int day = first; day < first + count; day++)
        {
            foreach ((int number, ShelfPeriod recorded) in panel.Days[day].Periods.Index())
            {
                HistoryPeriod row = RowOf(day, number);
                double share = demand.Model.Exposure(recorded) / row.Periods.Sum(demand.Model.Exposure);
                foreach (int product in recorded.Offer)
                {
                    double counted = demand.Days[day].Periods[number].Offer.Has(product) ? 0 : 1;
                    row.AddAbsence(product, panel.NoPurchase, share * (chancesOfEmpty[product][place] - counted));
                }

                place++;
            }
        }
    }

    /// <summary>A single shop has every label. A store of a chain has those from when it opened to when it closed.</summary>
    private List<HistoryPeriod> EmptyRows()
    {
        List<HistoryPeriod> all = [];
        foreach (IGrouping<int, ShelfDay> store in demand.Days.GroupBy(day => day.Store))
        {
            ILookup<int, (ShelfDay Day, ShelfPeriod Period)> open = store
                .SelectMany(day => day.Periods.Select(period => (Day: day, Period: period)))
                .ToLookup(at => at.Period.Label);
            int first = panel.IsPooled ? open.First().Key : 0;
            int last = panel.IsPooled ? open.Last().Key : panel.Labels.Count - 1;
            rowOfFirstLabel[store.Key] = all.Count - first;
            for (int label = first; label <= last; label++)
            {
                all.Add(
                    new HistoryPeriod(
                        store.Key,
                        panel.Labels[label],
                        open[label].FirstOrDefault().Day,
                        [.. open[label].Select(at => at.Period)]
                    )
                );
            }
        }

        return all;
    }

    /// <summary>It also renews each day's information, which the ranges then use.</summary>
    private Sums Replay(DaySampler sampler, Information information, int first, int end)
    {
        var sums = new Sums(panel.NoPurchase);
        var losses = new Losses(demand.Model);
        int draws = Math.Clamp(DrawsOfDays / panel.Days.Count, FewestDraws, MostDraws);
        for (int day = first; day < end; day++)
        {
            demand.Load(sampler, day);
            double usualArrivals = demand.ArrivalsOf(day).Sum();
            DayInformation? told = information.Of(day);
            told?.Clear();
            for (int draw = 0; draw < draws; draw++)
            {
                sampler.Sweep();
                told?.Add(sampler.Day, sampler.Posterior, 1.0 / draws);
                AddDraw(sampler, losses, sums, usualArrivals, 1.0 / draws);
            }

            told?.Finish(sampler.Day, caution: 0);
        }

        return sums;
    }

    private void AddDraw(DaySampler sampler, Losses losses, Sums sums, double usualArrivals, double weight)
    {
        DayDraw day = sampler.Day;
        for (int place = 0; place < day.Periods.Length; place++)
        {
            PeriodDraw period = day.Periods[place];
            double arrivals = panel.HasVisits
                ? period.Period.Customers
                : sampler.Posterior.Mean * period.Exposure * usualArrivals;
            losses.Of(day, period);
            RowOf(day.Number, place).Add(losses, panel.NoPurchase, arrivals, weight);
            sums.ArrivalsByHour[period.Period.Hour] += weight * arrivals;
            Vectors.AddScaled(sums.Leverage, losses.Leverage, weight);
            for (
                int product = 0;
                product < panel.NoPurchase && period.Period.Offer.OfferPrices is { } prices;
                product++
            )
            {
                sums.LostRevenue[product] += weight * losses.Lost[product] * prices.Price(product);
            }
        }
    }

    private sealed class Sums(int products)
    {
        public double[] ArrivalsByHour { get; } = new double[ShelfCalendar.HoursInDay];

        public double[] LostRevenue { get; } = new double[products];

        public double[] Leverage { get; } = new double[products + 1];
    }
}
