namespace MarketDiscovery.Domain;

/// <summary>The prices and features under which products were offered. Two with the same values are equal.</summary>
internal sealed class Conditions : IEquatable<Conditions>
{
    private readonly double[] values;
    private readonly double[] effects;
    private readonly int hash;

    /// <param name="values">For each product its price and then its features. NaN stands for the usual value.</param>
    /// <param name="tariff">Null while a table is being read, when the usual values are not known yet.</param>
    public Conditions(double[] values, Tariff? tariff = null)
    {
        this.values = tariff is null
            ? values
            : [.. values.Select((value, index) => double.IsNaN(value) ? tariff.Usual[index] : value)];
        effects = tariff is null ? [] : [.. this.values.Select(tariff.Effect)];
        Tariff = tariff!;
        hash = this.values.Aggregate(0, HashCode.Combine);
    }

    public Tariff Tariff { get; }

    public ReadOnlySpan<double> Values => values;

    public double Price(int product) => values[product * Tariff.Width];

    /// <summary>
    /// How far a product's price and features are from the usual ones, each in its own standard deviations.
    /// </summary>
    public ReadOnlySpan<double> Effects(int product) => effects.AsSpan(product * Tariff.Width, Tariff.Width);

    /// <summary>Whether a ranking's item is cheap enough.</summary>
    public bool Suits(int item) => Tariff.Under(item) is not { } limit || Price(Tariff.ProductOf(item)) < limit;

    public Conditions WithPrice(int product, double price)
    {
        double[] changed = [.. values];
        changed[product * Tariff.Width] = price;
        return new Conditions(changed, Tariff);
    }

    public Conditions WithUsual(int product)
    {
        double[] changed = [.. values];
        changed.AsSpan(product * Tariff.Width, Tariff.Width).Fill(double.NaN);
        return new Conditions(changed, Tariff);
    }

    public bool Equals(Conditions? other) =>
        other is not null && hash == other.hash && Values.SequenceEqual(other.Values);

    public override bool Equals(object? obj) => Equals(obj as Conditions);

    public override int GetHashCode() => hash;
}
