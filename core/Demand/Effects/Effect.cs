namespace MarketDiscovery.Demand.Effects;

/// <summary>What one value of an effect belongs to, in terms that stay the same when the data grows.</summary>
internal readonly record struct EffectKey(string? Product = null, string? Key = null);

/// <summary>One value of one effect. The store is null where the chain shares it.</summary>
internal readonly record struct EffectValue(string? Store, string Effect, EffectKey Key, double Value);

/// <summary>
/// A named group of the demand model's parameters with one prior. Each is the logarithm of a factor. Its place is in
/// the vector of one store, which holds the chain's shared values and then the store's own.
/// </summary>
/// <param name="name">What results call it.</param>
/// <param name="prior">Its prior.</param>
/// <param name="keys">One for each value. There are none where the data has no use for the effect.</param>
internal class Effect(string name, Prior prior, IReadOnlyList<EffectKey> keys)
{
    public string Name => name;

    public Prior Prior => prior;

    public IReadOnlyList<EffectKey> Keys => keys;

    public int Count { get; } = keys.Count;

    /// <summary>Whether each store has its own values.</summary>
    public bool ByStore { get; init; }

    /// <summary>The prior's mean for a store and a value, which is also where a fit starts.</summary>
    public Func<int, int, double> Centre { get; init; } = (_, _) => 0;

    /// <summary>How many values each knot has.</summary>
    public virtual int Lanes => Count;

    /// <summary>The place of its first value. Whoever lists the effects sets it.</summary>
    public int Start { get; set; }

    public Span<double> Of(double[] storeVector) => storeVector.AsSpan(Start, Count);
}
