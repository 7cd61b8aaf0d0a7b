using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Effects;

/// <summary>The day of the month, by which wages and benefits are paid.</summary>
internal sealed class DayOfMonthEffect() : DayEffect("day of the month", Prior.Learnt(0.03), Names())
{
    private const int LongestMonth = 31;

    public override (int Index, double Amount) On(ShelfDay day) => (DateOnly.FromDayNumber(day.Number).Day - 1, 1);

    private static EffectKey[] Names() =>
        [.. Enumerable.Range(1, LongestMonth).Select(day => new EffectKey(Key: $"{day:D2}"))];
}
