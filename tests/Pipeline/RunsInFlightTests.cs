using System.Text.Json;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Fitting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Runs;

namespace MarketDiscovery.PipelineTests;

/// <summary>
/// A deployment must be able to finish the runs that an earlier one began. The golden files are never written again.
/// </summary>
public sealed class RunsInFlightTests
{
    [Theory]
    [InlineData("ticket.json", typeof(Ticket))]
    [InlineData("summary.json", typeof(SegmentSummary))]
    [InlineData("cursor.json", typeof(RunCursor))]
    [InlineData("../latest.json", typeof(Latest))]
    [InlineData("../run.json", typeof(RunDocument))]
    [InlineData("../run.json", typeof(RunDocument), 2)]
    [InlineData("../run.json", typeof(RunDocument), 3)]
    [InlineData("../run.json", typeof(RunDocument), 4)]
    public void What_was_stored_opens_whole(string name, Type type, int format = 1)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Golden(name, format)))!;
        Assert.True(
            JsonNode.DeepEquals(
                stored,
                JsonSerializer.SerializeToNode(stored.Deserialize(type, Blobs.Json), Blobs.Json)
            )
        );
    }

    [Theory]
    [InlineData("state-discovered.json")]
    [InlineData("state-refining.json")]
    [InlineData("fold.json")]
    [InlineData("draw.json")]
    public void What_was_stored_of_a_fit_passes_through_the_working_records_whole(string name)
    {
        byte[] stored = File.ReadAllBytes(Golden(name));
        byte[] again = name.StartsWith("state", StringComparison.Ordinal)
            ? FitStateDocument.Write(FitStateDocument.Read(stored))
            : RefitDocument.Write(RefitDocument.Read(stored));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(stored), JsonNode.Parse(again)));
    }

    [Fact]
    public void The_same_request_still_names_the_same_run()
    {
        Ticket stored = Read<Ticket>("ticket.json");
        Assert.Equal(stored.Run.Id, Ticket.For(stored.Drop, stored.Options).Run.Id);
    }

    [Theory]
    [InlineData("state-discovered.json")]
    [InlineData("state-refining.json")]
    public void A_fit_of_format_1_resumes_and_ends_with_its_types(string state)
    {
        Observations data = DatasetFile.Read(File.OpenRead(Golden("dataset.bin"))).Usable();
        FitState ended = new Fitter(data, Read<Ticket>("ticket.json").Options!).Run(
            FitStateDocument.Read(File.ReadAllBytes(Golden(state)))
        );
        var golden = MarketModel.Load(Golden("../model.json"));
        Assert.Equal(golden.LogLikelihood, ended.Current!.LogLikelihood, 1e-6);
        Assert.Equal(
            golden.Types.Select(type => type.Ranking),
            ended.Current.Mixture.Customers(data).Types.Select(type => type.Ranking.Names(data.Products))
        );
    }

    [Theory]
    [InlineData("state-discovered.json")]
    [InlineData("state-refining.json")]
    public void A_priced_shelf_of_format_2_is_fitted_again_from_its_stored_data(string state)
    {
        var options = new FitOptions { Prices = true, Folds = 2 };
        StoredSteps steps = StoredSteps.Load(File.OpenRead(Golden("dataset.bin", 2)), options);
        byte[] fold = File.ReadAllBytes(Golden("fold.json", 2));
        byte[] Model(byte[] stored, byte[][] folds) =>
            steps
                .Conclude(stored, folds, RunDocument.Ended(RunStatus.Succeeded, "", options))
                .Files[ResultFiles.Model]
                .ToBytes();

        byte[] fresh = steps.Fit(state: null, pause: () => false).Stored;
        Assert.Equal(Model(fresh, []), Model(File.ReadAllBytes(Golden(state, 2)), [fold, fold]));
    }

    [Theory]
    [InlineData("state-settling.json", 3)]
    [InlineData("state-done.json", 3)]
    [InlineData("state-settling.json", 4)]
    [InlineData("state-done.json", 4)]
    public void A_chain_resumes_and_ends_with_its_arrival_rate(string state, int format)
    {
        var options = new FitOptions
        {
            Store = "store",
            Prices = true,
            Folds = 0,
        };
        StoredSteps steps = StoredSteps.Load(File.OpenRead(Golden("dataset.bin", format)), options);
        RenderedResult result = steps.Conclude(
            File.ReadAllBytes(Golden(state, format)),
            [],
            RunDocument.Ended(RunStatus.Succeeded, "", options)
        );

        // The sampler's path differs with the processor's rounding.
        double golden = MarketModel.Load(Golden("../model.json", format)).ArrivalRate;
        Assert.Equal(golden, result.Figures!.ArrivalRate, tolerance: 0.02 * golden);
    }

    private static string Golden(string name, int format = 1) =>
        Checkout.At($"tests/Golden/format-{format}/in-flight/{name}");

    private static T Read<T>(string name) => JsonSerializer.Deserialize<T>(File.ReadAllText(Golden(name)), Blobs.Json)!;
}
