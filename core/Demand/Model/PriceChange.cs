using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MathNet.Numerics;

namespace MarketDiscovery.Demand.Model;

/// <summary>One use of <see cref="Repricing"/>, with its derivatives by the parameters and by the rates that it began with.</summary>
internal sealed class PriceChange
{
    private readonly ShelfEffects effects;
    private readonly Repricing repricing;
    private readonly OfferPrices prices;
    private readonly double logIndex;

    // The products' shares before and after. The derivative of log M is the latter by v, and their difference by log t.
    private readonly double[] usualShares;
    private readonly double[] shares;

    /// <summary>Applies prices to some first-choice rates.</summary>
    public PriceChange(DemandModel model, OfferPrices prices, double[] rates)
    {
        effects = model.Effects;
        repricing = model.Repricing!;
        this.prices = prices;
        usualShares = Vectors.Shares(rates.AsSpan(0, effects.Products));
        logIndex = repricing.Apply(rates, prices);
        shares = Vectors.Shares(rates.AsSpan(0, effects.Products));
    }

    /// <summary>The derivative of r by its log odds.</summary>
    private double ByOdds => repricing.Poaching * (1 - repricing.Poaching);

    public static Repricing RepricingAt(ShelfEffects effects, double[] parameters)
    {
        double[][] slopes = [.. effects.OwnSlopes.Of(parameters).ToArray().Chunk(effects.Slopes.Count)];
        foreach (double[] own in slopes)
        {
            Vectors.AddScaled(own, effects.Slopes.Of(parameters), 1);
        }

        ReadOnlySpan<double> poaching = effects.Poaching.Of(parameters);
        return new Repricing(slopes, SpecialFunctions.Logistic(poaching[0]), poaching[1]);
    }

    /// <summary>Turns changes in log t into those in log lambda, along a direction among the parameters.</summary>
    public void Change(double[] direction, Span<double> changes)
    {
        int products = effects.Products;
        double ofIndex = -Vectors.Dot(usualShares, changes);
        for (int product = 0; product < products; product++)
        {
            ReadOnlySpan<double> distances = prices.Effects(product);
            changes[product] += Vectors.Dot(distances, effects.Slopes.Of(direction));
            changes[product] += Vectors.Dot(distances, OwnSlopes(product, direction));
        }

        ofIndex += Vectors.Dot(shares, changes);
        ReadOnlySpan<double> ofPoaching = effects.Poaching.Of(direction);
        double ofBuyers = (repricing.Poaching * ofIndex) + (ByOdds * ofPoaching[0] * logIndex);
        foreach (ref double change in changes[..products])
        {
            change -= ofBuyers;
        }

        changes[products] -= (repricing.OfNeverBuyers * ofIndex) + (ofPoaching[1] * logIndex);
    }

    /// <summary>The transpose of <see cref="Change"/>: it turns slopes by log lambda into those by log t.</summary>
    public void PassBack(Span<double> slopes, double[] gradient)
    {
        int products = effects.Products;
        double ofBuyers = Vectors.Sum(slopes[..products]);
        Span<double> byPoaching = effects.Poaching.Of(gradient);
        byPoaching[0] -= ByOdds * logIndex * ofBuyers;
        byPoaching[1] -= logIndex * slopes[products];

        double byIndex = -(repricing.Poaching * ofBuyers) - (repricing.OfNeverBuyers * slopes[products]);
        Vectors.AddScaled(slopes[..products], shares, byIndex);
        for (int product = 0; product < products; product++)
        {
            Vectors.AddScaled(effects.Slopes.Of(gradient), prices.Effects(product), slopes[product]);
            Vectors.AddScaled(OwnSlopes(product, gradient), prices.Effects(product), slopes[product]);
        }

        Vectors.AddScaled(slopes[..products], usualShares, -byIndex);
    }

    private Span<double> OwnSlopes(int product, double[] values) =>
        effects.OwnSlopes.Of(values).Slice(product * effects.Slopes.Count, effects.Slopes.Count);
}
