using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Effects;

/// <summary>An effect on all the rates of a store's day. It answers for any day, also one that has not come yet.</summary>
internal abstract class DayEffect(string name, Prior prior, IReadOnlyList<EffectKey> keys) : Effect(name, prior, keys)
{
    /// <summary>Which of its values acts on a day, and what that is multiplied by. The amount is 0 where none does.</summary>
    public abstract (int Index, double Amount) On(ShelfDay day);
}

/// <summary>The day of the week.</summary>
internal sealed class WeekdayEffect() : DayEffect("weekday", new Prior(0.3), Names())
{
    public override (int Index, double Amount) On(ShelfDay day) => (day.Weekday, 1);

    private static EffectKey[] Names() =>
        [
            .. Enumerable
                .Range(0, ShelfCalendar.DaysInWeek)
                .Select(day => new EffectKey(Key: DateOnly.FromDayNumber(day).DayOfWeek.ToString())),
        ];
}
