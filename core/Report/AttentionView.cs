using MarketDiscovery.Documents;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Report;

/// <summary>What a page opens with: the lines of the order that need a look.</summary>
/// <param name="Lead">Their count, in a sentence.</param>
/// <param name="Rows">The first of them.</param>
/// <param name="More">How many more there are, if any.</param>
internal sealed record AttentionView(string Lead, AttentionRow[] Rows, string? More)
{
    /// <returns>Null if no line is marked.</returns>
    public static AttentionView? Of(OrderCountsEntry? counts, IEnumerable<MarkedLine> lines)
    {
        AttentionRow[] rows =
        [
            .. lines
                .Take(MarkedLine.MostShown)
                .Select(line => new AttentionRow(
                    ShelfView.Where(line.Store, line.Product),
                    line.Order is { } order ? Wording.Number(order) : "blank",
                    line.Attention
                )),
        ];
        return counts is { Attention: > 0 }
            ? new AttentionView(
                counts.Sentence(),
                rows,
                counts.Attention > rows.Length ? Wording.Number(counts.Attention - rows.Length) : null
            )
            : null;
    }
}

internal sealed record AttentionRow(string Line, string Order, string Why);
