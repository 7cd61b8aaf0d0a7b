using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting.Terms;

namespace MarketDiscovery.Forecasting;

/// <summary>How a store stands at the end of the data. Lists by product have every product of the chain.</summary>
/// <param name="Name">Empty for a single shop.</param>
/// <param name="Routine">How it trades when nothing is planned.</param>
/// <param name="Levels">For each of the <see cref="Horizons"/>, the first choices on an ordinary day at the usual prices.</param>
/// <param name="Mix">By product, how large it has lately been. What prices and a range do is worked out at these sizes.</param>
/// <param name="Doubts">The variance that each level has from the few sales behind it.</param>
/// <param name="Books">Its stock, costs and prices.</param>
internal sealed record StoreOutlook(
    string Name,
    Routine Routine,
    float[][] Levels,
    float[] Mix,
    float[] Doubts,
    StoreBooks Books
)
{
    /// <summary>For each product whose shelf was probably empty when the store's data ended, the period since which it was.</summary>
    public IReadOnlyDictionary<int, int> EmptySince { get; init; } = new Dictionary<int, int>();
}
