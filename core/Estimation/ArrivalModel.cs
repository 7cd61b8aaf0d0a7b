using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Estimation;

/// <summary>What is seen over time: how many customers come, and what they do.</summary>
/// <param name="choices">What an arriving customer does.</param>
/// <param name="arrivals">
/// With traffic, the arrivals when it is usual. Without, the chance that a period or a visit has a customer.
/// </param>
/// <param name="traffic">Only on a shelf without visits.</param>
internal sealed class ArrivalModel(ChoiceModel choices, double arrivals, Traffic? traffic = null)
{
    private const int MostRatesKept = 4_000_000;

    // Continuous prices make every offer set new, and keeping those would only cost memory.
    private const int MostOffersKept = 100_000;
    private readonly Dictionary<OfferSet, double[]> known = [];

    public ChoiceModel Choices => choices;

    public double Arrivals => arrivals;

    public Traffic? Traffic => traffic;

    /// <summary>The types of a shelf's estimate, largest first.</summary>
    public static ArrivalModel Of(Estimate estimate, int products)
    {
        double arrivals = estimate.Mixture.Shares.Sum();
        IEnumerable<(Ranking Ranking, double Probability)> types = estimate.Mixture.Types.Zip(
            estimate.Mixture.Shares,
            (type, rate) => (type, rate / arrivals)
        );
        return new ArrivalModel(
            TypesModel.LargestFirst(products, types),
            estimate.Traffic is null ? 1 : arrivals,
            estimate.Traffic
        );
    }

    /// <summary>
    /// Sets the rates of the products on offer and of "no purchase", and leaves the other products' as they are.
    /// </summary>
    public void Fill(OfferSet offer, Span<double> rates)
    {
        foreach (int product in offer)
        {
            rates[product] = 0;
        }

        rates[^1] = traffic is null ? Math.Max(0, 1 - arrivals) : 0;
        choices.AddProbabilities(offer, arrivals, rates);
    }

    /// <summary>
    /// The rate of each outcome from an offer set. A shelf meets the same sets again and again, so they are kept.
    /// </summary>
    public double[] Rates(OfferSet offer)
    {
        if (known.TryGetValue(offer, out double[]? rates))
        {
            return rates;
        }

        if (known.Count == MostOffersKept || (long)known.Count * choices.Products > MostRatesKept)
        {
            known.Clear();
        }

        rates = new double[choices.Products + 1];
        Fill(offer, rates);
        known[offer] = rates;
        return rates;
    }

    /// <summary>Each outcome's rate, averaged over a period.</summary>
    public double[] MeanRates(Stretch[] stretches)
    {
        double[] mean = new double[choices.Products + 1];
        foreach (Stretch stretch in stretches)
        {
            Vectors.AddScaled(mean, Rates(stretch.Offer), stretch.Share);
        }

        return mean;
    }

    /// <summary>The traffic in each of a day's periods, given its sales: the visits, where they were counted.</summary>
    public double[] TrafficGivenSales(ShelfCalendar calendar, DrawnDay drawn)
    {
        if (traffic is null)
        {
            return [.. drawn.Day.Periods.Select(period => period.Customers)];
        }

        double[] exposures = traffic.Exposures(calendar, drawn.Day);
        double shock = traffic.Shock(drawn.Day.Customers, ExpectedSales(drawn, exposures));
        return Array.ConvertAll(exposures, exposure => shock * exposure);
    }

    public double ExpectedSales(DrawnDay drawn, double[] exposures)
    {
        double Buying(Stretch stretch) => stretch.Share * (arrivals - Rates(stretch.Offer)[^1]);

        return drawn.Stretches.Zip(exposures, (stretches, exposure) => exposure * stretches.Sum(Buying)).Sum();
    }
}
