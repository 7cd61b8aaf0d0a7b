using MarketDiscovery.Domain;
using MarketDiscovery.Functions.Storage;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Triggers;

/// <summary>Warns of what has not happened: a table that has not come, and a night without a run. Alerts look for its lines.</summary>
internal sealed class DatasetWatch(
    StandingStore standings,
    DropStore drops,
    OptionsStore optionFiles,
    RunIndex index,
    PipelineSettings settings,
    ILogger<DatasetWatch> logger
)
{
    public async Task LookAsync()
    {
        Standing[] all = [.. await standings.AllAsync()];
        await Parallel.ForEachAsync(all, async (standing, _) =>
        {
            await WarnOfWaitAsync(standing);
            await WarnOfSilenceAsync(standing.Source);
        });
        logger.DatasetsWatched(all.Length);
    }

    private async Task WarnOfWaitAsync(Standing standing)
    {
        TimeSpan waited = DateTimeOffset.UtcNow - standing.Since;
        if (standing.WaitsFor.Count == 0 || waited.TotalSeconds < settings.MarkerSeconds)
        {
            return;
        }

        if (await drops.FindAsync(standing.Source) is null)
        {
            await standings.RemoveAsync(standing.Source);
            return;
        }

        logger.DropStillWaits(Wording.Printable(standing.Source), Wording.List(standing.WaitsFor));
    }

    /// <summary>A growing folder of stock has no runs of its own, and so no standing either.</summary>
    private async Task WarnOfSilenceAsync(string source)
    {
        if (
            settings.SilenceHours > 0
            && !DropPaths.IsTable(source)
            && await optionFiles.IsGrowingAsync(source)
            && !await index.HasRunSinceAsync(source, DateTimeOffset.UtcNow.AddHours(-settings.SilenceHours))
        )
        {
            logger.DatasetIsSilent(Wording.Printable(source), settings.SilenceHours);
        }
    }
}
