using MarketDiscovery.Domain;

namespace MarketDiscovery.Demand;

/// <summary>
/// What nobody recorded: one Markov chain for each store's day, kept from step to step. Chains that began afresh at
/// each step would never reach their distribution on a busy shelf.
/// </summary>
/// <param name="Times">For each sell-out, the share of its period's traffic after which the product was gone.</param>
/// <param name="Customers">For each count of sales, how many customers took those units.</param>
/// <param name="Shocks">For each day, its shock. It is 0 until the day is first drawn.</param>
internal sealed record HiddenState(float[] Times, int[] Customers, float[] Shocks)
{
    /// <summary>Zeros, which a day replaces with a first guess.</summary>
    public static HiddenState Start(Panel panel) =>
        new(
            new float[panel.Periods.Sum(period => period.SoldOut.Length)],
            new int[panel.Periods.Sum(period => period.Outcomes.Length)],
            new float[panel.Days.Count]
        );

    public HiddenState Copy() => new([.. Times], [.. Customers], [.. Shocks]);
}
