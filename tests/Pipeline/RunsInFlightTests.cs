using System.Text.Json;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Fitting;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;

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
    public void What_format_1_stored_opens_whole(string name, Type type)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Golden(name)))!;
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
    public void What_format_1_stored_of_a_fit_passes_through_the_working_records_whole(string name)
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

    private static string Golden(string name) => Checkout.At($"tests/Golden/format-1/in-flight/{name}");

    private static T Read<T>(string name) => JsonSerializer.Deserialize<T>(File.ReadAllText(Golden(name)), Blobs.Json)!;
}
