using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Model;

/// <summary>
/// How sales vary beyond the chance arrival of customers. The shocks are gamma with mean 1, so a shape is one over a
/// variance.
/// </summary>
/// <param name="DayShape">Of the shock that a store's day gives to all its rates.</param>
/// <param name="ProductShape">Of the shock that a product's sales get on a day.</param>
/// <param name="LeaverShape">Of that to the visitors who buy nothing.</param>
/// <param name="MoreChance">The chance that a customer takes one more unit (the Pólya-Aeppli distribution).</param>
/// <param name="Unusual">Holidays and the like, whose shock one gamma would shrink too far.</param>
internal sealed record Noise(
    double DayShape,
    double ProductShape,
    double LeaverShape,
    double MoreChance,
    UnusualDays Unusual
)
{
    /// <summary>A shock of 16%.</summary>
    public const double UsualShape = 40;

    /// <summary>That of the prior of a shape's logarithm: from a shock of 2% to one of 150% within two deviations.</summary>
    public const double VarianceOfLogShape = 5;

    /// <summary>A shock of 0.1%, which is none to the rest of the fit.</summary>
    public const double LargestShape = 1e6;

    /// <summary>What a stated share of a period in stock means.</summary>
    public ShareOfTraffic Shares { get; init; }

    public double UnitsACustomer => 1 / (1 - MoreChance);

    /// <summary>Units tell less than customers would: their squared relative error is this over the customers.</summary>
    public double BasketFactor => 1 + MoreChance;

    public static Noise Start(ShelfEffects effects) =>
        new(
            effects.HasTraffic ? UsualShape : LargestShape,
            UsualShape,
            UsualShape,
            effects.Rough.MoreChance,
            UnusualDays.Start(effects)
        );

    /// <summary>Between this and another, with the shapes mixed by their logarithms.</summary>
    public Noise Towards(Noise other, double part)
    {
        double Mixed(double own, double theirs) => own * Math.Pow(theirs / own, part);

        return new Noise(
            Mixed(DayShape, other.DayShape),
            Mixed(ProductShape, other.ProductShape),
            Mixed(LeaverShape, other.LeaverShape),
            double.Lerp(MoreChance, other.MoreChance, part),
            Unusual.Towards(other.Unusual, part)
        )
        {
            Shares = new ShareOfTraffic(double.Lerp(Shares.LogPower, other.Shares.LogPower, part)),
        };
    }
}
