using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>One labelled period of a shelf, with the demand behind its sales.</summary>
internal sealed class HistoryPeriod(string label, int products)
{
    public string Label => label;

    /// <summary>Null if the shop was closed.</summary>
    public ShelfDay? Day { get; set; }

    public double Arrivals { get; set; }

    public double[] Sales { get; } = new double[products];

    /// <summary>For each product, the arrivals who found it on offer.</summary>
    public double[] Found { get; } = new double[products];

    public DemandFlows Flows { get; } = new(products);

    /// <summary>The share of the period's customers who found a product on offer. Null if there were none.</summary>
    public double? AvailableShare(int product) => Arrivals > 0 ? Math.Round(Found[product] / Arrivals, 9) : null;
}

/// <summary>
/// A shelf's true demand, period by period. Each sale is split among the types and moments that explain it, so the
/// figures add up to the real sales. Those who left are split alike where visits were counted, and otherwise follow the
/// day's traffic.
/// </summary>
internal sealed class History
{
    private readonly Panel shelf;
    private readonly ArrivalModel model;
    private readonly TypesModel types;

    /// <param name="shelf">The shelf.</param>
    /// <param name="days">Its days, with sell-out times drawn under the model.</param>
    /// <param name="model">Its types.</param>
    public History(Panel shelf, IEnumerable<DrawnDay> days, ArrivalModel model)
    {
        this.shelf = shelf;
        this.model = model;
        types = (TypesModel)model.Choices;
        Periods = [.. shelf.Labels.Select(label => new HistoryPeriod(label, shelf.NoPurchase))];
        foreach (DrawnDay drawn in days)
        {
            double[] traffic = model.TrafficGivenSales(shelf.Calendar, drawn);
            foreach ((int index, ShelfPeriod period) in drawn.Day.Periods.Index())
            {
                Add(drawn, period, drawn.Stretches[index], drawn.Weight * traffic[index]);
            }
        }

        foreach (ShelfPeriod period in shelf.Periods)
        {
            foreach ((int product, double sales) in period.Outcomes.Where(seen => seen.Outcome < shelf.NoPurchase))
            {
                Periods[period.Label].Sales[product] += sales;
            }
        }
    }

    public IReadOnlyList<HistoryPeriod> Periods { get; }

    public double[] ArrivalsByHour { get; } = new double[ShelfCalendar.HoursInDay];

    public double Arrivals => ArrivalsByHour.Sum();

    public double ArrivalRate => Arrivals / (shelf.ChoicePeriods ?? Periods.Count(period => period.Day is not null));

    public IEnumerable<PeriodDemand> Rows() =>
        Periods.SelectMany(period => shelf.Products.Select((name, product) => new PeriodDemand(period, product, name)));

    /// <summary>The sales that a full shelf would have added, under any model.</summary>
    public static double LostInAll(Panel shelf, IEnumerable<DrawnDay> days, ArrivalModel model)
    {
        double Lost(Stretch stretch) =>
            stretch.Share
            * (
                model.Rates(stretch.Offer)[^1]
                - model.Rates(OfferSet.Everything(shelf.NoPurchase) with { Conditions = stretch.Offer.Conditions })[^1]
            );
        double InDay(DrawnDay drawn) =>
            Vectors.Dot(
                model.TrafficGivenSales(shelf.Calendar, drawn),
                [.. drawn.Stretches.Select(stretches => stretches.Sum(Lost))]
            );

        return days.Sum(drawn => drawn.Weight * InDay(drawn));
    }

    public ProductDemand[] Demand(DataSummary data)
    {
        var total = new DemandFlows(shelf.NoPurchase);
        foreach (HistoryPeriod period in Periods)
        {
            total.Add(period.Flows);
        }

        double[] sales = shelf.Totals();
        double Wanted(int product) => total.FirstChoiceDemand(product, sales[product]);

        // Without visits the customers are those who wanted something, so the shares sum to 1.
        double customers = shelf.HasVisits ? Arrivals : Enumerable.Range(0, shelf.NoPurchase).Sum(Wanted);
        return [.. shelf.Products.Select((_, product) => total.Of(product, sales[product], customers, data))];
    }

    private void Add(DrawnDay drawn, ShelfPeriod period, Stretch[] stretches, double traffic)
    {
        HistoryPeriod into = Periods[period.Label];
        double arrivals = traffic * model.Arrivals;
        into.Day = drawn.Day;
        into.Arrivals += arrivals;
        ArrivalsByHour[period.Hour] += arrivals;
        double[] customersPerRate = CustomersPerRate(period, stretches, drawn.Weight, traffic);
        foreach (Stretch stretch in stretches)
        {
            foreach (int product in stretch.Offer)
            {
                into.Found[product] += arrivals * stretch.Share;
            }

            foreach ((Ranking type, double share) in types.Types)
            {
                int outcome = type.Choose(stretch.Offer, shelf.NoPurchase);
                into.Flows.Add(
                    type,
                    outcome,
                    stretch.Share * share * model.Arrivals * customersPerRate[outcome],
                    stretch.Offer.Conditions
                );
            }
        }
    }

    private double[] CustomersPerRate(ShelfPeriod period, Stretch[] stretches, double weight, double traffic)
    {
        double[] rates = model.MeanRates(stretches);
        double[] perRate = new double[rates.Length];
        perRate[^1] = shelf.HasVisits ? 0 : traffic;
        foreach ((int outcome, double count) in period.Outcomes)
        {
            perRate[outcome] = rates[outcome] > 0 ? weight * count / rates[outcome] : 0;
        }

        return perRate;
    }
}
