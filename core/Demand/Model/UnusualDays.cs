using MarketDiscovery.Demand.Effects;

namespace MarketDiscovery.Demand.Model;

/// <summary>The second gamma in the mixture of the days' shocks: a store's holidays, local events and early closings.</summary>
/// <param name="Share">Their share of the days.</param>
/// <param name="Mean">The mean of their shock.</param>
/// <param name="MeanSquare">That of its square.</param>
internal readonly record struct UnusualDays(double Share, double Mean, double MeanSquare)
{
    // Where sales are few, the two kinds of day cannot be told apart.
    private const double LargestShare = 0.06;

    // Before any is seen, such a day has a shock of 1.3, give or take 0.75. That counts as a few days.
    private static readonly UnusualDays Guess = new(LargestShare / 3, 1.3, 2.25);
    private const double DaysOfGuess = 3;

    public double Shape => Mean * Mean / (MeanSquare - (Mean * Mean));

    /// <summary>A chain's holidays are in its dates' effects, so it starts with fewer.</summary>
    public static UnusualDays Start(ShelfEffects effects) =>
        Guess with
        {
            Share = effects.HasTraffic ? Guess.Share / Math.Min(10, effects.Panel.Stores.Count) : 0,
        };

    /// <summary>The EM step.</summary>
    /// <param name="days">All that were looked at.</param>
    /// <param name="unusual">The sum of their chances of being unusual.</param>
    /// <param name="shocks">That of those chances times the shock.</param>
    /// <param name="squares">That of those chances times its square.</param>
    public static UnusualDays Fitted(int days, double unusual, double shocks, double squares) =>
        new(
            Math.Min(LargestShare, (unusual + 0.5) / (days + 1)),
            (shocks + (DaysOfGuess * Guess.Mean)) / (unusual + DaysOfGuess),
            (squares + (DaysOfGuess * Guess.MeanSquare)) / (unusual + DaysOfGuess)
        );

    public UnusualDays Towards(UnusualDays other, double part) =>
        new(
            double.Lerp(Share, other.Share, part),
            double.Lerp(Mean, other.Mean, part),
            double.Lerp(MeanSquare, other.MeanSquare, part)
        );
}
