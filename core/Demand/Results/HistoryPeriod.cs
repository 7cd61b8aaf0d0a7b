using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Results;

/// <summary>What became of those who missed one product in one period.</summary>
/// <param name="Product">The product.</param>
/// <param name="Lost">The units that were not sold at all.</param>
/// <param name="Diverted">Those of other products that were sold in their place.</param>
/// <param name="Delayed">Those that were sold on the next day.</param>
/// <param name="Absent">The arrivals who came while it was missing.</param>
internal readonly record struct Miss(int Product, float Lost, float Diverted, float Delayed, float Absent)
{
    public double Units => (double)Lost + Diverted + Delayed;

    public Miss Plus(Miss other) =>
        new(
            other.Product,
            Lost + other.Lost,
            Diverted + other.Diverted,
            Delayed + other.Delayed,
            Absent + other.Absent
        );
}

/// <summary>One labelled period of one store, with the demand behind its sales.</summary>
/// <param name="store">The store's number.</param>
/// <param name="label">What users call the period.</param>
/// <param name="day">Null if the store was closed.</param>
/// <param name="periods">One or, for timed sales, the day's.</param>
internal sealed class HistoryPeriod(int store, string label, ShelfDay? day, ShelfPeriod[] periods)
{
    private Miss[] misses = [];
    private float[]? recaptured;

    public int Store => store;

    public string Label => label;

    /// <summary>When it begins; null if the periods are not dates.</summary>
    public DateTime? Start { get; init; }

    public ShelfDay? Day => day;

    public IReadOnlyList<ShelfPeriod> Periods => periods;

    public double Arrivals { get; set; }

    /// <summary>One for each product that was missing.</summary>
    public IReadOnlyList<Miss> Misses => misses;

    public Miss MissOf(int product) => PlaceOf(product) is >= 0 and var place ? misses[place] : default;

    public double Lost(int product) => MissOf(product).Lost;

    public double Diverted(int product) => MissOf(product).Diverted;

    public double Recaptured(int product) =>
        recaptured?[product] is > 0 and var units ? Math.Min(Sales(product), units) : 0;

    /// <summary>Those who came back count on the day on which they bought.</summary>
    public double FirstChoiceDemand(int product) =>
        Sales(product) - Recaptured(product) + Lost(product) + Diverted(product);

    public bool? IsListed(int product)
    {
        bool isListed = false;
        foreach (ShelfPeriod period in periods)
        {
            isListed |= period.IsListed(product);
        }

        return day is null ? null : isListed;
    }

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
        (Arrivals > 0, IsListed(product)) switch
        {
            (false, _) => null,
            (_, false) => 0,
            _ => Math.Round(Math.Clamp(1 - (MissOf(product).Absent / Arrivals), 0, 1), 5),
        };

    public void Add(Miss miss)
    {
        if (PlaceOf(miss.Product) is >= 0 and var place)
        {
            misses[place] = misses[place].Plus(miss);
        }
        else if (IsListed(miss.Product) == true)
        {
            misses = [.. misses, miss];
        }
    }

    public void AddRecaptured(double[] byProduct)
    {
        for (int product = 0; product < byProduct.Length; product++)
        {
            if (byProduct[product] > 0)
            {
                (recaptured ??= new float[byProduct.Length])[product] += (float)byProduct[product];
            }
        }
    }

    private int PlaceOf(int product)
    {
        int place = misses.Length - 1;
        while (place >= 0 && misses[place].Product != product)
        {
            place--;
        }

        return place;
    }
}
