namespace MarketDiscovery.Runs;

/// <summary>One row of the answer to predict.</summary>
/// <param name="Row">The offer's place among those that were asked about, from 1.</param>
/// <param name="Product">Null for no purchase.</param>
/// <param name="Probability">That an arriving customer does this.</param>
/// <param name="Units">What the product sells in an average period; null for no purchase.</param>
internal sealed record PredictedChoice(int Row, string? Product, double Probability, double? Units)
{
    public static IEnumerable<PredictedChoice> All(
        MarketModel model,
        int row,
        IEnumerable<(string? Product, double Probability)> choices
    ) =>
        choices.Select(choice => new PredictedChoice(
            row,
            choice.Product,
            choice.Probability,
            choice.Product is null ? null : choice.Probability * model.ArrivalRate * model.UnitsPerCustomer
        ));
}
