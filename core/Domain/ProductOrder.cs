namespace MarketDiscovery.Domain;

/// <summary>
/// A renumbering of the products. Random draws and ties follow the products' numbers, so a shelf is fitted in an order
/// that comes from its sales, and results are put back in the order of the names. Then names cannot change a result.
/// </summary>
internal sealed class ProductOrder
{
    // For each new number the old one, and the other way round.
    private readonly int[] oldNumbers;
    private readonly int[] newNumbers;

    private ProductOrder(IEnumerable<int> ordered)
    {
        oldNumbers = [.. ordered];
        newNumbers = [.. Enumerable.Range(0, oldNumbers.Length).OrderBy(number => oldNumbers[number])];
    }

    public static ProductOrder ByName(IReadOnlyList<string> products) =>
        new(Enumerable.Range(0, products.Count).OrderBy(product => products[product], StringComparer.Ordinal));

    /// <summary>From one order of some products to another.</summary>
    public static ProductOrder Between(IReadOnlyList<string> from, IReadOnlyList<string> to)
    {
        Dictionary<string, int> numbers = from.Index().ToDictionary(product => product.Item, product => product.Index);
        return new ProductOrder(to.Select(product => numbers[product]));
    }

    /// <summary>The best seller first. Of two that sold as much, the one that sold earlier.</summary>
    public static Panel BySales(Panel panel)
    {
        double[] sales = panel.Totals();
        double[] lateness = new double[sales.Length];
        foreach (ShelfPeriod period in panel.Periods)
        {
            foreach ((int outcome, double units) in period.Outcomes)
            {
                lateness[outcome] += units * Math.Sqrt(period.Label + 2);
            }
        }

        IEnumerable<int> products = Enumerable.Range(0, panel.NoPurchase);
        return new ProductOrder(
            products.OrderByDescending(product => sales[product]).ThenBy(product => lateness[product])
        ).Of(panel);
    }

    /// <summary>A list by product. Entries after the last product stay where they are.</summary>
    public T[] Of<T>(IReadOnlyList<T> values) =>
        [.. oldNumbers.Select(number => values[number]), .. values.Skip(oldNumbers.Length)];

    /// <summary>A table whose first rows and first columns are both by product.</summary>
    public double[][] OfSquare(double[][] table) => Of(Array.ConvertAll(table, Of));

    private int Outcome(int old) => old < newNumbers.Length ? newNumbers[old] : old;

    private Panel Of(Panel panel)
    {
        PriceLevels? priceLevels = panel.PriceLevels is null ? null : Of(panel.PriceLevels);
        Dictionary<OfferPrices, OfferPrices> offerPrices = [];
        Dictionary<int[], int[]> lists = [];
        int[] Renumbered(int[] products) => products.Length == 0 ? products : [.. products.Select(Outcome).Order()];
        ShelfPeriod Reordered(ShelfPeriod period)
        {
            OfferPrices? prices = period.Offer.OfferPrices;
            if (prices is not null && !offerPrices.ContainsKey(prices))
            {
                offerPrices[prices] = new OfferPrices(
                    OfValues(prices.Values.ToArray(), priceLevels!.Width),
                    priceLevels
                );
            }

            if (!lists.TryGetValue(period.Unlisted, out int[]? unlisted))
            {
                unlisted = Renumbered(period.Unlisted);
                lists[period.Unlisted] = unlisted;
            }

            OfferSet offer = OfferSet.Of(period.Offer.ToArray().Select(Outcome), oldNumbers.Length) with
            {
                OfferPrices = prices is null ? null : offerPrices[prices],
            };
            OutcomeCount[] outcomes = Array.ConvertAll(period.Outcomes, seen =>
                seen with
                {
                    Outcome = Outcome(seen.Outcome),
                }
            );
            Array.Sort(outcomes, (first, second) => first.Outcome - second.Outcome);
            return new ShelfPeriod(
                period.Label,
                period.Hour,
                period.Length,
                offer,
                Renumbered(period.SoldOut),
                outcomes
            )
            {
                Unlisted = unlisted,
                Restocked =
                [
                    .. period
                        .Restocked.Select(stock => stock with { Product = Outcome(stock.Product) })
                        .OrderBy(stock => stock.Product),
                ],
                KnownGaps =
                [
                    .. period
                        .KnownGaps.Select(gap => gap with { Product = Outcome(gap.Product) })
                        .OrderBy(gap => gap.Product),
                ],
            };
        }

        return panel.WithPeriods(Reordered) with
        {
            Products = Of(panel.Products),
            PriceLevels = priceLevels,
            PriceFactors = [.. panel.PriceFactors.Select(Of)],
            Attributes = [.. panel.Attributes.Select(Of)],
        };
    }

    /// <summary>The groups are numbered afresh too, since their numbers also came from the names.</summary>
    private ProductAttribute Of(ProductAttribute attribute)
    {
        int[] groups = Of(attribute.Groups);
        int[] inOrder = [.. groups.Where(group => group >= 0).Distinct()];
        return attribute with
        {
            Groups = Array.ConvertAll(groups, group => Array.IndexOf(inOrder, group)),
            Positions = attribute.Positions.Length == 0 ? [] : Of(attribute.Positions),
        };
    }

    private PriceLevels Of(PriceLevels priceLevels) =>
        priceLevels with
        {
            Usual = OfValues(priceLevels.Usual, priceLevels.Width),
            Lowest = OfValues(priceLevels.Lowest, priceLevels.Width),
            Highest = OfValues(priceLevels.Highest, priceLevels.Width),
            Limits =
            [
                .. priceLevels
                    .Limits.Select(limit => limit with { Product = Outcome(limit.Product) })
                    .OrderBy(limit => limit.Product),
            ],
        };

    private double[] OfValues(double[] values, int width) => [.. Of([.. values.Chunk(width)]).SelectMany(own => own)];
}
