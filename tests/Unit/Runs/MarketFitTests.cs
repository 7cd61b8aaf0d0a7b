namespace MarketDiscovery.Tests.Runs;

/// <summary>The library as its users call it.</summary>
public sealed class MarketFitTests : IDisposable
{
    // Of 100 who want a, 40 take b when it is gone. Another 100 want only b.
    private const string Market = "store,offered,chosen,count\n1,a|b|c,a,1000\n1,a|b|c,b,1000\n1,b,b,1400\n1,b,,600\n";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Run_gives_the_types_the_demand_the_substitution_and_the_warnings()
    {
        var fit = MarketFit.Run(scratch.Write("market.csv", Market));
        Assert.Equal(
            [("b", 0.5), ("a", 0.3), ("ab", 0.2)],
            fit.Model.Types.Select(type => (string.Concat(type.Ranking), Math.Round(type.Probability, 6)))
        );
        Assert.Equal(600, fit.Demand[0].LostSales, 1e-3);
        Assert.Equal(400, fit.Demand[1].RecapturedSales, 1e-3);
        Assert.Equal(0.4, fit.Substitution.Single(row => row is { Product: "a", Substitute: "b" }).Share, 0.1);
        Assert.Contains(fit.Warnings, warning => warning.Contains("never sold: 'c'", StringComparison.Ordinal));
    }

    [Fact]
    public void Run_gives_the_model_that_a_run_to_a_folder_stores()
    {
        string path = scratch.Write("market.csv", Market);
        MarketFit.RunToFolder(path, scratch.At("out"));
        Assert.Equal(
            MarketModel.Load(scratch.At("out")).Predict(["b", "c"]),
            MarketFit.Run(path).Model.Predict(["b", "c"])
        );
    }

    [Fact]
    public void Run_refuses_segments_and_bad_options_and_can_be_cancelled()
    {
        string path = scratch.Write("market.csv", Market);
        Given.Refused(() => MarketFit.Run(path, new() { By = "store" }), "RunToFolder");
        Given.Refused(() => MarketFit.Run(path, new() { Folds = 1 }), "folds has '1'");
        Assert.Throws<OperationCanceledException>(() =>
            MarketFit.Run(path, cancellation: new CancellationToken(canceled: true))
        );
    }
}
