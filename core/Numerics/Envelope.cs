namespace MarketDiscovery.Numerics;

/// <summary>A series with its short dips filled in, and all else as it was (a morphological closing).</summary>
internal static class Envelope
{
    /// <param name="values">The series.</param>
    /// <param name="window">A dip of at least this many values stays.</param>
    public static double[] Over(double[] values, int window)
    {
        window = Math.Min(window, values.Length);
        double[] highs = RunningMaximum(values, window)[(window - 1)..];

        // Each value gets the lowest high of the windows that it lies in.
        double[] turned = [.. highs.Select(high => -high), .. Enumerable.Repeat(double.NegativeInfinity, window - 1)];
        return Array.ConvertAll(RunningMaximum(turned, window), value => -value);
    }

    /// <summary>For each place, the largest of the window that ends there.</summary>
    private static double[] RunningMaximum(double[] values, int window)
    {
        double[] largest = new double[values.Length];

        // The places that may yet be the largest, from the first to the last of them.
        int[] leaders = new int[values.Length];
        (int first, int end) = (0, 0);
        for (int place = 0; place < values.Length; place++)
        {
            while (end > first && values[leaders[end - 1]] <= values[place])
            {
                end--;
            }

            leaders[end++] = place;
            first += leaders[first] <= place - window ? 1 : 0;
            largest[place] = values[leaders[first]];
        }

        return largest;
    }
}
