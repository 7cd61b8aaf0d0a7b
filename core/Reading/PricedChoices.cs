using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading;

/// <summary>
/// One segment's single choices with their prices. Hardly two are alike, so they are kept one by one and not tallied.
/// </summary>
internal sealed class PricedChoices(int width, string place)
{
    // Folds take these groups whole, and more of them would only cost time.
    private const int MostGroups = 1_000;

    // Enough for the most folds. Rows with large counts get no more, since each part of one costs as much as a row.
    private const int FewestGroups = 20;
    private const int CheapPeriods = 20_000;
    private readonly List<Choice> choices = [];
    private long periods;

    /// <param name="offered">The products' codes.</param>
    /// <param name="values">For each of them in turn, its price and features.</param>
    /// <param name="chosen">A code, or that of no purchase.</param>
    /// <param name="count">How many periods were like this.</param>
    /// <param name="arrived">Whether they had a customer.</param>
    public void Add(ReadOnlySpan<int> offered, ReadOnlySpan<double> values, int chosen, int count, bool arrived = true)
    {
        periods += count;
        if (choices.Count == Limits.PricedChoices)
        {
            throw Limits.Passed(
                place,
                Limits.PricedChoices,
                "choices with prices",
                "Fit a sample, or each category on its own."
            );
        }

        if (arrived && count > 0)
        {
            choices.Add(new Choice([.. offered], [.. values], chosen, count));
        }
    }

    /// <summary>Null without any choice.</summary>
    public Panel? Build(ProductNames names)
    {
        if (choices.Count == 0)
        {
            return null;
        }

        var products = new ShelfProducts(choices.SelectMany(choice => choice.Offered), names, place);
        ShelfPeriod[] all = [.. choices.Select(choice => PeriodOf(choice, products))];
        choices.Clear();

        // Sorting takes away the order of the rows, and shuffling then takes away that of the prices.
        Array.Sort(all, Compare);
        Random random = Seeds.Stream(0);
        random.Shuffle(all);
        ShelfDay[] groups =
        [
            .. Deal(all, random).Where(group => group.Count > 0).Select((group, number) => new ShelfDay(number, group)),
        ];
        var calendar = new ShelfCalendar(0, groups.Length - 1, Step: 0, HasHours: false);
        return new Panel(products.Names, Labels: [""], "period", HasVisits: true, calendar, groups)
        {
            ChoicePeriods = periods,
        };
    }

    /// <summary>
    /// Deals out the customers. Those of one row chose independently, so they go to different groups.
    /// </summary>
    private static List<ShelfPeriod>[] Deal(ShelfPeriod[] all, Random random)
    {
        bool cheap = all.Sum(period => Math.Min(period.Length, MostGroups)) <= Math.Max(CheapPeriods, 2 * all.Length);
        List<ShelfPeriod>[] groups =
        [
            .. Enumerable.Range(0, cheap ? MostGroups : FewestGroups).Select(_ => new List<ShelfPeriod>()),
        ];
        int next = 0;
        foreach (ShelfPeriod period in all)
        {
            foreach (int count in Parts((int)period.Length, groups.Length, random))
            {
                if (count > 0)
                {
                    groups[next].Add(WithCount(period, count));
                }

                next = (next + 1) % groups.Length;
            }
        }

        return groups;
    }

    /// <summary>One customer a part if there are few, and otherwise a multinomial draw.</summary>
    private static IEnumerable<int> Parts(int customers, int groups, Random random)
    {
        bool few = customers <= groups;
        for (int partsLeft = Math.Min(customers, groups); partsLeft > 0; partsLeft--)
        {
            int part = few ? 1 : (int)Draws.Binomial(customers, 1.0 / partsLeft, random);
            customers -= part;
            yield return part;
        }
    }

    private static ShelfPeriod WithCount(ShelfPeriod period, int count) =>
        count == period.Length
            ? period
            : new ShelfPeriod(
                Label: 0,
                Hour: 0,
                count,
                period.Offer,
                SoldOut: [],
                [period.Outcomes[0] with { Count = count }]
            );

    private static int Compare(ShelfPeriod first, ShelfPeriod second)
    {
        (int, int, int, double) order = (
            first.Offer.Conditions!.Values.SequenceCompareTo(second.Offer.Conditions!.Values),
            first.Offer.Words.SequenceCompareTo(second.Offer.Words),
            first.Outcomes[0].Outcome - second.Outcomes[0].Outcome,
            first.Length - second.Length
        );
        return order.CompareTo((0, 0, 0, 0));
    }

    private ShelfPeriod PeriodOf(Choice choice, ShelfProducts products)
    {
        int[] offered = Array.ConvertAll(choice.Offered, products.Outcome);
        double[] values = products.NoValues(width);
        foreach ((int position, int product) in offered.Index())
        {
            choice.Values.AsSpan(position * width, width).CopyTo(values.AsSpan(product * width));
        }

        OfferSet offer = OfferSet.Of(offered, products.Names.Length) with { Conditions = new Conditions(values) };
        return new ShelfPeriod(
            Label: 0,
            Hour: 0,
            choice.Count,
            offer,
            SoldOut: [],
            [new OutcomeCount(products.Outcome(choice.Chosen), choice.Count)]
        );
    }

    private readonly record struct Choice(int[] Offered, double[] Values, int Chosen, int Count);
}
