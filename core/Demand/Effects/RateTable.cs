using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand.Effects;

/// <summary>
/// The linear map from parameters to the logarithms of a day's first-choice rates, for one store at a time. It goes by
/// way of a vector for each knot, between which a day is interpolated.
/// </summary>
/// <param name="layout">What the parameters mean.</param>
/// <param name="parameters">Their values, or a direction among them.</param>
/// <param name="lastDay">The last day that will be asked for, if that is after the data.</param>
internal sealed class RateTable(ParameterLayout layout, double[] parameters, int lastDay = 0)
{
    private readonly ShelfEffects effects = layout.Effects;
    private readonly double[] ofStore =
    [
        .. parameters.AsSpan(0, layout.Effects.SharedCount),
        .. layout.OfStore(0, parameters),
    ];

    private readonly double[][] knots =
    [
        .. Enumerable
            .Range(0, layout.Effects.Knots.Through(Math.Max(lastDay, layout.Effects.Panel.Calendar.LastDay)))
            .Select(_ => new double[layout.Effects.Width]),
    ];

    public void TurnTo(int slot)
    {
        layout.OfStore(slot, parameters).CopyTo(ofStore.AsSpan(effects.SharedCount));
        for (int knot = 0; knot < knots.Length; knot++)
        {
            Array.Clear(knots[knot]);
            foreach (SlowEffect effect in effects.Slow)
            {
                effect.AddAt(knot, ofStore, knots[knot]);
            }
        }
    }

    public void Read(ShelfDay day, Span<double> logRates)
    {
        double common = 0;
        foreach (DayEffect effect in effects.Daily)
        {
            (int index, double amount) = effect.On(day);
            common += amount * ofStore[effect.Start + index];
        }

        logRates[..effects.Outcomes].Fill(common);
        logRates[effects.Outcomes..].Clear();
        (int knot, double past) = effects.Knots.Locate(day.Number);
        Vectors.AddScaled(logRates, knots[knot], 1 - past);
        Vectors.AddScaled(logRates, knots[knot + 1], past);
    }
}

/// <summary>The transpose of <see cref="RateTable"/>: it carries slopes by the days' log rates back to the parameters.</summary>
internal sealed class RateSlopes(ParameterLayout layout)
{
    private readonly ShelfEffects effects = layout.Effects;

    private readonly double[][] knots =
    [
        .. Enumerable.Range(0, layout.Effects.Knots.Count).Select(_ => new double[layout.Effects.Width]),
    ];

    /// <summary>One store's vector. Its shared part adds up over the stores.</summary>
    public double[] Gradient { get; } = new double[layout.Effects.Count];

    public void Add(ShelfDay day, ReadOnlySpan<double> slopes)
    {
        double common = Vectors.Sum(slopes[..effects.Outcomes]);
        foreach (DayEffect effect in effects.Daily)
        {
            (int index, double amount) = effect.On(day);
            Gradient[effect.Start + index] += amount * common;
        }

        (int knot, double past) = effects.Knots.Locate(day.Number);
        Vectors.AddScaled(knots[knot], slopes, 1 - past);
        Vectors.AddScaled(knots[knot + 1], slopes, past);
    }

    /// <summary>Sets a store's own block from the days that were added since the last store.</summary>
    public void EndStore(int slot, double[] gradient)
    {
        for (int knot = 0; knot < knots.Length; knot++)
        {
            foreach (SlowEffect effect in effects.Slow)
            {
                effect.PassBack(knot, knots[knot], Gradient);
            }

            Array.Clear(knots[knot]);
        }

        Span<double> own = Gradient.AsSpan(effects.SharedCount);
        own.CopyTo(layout.OfStore(slot, gradient));
        own.Clear();
    }

    public void AddSharedTo(double[] gradient) =>
        Vectors.AddScaled(gradient.AsSpan(0, effects.SharedCount), Gradient, 1);
}
