using Microsoft.DurableTask;

namespace MarketDiscovery.Functions.Orchestration;

/// <summary>A step that cannot be completed, in words for run.json.</summary>
internal sealed class StepFailedException(string reason) : Exception(reason);

/// <summary>
/// How an orchestration calls activities: with retries for transient faults, and a bounded number at a time.
/// </summary>
internal sealed class Calls(TaskOrchestrationContext context, Pace pace)
{
    /// <summary>After this many calls an orchestration continues as new, which keeps its history short.</summary>
    public const int InOneGeneration = 40;

    // Recording a failure often has to outlast the outage that caused it.
    private const int AttemptsToRecordFailure = 60;

    public async Task<T> ActivityAsync<T>(string name, object input)
    {
        Reply<T> reply;
        try
        {
            reply = await context.CallActivityAsync<Reply<T>>(name, input, Retries(pace.Attempts));
        }
        catch (TaskFailedException failure)
        {
            throw new StepFailedException(Interruptions.OutOfRetries(name, pace.Attempts, LastFault(failure)));
        }

        return reply.Error is null ? reply.Value! : throw new StepFailedException(reply.Error);
    }

    public Task RecordFailureAsync(string name, Failure failure) =>
        context.CallActivityAsync(name, failure, Retries(AttemptsToRecordFailure));

    /// <summary>Works through a range, starting the next as soon as any ends.</summary>
    public async Task FanOutAsync(int first, int end, Func<int, Task> start, Action<int> report)
    {
        List<Task> running = [];
        for (int next = first, done = first; done < end; done++)
        {
            report(done);
            for (; next < end && running.Count < pace.FanOut; next++)
            {
                running.Add(start(next));
            }

            Task ended = await Task.WhenAny(running);
            running.Remove(ended);
            await ended;
        }
    }

    /// <summary>
    /// The end of the range that one generation fans out: enough to keep the slots busy for most of it.
    /// </summary>
    public int EndOfGeneration(int first, int total) =>
        Math.Min(total, first + Math.Max(InOneGeneration, 4 * pace.FanOut));

    private static string LastFault(TaskFailedException failure) => failure.FailureDetails.ErrorMessage.Split('\n')[0];

    private static TaskOptions Retries(int attempts) =>
        TaskOptions.FromRetryPolicy(
            new RetryPolicy(
                attempts,
                TimeSpan.FromSeconds(2),
                backoffCoefficient: 2,
                maxRetryInterval: TimeSpan.FromMinutes(1)
            )
        );
}
