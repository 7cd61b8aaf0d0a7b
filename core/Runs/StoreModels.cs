using MarketDiscovery.Documents;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Runs;

/// <summary>Rewrites a chain's model as it stands for one of its stores. Each type grows or shrinks with its first choice.</summary>
internal sealed class StoreModels(ModelDocument chain, StoreEntry store)
{
    private readonly DemandEntry demand = chain.Ensemble.Demand!;
    private readonly Catalogue catalogue = new(chain.Products);

    public ModelDocument Rewritten()
    {
        ModelDocument own = chain with { ArrivalRate = store.ArrivalRate, Carried = store.Carried, Stores = null };
        return demand.LeavingOdds is null ? InFormat3(own) : InItsMoney(own);
    }

    private int Number(string? product) =>
        product is null ? chain.Products.Count : catalogue.Number(product, ResultFiles.Model);

    private TypeEntry[] Types(Func<TypeEntry, string?> firstChoiceOf)
    {
        double Scaled(TypeEntry type)
        {
            int first = Number(firstChoiceOf(type));
            bool bothHaveIt = demand.FirstChoices[first] > 0 && store.FirstChoices[first] > 0;
            return type.Probability * (bothHaveIt ? store.FirstChoices[first] / demand.FirstChoices[first] : 1);
        }

        double total = chain.Types.Sum(Scaled);
        return
        [
            .. chain
                .Types.Select(type => type with { Probability = Scaled(type) / total })
                .OrderByDescending(type => type.Probability),
        ];
    }

    /// <summary>Every price of a product is multiplied by the store's usual price over the chain's.</summary>
    private ModelDocument InItsMoney(ModelDocument own)
    {
        double Factor(int product) => (store.UsualPrices?[product] / chain.Prices?.Products[product].Usual[0]) ?? 1;

        RankedEntry Repriced(RankedEntry item) => item with { Under = item.Under * Factor(Number(item.Product)) };

        TypeEntry[] types = Types(type =>
            type.RankingByPrice is { } items
                ? items.FirstOrDefault(item => item.Under is null)?.Product
                : type.Ranking.ElementAtOrDefault(0)
        );
        return own with
        {
            Types = Array.ConvertAll(types, type =>
                type with
                {
                    RankingByPrice = type.RankingByPrice?.Select(Repriced).ToArray(),
                }
            ),
            Ensemble = chain.Ensemble with { Demand = demand with { FirstChoices = store.FirstChoices } },
            Prices = chain.Prices is { } prices
                ? prices with
                {
                    Products = [.. prices.Products.Select((entry, product) => entry.Times(Factor(product)))],
                }
                : null,
        };
    }

    /// <summary>There only the demand model knew stores, so it is the whole ensemble.</summary>
    private ModelDocument InFormat3(ModelDocument own)
    {
        static ProductPriceLevelsEntry WithPrice(ProductPriceLevelsEntry product, double price) =>
            product with
            {
                Usual = [price, .. product.Usual[1..]],
            };

        double[][] rows = new SecondChoices(demand.SecondChoices)
            .Following(store.FirstChoices, demand.FirstChoices)
            .Rows;
        return own with
        {
            Types = Types(type => type.Ranking.ElementAtOrDefault(0)),
            Ensemble = chain.Ensemble with
            {
                TypesWeight = 0,
                Members = null,
                Demand = demand with { Weight = 1, FirstChoices = store.FirstChoices, SecondChoices = rows },
            },
            Prices =
                store.UsualPrices is null || chain.Prices is null
                    ? chain.Prices
                    : chain.Prices with
                    {
                        Products = [.. chain.Prices.Products.Zip(store.UsualPrices, WithPrice)],
                    },
        };
    }
}
