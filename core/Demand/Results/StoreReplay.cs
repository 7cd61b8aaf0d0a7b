using MarketDiscovery.Demand.Curvature;
using MarketDiscovery.Demand.Days;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand.Results;

/// <summary>Draws a store's days once more, and writes their mean losses into the history. One thread uses it for many stores.</summary>
internal sealed class StoreReplay(FittedDemand demand, Chains chains, History history, Information information)
{
    // So many draws of days leave a Monte Carlo error of a few parts in a thousand.
    private const int DrawsOfDays = 15_000;
    private const int FewestDraws = 2;
    private const int MostDraws = 100;

    private readonly Panel panel = demand.Panel;
    private readonly StoreWalk walk = new(demand.Model, chains);
    private readonly Linearisation linearisation = new(demand.Model, withLosses: true);
    private readonly Pool<Losses> losses = new(() => new Losses(demand.Model));
    private readonly int draws = Math.Clamp(DrawsOfDays / chains.DayCount, FewestDraws, MostDraws);

    public double[] ArrivalsByHour { get; } = new double[ShelfCalendar.HoursInDay];

    public double[] LostRevenue { get; } = new double[demand.Panel.NoPurchase];

    public void Replay(int slot)
    {
        ShelfDay[] days = chains.Days[slot];
        int[] runDowns =
        [
            .. Enumerable.Range(0, panel.NoPurchase).Select(product => history.Delistings.RunDownFrom(slot, product)),
        ];
        walk.Walk(slot, demand.State.Passes, day =>
        {
            Draw();
            double shock = walk.Sampler.MeanShock.Mean;
            information.Offer(walk, slot, day, linearisation);
            history.Customers.Add(walk.Day, shock);
            ShelfDay? next =
                days.ElementAtOrDefault(day + 1) is { } after && after.Number == days[day].Number + 1 ? after : null;
            for (int place = 0; place < walk.Day.Periods.Length; place++)
            {
                for (int product = 0; product < runDowns.Length; product++)
                {
                    if (day >= runDowns[product])
                    {
                        losses.Taken[place].Excuse(product);
                    }
                }

                Write(walk.Day.Periods[place], losses.Taken[place], shock, next);
            }
        });
    }

    private void Draw()
    {
        losses.GiveAllBack();
        foreach (PeriodDraw _ in walk.Day.Periods)
        {
            losses.Take().Clear();
        }

        for (int draw = 0; draw < draws; draw++)
        {
            walk.Sampler.Sweep();

            for (int place = 0; place < walk.Day.Periods.Length; place++)
            {
                losses.Taken[place].Add(walk.Day, walk.Day.Periods[place], walk.Sampler.ExpectedShock, 1.0 / draws);
            }
        }
    }

    private void Write(PeriodDraw draw, Losses drawn, double shock, ShelfDay? next)
    {
        (int store, ShelfPeriod period) = (walk.Day.Day.Store, draw.Period);
        double arrivals = panel.HasVisits
            ? period.Customers
            : shock * draw.Exposure * Vectors.Sum(demand.AsArrivals(draw.Customers.Tastes));
        HistoryPeriod row = history.RowOf(store, period);
        row.Arrivals += arrivals;
        row.AddRecaptured(drawn.Recaptured);
        ArrivalsByHour[period.Hour] += arrivals;
        for (int product = 0; product < panel.NoPurchase; product++)
        {
            if (drawn.Absent[product] > 0)
            {
                double delayed = IsBack(product, next) ? demand.State.Comeback.Value * drawn.Left[product] : 0;
                double lost = drawn.Left[product] - delayed;
                row.Add(
                    new Miss(
                        product,
                        (float)lost,
                        (float)drawn.Diverted[product],
                        (float)delayed,
                        (float)(arrivals * drawn.Absent[product])
                    )
                );
                LostRevenue[product] +=
                    lost * (period.Offer.OfferPrices?.Price(product) ?? 0) * panel.PriceFactor(store, product);
            }
        }
    }

    private bool IsBack(int product, ShelfDay? next) =>
        demand.State.Comeback.Value > 0 && next is not null && next.Periods.Any(period => period.Offer.Has(product));
}
