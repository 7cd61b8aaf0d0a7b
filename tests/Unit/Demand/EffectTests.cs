using MarketDiscovery.Demand.Effects;
using MarketDiscovery.Demand.Model;
using MarketDiscovery.Demand.Steps;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Tests.Demand;

public class EffectTests
{
    [Fact]
    public void Every_value_has_a_name_and_a_key_of_its_own()
    {
        (Shelf shelf, DemandState state) = Models.Untidy(visits: true, events: true);
        ParameterLayout layout = shelf.ModelOf(state).Layout;
        var keys = layout
            .Blocks.SelectMany(block => block.Effect.Keys.Select(key => (block.Store, block.Effect.Name, key)))
            .ToHashSet();
        Assert.Equal(layout.Count, keys.Count);
    }

    [Fact]
    public void A_far_date_keeps_the_level_the_store_its_tastes_and_the_calendar_and_nothing_else()
    {
        (Shelf shelf, DemandState state) = Models.Untidy(visits: false, events: false);
        DemandModel model = shelf.ModelOf(state);
        var far = new ShelfDay(shelf.Panel.Calendar.LastDay + 28_000, []) { Store = 1 };
        var rates = new RateTable(model.Layout, model.Parameters, far.Number);
        double[] found = new double[shelf.Effects.Width];
        rates.TurnTo(1);
        rates.Read(far, found);

        double Value(string effect, int place) =>
            model
                .Layout.Blocks.Single(block => block.Effect.Name == effect && block.Store is null or 1)
                .Of(model.Parameters)[place];

        double Lasting(int product) =>
            Value("product", product)
            + Value("store", 0)
            + Value("taste", product)
            + Value("taste for brand", product / 2)
            + Value("weekday", (int)DateOnly.FromDayNumber(far.Number).DayOfWeek)
            + Value("day of the month", DateOnly.FromDayNumber(far.Number).Day - 1);

        Assert.All(Enumerable.Range(0, 4), product => Assert.Equal(Lasting(product), found[product], 1e-6));
    }
}
