using System.Runtime.ExceptionServices;

namespace MarketDiscovery.Numerics;

/// <summary>
/// Spreads independent pieces of work over the cores. Callers fix the pieces, so no result depends on the core count.
/// </summary>
internal static class Cores
{
    public static void For(int pieces, bool worthSpreading, Action<int> work)
    {
        if (!worthSpreading || pieces == 1)
        {
            for (int piece = 0; piece < pieces; piece++)
            {
                work(piece);
            }

            return;
        }

        try
        {
            Parallel.For(0, pieces, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, work);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }
}
