using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// Finds the empty shelves that no record shows, with a hidden Markov chain for each store and product: it is on the
/// shelf or not, and nothing sells while it is not. The chances to go and to come back are fitted by Baum-Welch.
/// </summary>
internal sealed class EmptyShelves
{
    // A period counts as empty above this chance. Against a record, a half would name too many ordinary lulls.
    private const double ChanceToCountWithRecord = 0.6;
    private const double ChanceToCountWithoutRecord = 0.5;

    // Baum-Welch is slow where stock-outs are far more common than the prior says. Later rounds change next to nothing.
    private const int MostRounds = 60;

    // The chances are the chain's, and a few hundred thousand days of products pin them down.
    private const int MostSeriesToLearnFrom = 1_500;

    private readonly DemandModel model;
    private readonly HiddenState hidden;
    private readonly Panel panel;
    private readonly Range[] stores;
    private readonly ShelfTransitions transitions;

    private EmptyShelves(DemandModel model, HiddenState hidden)
    {
        this.model = model;
        this.hidden = hidden;
        panel = model.Layout.Panel;
        stores = panel.DaysOfStores();
        int stride = 1 + (stores.Length * panel.NoPurchase / MostSeriesToLearnFrom);
        Range[] sample = [.. stores.Where((_, store) => store % stride == 0)];
        var series = new StoreSeries[sample.Length];
        Cores.For(sample.Length, worthSpreading: true, store => series[store] = SeriesOf(sample[store]));
        transitions = ShelfTransitions.Prior(panel);
        for (int round = 0; round < MostRounds; round++)
        {
            (ShelfTransitions before, transitions) = (transitions, transitions.Refitted(series));
            if (transitions.IsNear(before))
            {
                break;
            }
        }
    }

    public IReadOnlyList<EmptySpell> Spells
    {
        get
        {
            var found = new List<EmptySpell>[stores.Length];
            Cores.For(stores.Length, worthSpreading: true, store => found[store] = [.. SpellsOf(store)]);
            return [.. found.SelectMany(spells => spells)];
        }
    }

    private double ChanceToCount => panel.InfersAvailability ? ChanceToCountWithoutRecord : ChanceToCountWithRecord;

    public static EmptyShelves Find(DemandModel model, HiddenState hidden) => new(model, hidden);

    /// <summary>By product and then by a store's open period, the chance that the shelf was empty.</summary>
    public double[][] Chances(int store)
    {
        StoreSeries series = SeriesOf(stores[store]);
        return Array.ConvertAll(series.Silences, silences =>
            transitions.ChancesOfEmpty(series.Hours, silences, tally: null)
        );
    }

    /// <summary>
    /// Prices that take some of a product's buyers on average may take all of them in one week, and then its silence says
    /// nothing of its shelf.
    /// </summary>
    private static bool IsUndercut(PeriodDraw period, int product)
    {
        const double LeastLogFactor = -0.25;
        return period.Order.Stretches[0].Wanted.Prices?.LogFactors[product] < LeastLogFactor;
    }

    private IEnumerable<EmptySpell> SpellsOf(int store)
    {
        (int firstDay, int days) = stores[store].GetOffsetAndLength(panel.Days.Count);
        (int Day, int Period)[] places =
        [
            .. from day in Enumerable.Range(firstDay, days)
            from period in Enumerable.Range(0, panel.Days[day].Periods.Count)
            select (day, period),
        ];
        foreach ((int product, double[] chances) in Chances(store).Index())
        {
            bool Counts(int place) =>
                chances[place] > ChanceToCount
                && panel.Days[places[place].Day].Periods[places[place].Period].Offer.Has(product);

            foreach ((int first, int end) in Spans.Where(places.Length, Counts))
            {
                yield return new EmptySpell(
                    product,
                    places[first].Day,
                    places[first].Period,
                    end - first,
                    chances[first..end].Max()
                );
            }
        }
    }

    private StoreSeries SeriesOf(Range days)
    {
        (int first, int count) = days.GetOffsetAndLength(panel.Days.Count);
        int[] hours =
        [
            .. panel.Days.Skip(first).Take(count).SelectMany(day => day.Periods).Select(period => period.Hour),
        ];
        float[][] silences = [.. panel.Products.Select(_ => new float[hours.Length])];
        var draw = new DayDraw(model, hidden);
        int place = 0;
        for (int day = first; day < first + count; day++)
        {
            draw.Load(day, panel.Days[day]);
            for (int product = 0; product < silences.Length; product++)
            {
                FillSilences(draw, product, silences[product].AsSpan(place));
            }

            place += draw.Periods.Length;
        }

        return new StoreSeries(hours, silences);
    }

    /// <summary>
    /// The chance of no sale from a full shelf is (r / (r + m))^s, where m is due in the period, and the product's own
    /// shock is gamma with shape s and rate r given the day so far.
    /// </summary>
    private void FillSilences(DayDraw draw, int product, Span<float> silences)
    {
        double shape = model.Noise.ProductShape;
        double rate = shape;
        for (int place = 0; place < draw.Periods.Length; place++)
        {
            PeriodDraw period = draw.Periods[place];
            double due = IsUndercut(period, product) ? 0 : draw.Shock * period.Order.Expected[product];
            double customers = period.Customers(product);
            silences[place] =
                customers > 0
                    ? StoreSeries.Sold
                    : (float)Math.Max(StoreSeries.LeastChance, Math.Pow(rate / (rate + due), shape));
            shape += customers;
            rate += due;
        }
    }
}
