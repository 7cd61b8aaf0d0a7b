using MarketDiscovery.Demand.Curvature;
using MarketDiscovery.Demand.Days;
using MarketDiscovery.Demand.Steps;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand.Results;

/// <summary>A panel's true demand, period by period: the mean of <see cref="Losses"/> over draws of the hidden things.</summary>
internal sealed class History
{
    private readonly FittedDemand demand;
    private readonly Panel panel;
    private readonly HistoryPeriod[] rows;

    // For each store, the place among the rows that its label 0 would have.
    private readonly int[] rowOfFirstLabel;

    /// <param name="demand">The fit.</param>
    /// <param name="information">Gets each day's information, which the ranges then use.</param>
    public History(FittedDemand demand, Information information)
    {
        this.demand = demand;
        panel = demand.Panel;
        rowOfFirstLabel = new int[panel.Stores.Count];
        rows = [.. EmptyRows()];
        Delistings = new Delistings(demand.Chains.Days, panel.NoPurchase);
        Customers = new MeanCustomers(demand);
        LostRevenue = new double[panel.NoPurchase];

        Chains chains = demand.Chains.Fork();
        StoreReplay[] stripes = demand.Model.Layout.OverStores(
            () => new StoreReplay(demand, chains, this, information),
            (replay, slot) => replay.Replay(slot)
        );
        foreach (StoreReplay stripe in stripes)
        {
            Vectors.AddScaled(ArrivalsByHour, stripe.ArrivalsByHour, 1);
            Vectors.AddScaled(LostRevenue, stripe.LostRevenue, 1);
        }

        if (panel.InfersAvailability)
        {
            var shelves = new EmptyShelves(demand.Shelf, demand.State);
            Cores.For(chains.Days.Length, worthSpreading: true, slot => UseChances(slot, shelves.Chances(slot)));
        }
    }

    /// <summary>By store, and within that in order.</summary>
    public IReadOnlyList<HistoryPeriod> Periods => rows;

    public Delistings Delistings { get; }

    public MeanCustomers Customers { get; }

    public double[] ArrivalsByHour { get; } = new double[ShelfCalendar.HoursInDay];

    public double[] LostRevenue { get; }

    public double Arrivals => ArrivalsByHour.Sum();

    /// <summary>The arrivals at all stores together, in an open period.</summary>
    public double ArrivalRate => Arrivals / panel.OpenPeriods;

    public HistoryPeriod RowOf(int store, ShelfPeriod period) => rows[rowOfFirstLabel[store] + period.Label];

    /// <summary>The fit counts a shelf as either empty or not. The history has the chance itself.</summary>
    private void UseChances(int slot, double[][] chancesOfEmpty)
    {
        const double Negligible = 1e-4;
        int place = 0;
        foreach ((int number, ShelfDay fitted) in demand.Chains.Days[slot].Index())
        {
            foreach (
                (ShelfPeriod recorded, ShelfPeriod counted) in panel
                    .Days[demand.Shelf.FirstDay(slot) + number]
                    .Periods.Zip(fitted.Periods)
            )
            {
                HistoryPeriod row = RowOf(fitted.Store, recorded);
                double share = demand.Model.Exposure(recorded) / row.Periods.Sum(demand.Model.Exposure);
                foreach (int product in recorded.Offer)
                {
                    double absence = share * (chancesOfEmpty[product][place] - (counted.Offer.Has(product) ? 0 : 1));
                    if (Math.Abs(absence) > Negligible)
                    {
                        row.Add(new Miss { Product = product, Absent = (float)(absence * row.Arrivals) });
                    }
                }

                place++;
            }
        }
    }

    /// <summary>A single shop has every label. A store of a chain has those from when it opened to when it closed.</summary>
    private List<HistoryPeriod> EmptyRows()
    {
        List<HistoryPeriod> all = [];
        DateTime?[] starts = [.. panel.Labels.Select(panel.StartOf)];
        foreach (ShelfDay[] days in demand.Chains.Days.OrderBy(days => days[0].Store))
        {
            ILookup<int, (ShelfDay Day, ShelfPeriod Period)> open = days.SelectMany(day =>
                    day.Periods.Select(period => (Day: day, Period: period))
                )
                .ToLookup(at => at.Period.Label);
            int first = panel.IsPooled ? open.First().Key : 0;
            int last = panel.IsPooled ? open.Last().Key : panel.Labels.Count - 1;
            int store = days[0].Store;
            rowOfFirstLabel[store] = all.Count - first;
            for (int label = first; label <= last; label++)
            {
                all.Add(
                    new HistoryPeriod(
                        store,
                        panel.Labels[label],
                        open[label].FirstOrDefault().Day,
                        [.. open[label].Select(at => at.Period)]
                    )
                    {
                        Start = starts[label],
                    }
                );
            }
        }

        return all;
    }
}
