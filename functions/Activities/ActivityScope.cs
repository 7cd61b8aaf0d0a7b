using System.Diagnostics;
using System.Runtime.CompilerServices;
using MarketDiscovery.Functions.Orchestration;
using MarketDiscovery.Functions.Storage;
using Microsoft.Extensions.Logging;

namespace MarketDiscovery.Functions.Activities;

/// <summary>
/// What every activity does around its work: find its ticket, carry the run's id, and tell bad data from a passing
/// fault.
/// </summary>
internal sealed class ActivityScope(
    TicketStore tickets,
    WorkStore workFiles,
    PipelineSettings settings,
    ILogger<ActivityScope> logger
)
{
    public const string RunIdTag = "RunId";

    /// <summary>
    /// For the work of a run, which is not taken up once the run's time is over. Recording its end always is.
    /// </summary>
    public Task<Reply<T>> WorkAsync<T>(
        RunRef run,
        Func<Ticket, Task<T>> work,
        [CallerMemberName] string activity = ""
    ) =>
        RecordAsync(
            run,
            ticket =>
                DateTimeOffset.UtcNow - ticket.AttemptedAt > TimeSpan.FromHours(settings.MaxRunHours)
                    ? throw new InputException(Interruptions.OutOfTime(settings.MaxRunHours))
                    : work(ticket),
            activity
        );

    public async Task<Reply<T>> RecordAsync<T>(
        RunRef run,
        Func<Ticket, Task<T>> work,
        [CallerMemberName] string activity = ""
    )
    {
        Activity.Current?.SetTag(RunIdTag, run.Id);
        long started = Stopwatch.GetTimestamp();
        try
        {
            Ticket ticket = await tickets.ReadAsync(run.Id);
            T value =
                ticket.Run == run ? await work(ticket) : throw new InputException("A later attempt has taken over.");
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            logger.ActivityDone(run.Id, activity, seconds);
            Telemetry.ActivityDone(activity, seconds);
            return new Reply<T>(value, null);
        }
        catch (InputException badData)
        {
            return new Reply<T>(default, badData.Message);
        }
        catch (Exception fault)
        {
            if (fault.GetBaseException() is OutOfMemoryException)
            {
                // The instance's other activity may have had the memory, and the next try finds more.
                workFiles.ForgetLoaded();
            }

            logger.ActivityFaulted(run.Id, activity, Faults.Full(fault));

            // Without the inner exception: the host logs and stores whatever is thrown.
            throw new IOException(Faults.Brief(fault));
        }
    }
}
