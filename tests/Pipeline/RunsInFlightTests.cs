using System.Text.Json;
using MarketDiscovery.Data;
using MarketDiscovery.Fitting;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using MarketDiscovery.Results;

namespace MarketDiscovery.PipelineTests;

/// <summary>A deployment must be able to finish the runs that an earlier one began. The golden files are never written again.</summary>
public sealed class RunsInFlightTests
{
    [Theory]
    [InlineData("ticket.json", typeof(Ticket))]
    [InlineData("state-discovered.json", typeof(FitState))]
    [InlineData("state-refining.json", typeof(FitState))]
    [InlineData("fold.json", typeof(ResampleResult))]
    [InlineData("draw.json", typeof(ResampleResult))]
    [InlineData("summary.json", typeof(SegmentSummary))]
    [InlineData("cursor.json", typeof(RunCursor))]
    [InlineData("../latest.json", typeof(Latest))]
    [InlineData("../run.json", typeof(RunDocument))]
    public void What_format_1_stored_opens_whole(string name, Type type)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Golden(name)))!;
        Assert.True(JsonNode.DeepEquals(stored, JsonSerializer.SerializeToNode(stored.Deserialize(type, Blobs.Json), Blobs.Json)));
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
        Observations data = WorkStore.Decode(File.OpenRead(Golden("dataset.bin"))).Usable();
        FitState ended = new Fitter(data, Read<Ticket>("ticket.json").Options!).Run(Read<FitState>(state));
        var golden = MarketModel.Load(Golden("../model.json"));
        Assert.Equal(golden.LogLikelihood, ended.Current!.LogLikelihood, 1e-6);
        Assert.Equal(golden.Types.Select(type => type.Ranking), TypesModel.Of(ended.Current.Mixture, data).Types.Select(type => type.Ranking.Names(data.Products)));
    }

    private static string Golden(string name) => Checkout.At($"tests/Golden/format-1/in-flight/{name}");

    private static T Read<T>(string name) => JsonSerializer.Deserialize<T>(File.ReadAllText(Golden(name)), Blobs.Json)!;
}
