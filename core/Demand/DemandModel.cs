using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>The demand model at one value of its parameters, worked out into what a day needs.</summary>
/// <param name="layout">What the parameters mean.</param>
/// <param name="parameters">Their values.</param>
/// <param name="noise">The shocks and the baskets.</param>
/// <param name="secondChoices">The matrix P of <see cref="Switching"/>.</param>
internal sealed class DemandModel(DemandLayout layout, double[] parameters, Noise noise, FlowTables secondChoices)
{
    private readonly RateTable rates = RateTable.Of(layout, parameters);
    private readonly double[] hours = Array.ConvertAll(layout.Hours.Of(parameters).ToArray(), Math.Exp);

    public DemandLayout Layout => layout;

    public double[] Parameters => parameters;

    public Noise Noise => noise;

    public FlowTables SecondChoices => secondChoices;

    /// <summary>By outcome, the shape of its own shock.</summary>
    public double[] Shapes { get; } =
    [
        .. Enumerable
            .Range(0, layout.Width)
            .Select(outcome => outcome < layout.Products ? noise.ProductShape : noise.LeaverShape),
    ];

    /// <summary>The units, as the user counts them, that one customer buys.</summary>
    public double UnitsACustomer => layout.Rough.Grain * noise.UnitsACustomer;

    /// <summary>
    /// With counted visits, the customers whom larger baskets make needless must have been never-buyers. This is the
    /// derivative of their log rate by the chance of one more unit that leaves the visits as they are.
    /// </summary>
    public double NeverBuyersForBaskets { get; } =
        layout.LeaversFollowCustomers
            ? parameters.Skip(layout.Levels.Start).Take(layout.Products).Sum(Math.Exp)
                / Math.Exp(parameters[layout.Levels.Start + layout.Products])
            : 0;

    /// <summary>What a period's rates are multiplied by: its length and its hour's traffic.</summary>
    public double Exposure(ShelfPeriod period) => period.Length * (hours.Length > 0 ? hours[period.Hour] : 1);

    public PriceEffect? EffectOf(OfferPrices? offerPrices) =>
        offerPrices is null ? null : new(layout, parameters, offerPrices);

    /// <summary>
    /// Fills in the customers who come for each product, before prices and shocks. The parameters are in units, so that a
    /// change in the size of baskets leaves the expected sales as they are.
    /// </summary>
    public void Tastes(int day, Span<double> customers)
    {
        rates.Read(layout.Days[day], customers);
        for (int outcome = 0; outcome < layout.Outcomes; outcome++)
        {
            double units = Math.Exp(customers[outcome]);
            customers[outcome] = outcome < layout.Products ? units * (1 - noise.MoreChance) : units;
        }
    }
}
