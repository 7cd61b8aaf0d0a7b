using System.Text.Json.Serialization;
using MarketDiscovery.Analysis;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Documents;

/// <summary>One store's customers in model.json. The lists are in the order of the products.</summary>
internal sealed record StoreEntry(string Store, double ArrivalRate, double[] FirstChoices)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? UsualPrices { get; init; }

    public static StoreEntry Of(StoreCustomers store, ProductOrder order) =>
        new(store.Name, store.ArrivalRate, order.Of(store.FirstChoices))
        {
            UsualPrices = store.UsualPrices is { } prices ? order.Of(prices) : null,
        };

    public bool IsSound(int products) =>
        DemandEntry.AreChances(FirstChoices, products)
        && (UsualPrices is null || (UsualPrices.Length == products && UsualPrices.All(price => price > 0)));

    /// <summary>
    /// The chain's model as it stands for this store. Only the demand model knows stores, so it is the whole forecast.
    /// Each type grows or shrinks with its first choice.
    /// </summary>
    public ModelDocument Within(ModelDocument chain)
    {
        DemandEntry demand = chain.Forecast.Demand!;
        var catalogue = new Catalogue(chain.Products);
        double Scaled(TypeEntry type)
        {
            int first = type.Ranking is [var name, ..]
                ? catalogue.Number(name, ResultFiles.Model)
                : chain.Products.Count;
            bool bothHaveIt = demand.FirstChoices[first] > 0 && FirstChoices[first] > 0;
            return type.Probability * (bothHaveIt ? FirstChoices[first] / demand.FirstChoices[first] : 1);
        }

        double total = chain.Types.Sum(Scaled);
        return chain with
        {
            Types =
            [
                .. chain
                    .Types.Select(type => type with { Probability = Scaled(type) / total })
                    .OrderByDescending(type => type.Probability),
            ],
            ArrivalRate = ArrivalRate,
            Forecast = chain.Forecast with
            {
                TypesWeight = 0,
                Members = null,
                Demand = demand with
                {
                    Weight = 1,
                    FirstChoices = FirstChoices,
                    SecondChoices = new SecondChoices(demand.SecondChoices)
                        .Following(FirstChoices, demand.FirstChoices)
                        .Rows,
                },
            },
            Prices =
                UsualPrices is null || chain.Prices is null
                    ? chain.Prices
                    : chain.Prices with
                    {
                        Products = [.. chain.Prices.Products.Zip(UsualPrices, WithPrice)],
                    },
            Stores = null,
        };
    }

    private static ProductPriceLevelsEntry WithPrice(ProductPriceLevelsEntry product, double price) =>
        product with
        {
            Usual = [price, .. product.Usual[1..]],
        };
}
