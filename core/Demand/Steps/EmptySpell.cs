using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand.Steps;

/// <summary>A time in which a product's shelf was probably empty, though no record says so.</summary>
/// <param name="Product">The product's number.</param>
/// <param name="FirstDay">The place among the panel's days of the day on which it began.</param>
/// <param name="FirstPeriod">The place of its first period in that day.</param>
/// <param name="Periods">How many of the store's open periods it lasted.</param>
/// <param name="Chance">The highest chance, among those periods, that the shelf was empty.</param>
internal sealed record EmptySpell(int Product, int FirstDay, int FirstPeriod, int Periods, double Chance)
{
    /// <summary>The panel's days, with each spell's product off the shelf.</summary>
    public static ShelfDay[] Apply(IReadOnlyList<EmptySpell> spells, Panel panel)
    {
        Dictionary<int, ShelfPeriod[]> changed = [];
        foreach (EmptySpell spell in spells)
        {
            foreach ((int day, int period) in spell.Places(panel))
            {
                if (!changed.TryGetValue(day, out ShelfPeriod[]? periods))
                {
                    periods = [.. panel.Days[day].Periods];
                    changed[day] = periods;
                }

                periods[period] = periods[period] with { Offer = periods[period].Offer.Without(spell.Product) };
            }
        }

        return
        [
            .. panel.Days.Select(
                (day, number) =>
                    changed.TryGetValue(number, out ShelfPeriod[]? periods) ? day with { Periods = periods } : day
            ),
        ];
    }

    /// <summary>Whether it goes on into the last period of its store.</summary>
    public bool LastsToEnd(Panel panel)
    {
        (int day, int period) = Places(panel).Last();
        return period == panel.Days[day].Periods.Count - 1
            && panel.Days.ElementAtOrDefault(day + 1)?.Store != panel.Days[day].Store;
    }

    public IEnumerable<(int Day, int Period)> Places(Panel panel)
    {
        int day = FirstDay;
        int period = FirstPeriod;
        for (int count = 0; count < Periods; count++)
        {
            yield return (day, period);
            period++;
            if (period == panel.Days[day].Periods.Count)
            {
                day++;
                period = 0;
            }
        }
    }
}
