namespace MarketDiscovery.Benchmarks;

/// <summary>Counts the lines of some nights' orders that are marked.</summary>
internal sealed class MarkedLines
{
    // Words of each remark that doubts the last day's sales or stock.
    private static readonly string[] Doubts =
    [
        "far above",
        "of their forecast",
        "were forecast",
        "not believed",
        "fell by",
        "counts as closed",
    ];

    private int lines;
    private int doubted;
    private int marked;

    /// <summary>The share that is marked for a doubtful day, and for any reason.</summary>
    public string[] Shares => [$"{(double)doubted / lines:0.0%}", $"{(double)marked / lines:0.0%}"];

    /// <param name="attention">Empty or null for a line that is not marked.</param>
    public void Note(string? attention)
    {
        Interlocked.Increment(ref lines);
        Interlocked.Add(ref marked, string.IsNullOrEmpty(attention) ? 0 : 1);
        Interlocked.Add(
            ref doubted,
            Doubts.Any(words => attention?.Contains(words, StringComparison.Ordinal) == true) ? 1 : 0
        );
    }
}
