namespace MarketDiscovery.Tests.Runs;

/// <summary>However a question about a shelf is asked, one model answers it.</summary>
public sealed class OneModelTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_substitution_table_is_what_the_stored_model_predicts_with_or_without_folds()
    {
        string data = scratch.Write("milk.csv", string.Join('\n', File.ReadLines(Checkout.Sample).Take(1 + (8 * 84))));
        var options = new FitOptions { Prices = true };
        var fit = MarketFit.Run(data, options);
        MarketFit.RunToFolder(data, scratch.At("out"), options with { Folds = 0 });
        var stored = MarketModel.Load(scratch.At("out"));
        Assert.Contains(stored.Types, type => type is { RankingByPrice.Count: > 1, IsOpen: true });

        foreach (Predictor predictor in (Predictor[])[Predictor.Forecast, Predictor.Types])
        {
            double Chance(IEnumerable<string> offer, string? outcome) =>
                stored.Predict([.. offer], predictor).Single(choice => choice.Product == outcome).Probability;

            Assert.All(fit.Substitution, row =>
            {
                double gained =
                    Chance(stored.Products.Except([row.Product]), row.Substitute)
                    - Chance(stored.Products, row.Substitute);
                Assert.Equal(gained / Chance(stored.Products, row.Product), row.Share, 1e-6);
            });
        }
    }
}
