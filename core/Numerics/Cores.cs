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

    /// <summary>For long pieces: each core takes the next one when it is free, and none starts after a fault.</summary>
    public static void InTurn(int pieces, Action<int> work)
    {
        int taken = -1;
        For(Math.Min(pieces, Environment.ProcessorCount), worthSpreading: true, _ =>
        {
            try
            {
                for (
                    int piece = Interlocked.Increment(ref taken);
                    piece < pieces;
                    piece = Interlocked.Increment(ref taken)
                )
                {
                    work(piece);
                }
            }
            finally
            {
                Interlocked.Add(ref taken, pieces);
            }
        });
    }
}
