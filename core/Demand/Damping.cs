namespace MarketDiscovery.Demand;

/// <summary>
/// Levenberg's damping, for the two common odds of leaving alone, as a multiple of their information. They are the
/// hardest to tell from a busy day, and so the first that noise would throw far.
/// </summary>
internal readonly record struct Damping(double OfLeaving, double OfLaterLeaving)
{
    // The odds are held back at first, or they would make up for whatever the rates have not yet learnt.
    private const double First = 2;
    private const double Decay = 0.75;

    // With one draw in a step. The gradient's noise, and so the need for damping, falls with more.
    private const double Last = 0.02;

    // Until the rates are learnt and the empty shelves found, the later odds would run off, and shorten every step.
    private const double Holding = 1e4;

    public static Damping None => default;

    public static Damping At(int step, int draws, bool isFirstEpoch)
    {
        double usual = (First * Math.Pow(Decay, step)) + (Last / Math.Sqrt(draws));
        return new Damping(usual, isFirstEpoch ? Holding : usual);
    }
}
