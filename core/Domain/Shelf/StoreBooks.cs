namespace MarketDiscovery.Domain;

/// <summary>What a store's records say of each product beside its sales. NaN is what they do not say.</summary>
/// <param name="Stock">Its last periods.</param>
/// <param name="Costs">What a unit costs the store.</param>
/// <param name="Prices">What a unit sells for, where that does not come from the fit's prices.</param>
internal sealed record StoreBooks(StockTrail[] Stock, double[] Costs, double[] Prices)
{
    public static StoreBooks Unknown(int products)
    {
        double[] Blank() => [.. Enumerable.Repeat(double.NaN, products)];
        return new StoreBooks([.. Enumerable.Repeat(StockTrail.Unknown, products)], Blank(), Blank());
    }

    public StoreBooks In(ProductOrder order) => new(order.Of(Stock), order.Of(Costs), order.Of(Prices));

    /// <summary>What a unit earns; NaN if its cost or its price is unknown.</summary>
    /// <param name="product">The product.</param>
    /// <param name="offer">The prices and features of the time, if the fit has any.</param>
    /// <param name="priceFactor">What turns those prices into the store's.</param>
    public double Margin(int product, OfferPrices? offer, double priceFactor) =>
        Price(product, offer, priceFactor) - Costs[product];

    public double Price(int product, OfferPrices? offer, double priceFactor) =>
        offer is { PriceLevels.HasPrices: true } ? offer.Price(product) * priceFactor : Prices[product];
}
