using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MathNet.Numerics.Distributions;

namespace MarketDiscovery.Fitting;

/// <summary>
/// Refines a shelf's types by small exchanges, to maximise the log-likelihood over the dispersion less a charge for
/// each ranked product. Substitution cannot be negative, so without the charge noise would only ever add to it.
/// </summary>
internal sealed class ShelfRefiner(
    ShelfDesign design,
    FitOptions options,
    IReadOnlyList<Ranking> supplied,
    double dispersion
)
{
    private const int MostSweeps = 20;
    private const int EditsBySlope = 3;
    private const int ExchangesEstimated = 2;

    // The quadratic model's forecast is rough, so an exchange that it narrowly rejects is still estimated.
    private const double BenefitOfDoubt = 0.3;
    private const double SmallestGain = 0.01;

    private int Products => design.Shelf.Items;

    /// <summary>Akaike's charge, and more where drawn sell-out times add noise of their own.</summary>
    private double ChargePerProduct { get; } = design.Shelf.HasSellOuts ? 1.5 : 1;

    /// <summary>One sweep over the types, smallest first. The last sweep is the one that changes nothing.</summary>
    public FitState Advance(FitState state)
    {
        RefinementState at = state.Refinement! with { Steps = state.Refinement.Steps + 1 };
        var around = new Surroundings(design, state.Current!);
        foreach (Ranking type in around.Mixture.Types.Except(supplied).OrderBy(around.Mixture.ShareOf).ToList())
        {
            if (around.Mixture.Types.Contains(type) && BestExchange(around, type) is { } better)
            {
                around = new Surroundings(design, better);
            }
        }

        bool changed = around.Estimate != state.Current;
        return changed && at.Steps < MostSweeps
            ? state with
            {
                Current = around.Estimate,
                Refinement = at,
            }
            : state with
            {
                Current = UnlessChance(around.Estimate, state.InitialLogLikelihood),
                Refinement = null,
            };
    }

    private double Charge(IEnumerable<Ranking> types) => ChargePerProduct * types.Sum(type => type.Length);

    private double Score(Estimate estimate) => (estimate.LogLikelihood / dispersion) - Charge(estimate.Mixture.Types);

    /// <summary>
    /// Goes back to the starting types, in which nobody switches, unless the gain over them is more than noise would
    /// give.
    /// </summary>
    private Estimate UnlessChance(Estimate refined, double startingLogLikelihood)
    {
        // A limit on the price is a departure from the starting types, as a second choice is.
        int switches = refined.Mixture.Types.Sum(type =>
            type is { Products: [int only] } && only >= design.Shelf.NoPurchase ? 1 : Math.Max(0, type.Length - 1)
        );
        if (supplied.Count > 0 || switches == 0 || Products == 1)
        {
            return refined;
        }

        double gained = ((refined.LogLikelihood - startingLogLikelihood) / dispersion) - (ChargePerProduct * switches);
        return gained > GainOfNoise() ? refined : ShelfStart.Fit(design, supplied, refined.Traffic);
    }

    /// <summary>
    /// Where nobody switches, each ordered pair of products gains Z² / 2 less the charge if that and Z are positive,
    /// with Z standard normal. This is the upper quantile of their sum, taken as a gamma with the same mean and
    /// variance.
    /// </summary>
    private double GainOfNoise()
    {
        double t = Math.Sqrt(2 * ChargePerProduct);
        double density = Normal.PDF(0, 1, t);
        double tail = Normal.CDF(0, 1, -t);
        double mean = ((t * density) + ((1 - (t * t)) * tail)) / 2;
        double meanSquare = ((t * (3 - (t * t)) * density) + ((3 - (2 * t * t) + Math.Pow(t, 4)) * tail)) / 4;
        double rate = mean / (meanSquare - (mean * mean));
        double pairs = Products * (Products - 1.0);
        return Gamma.InvCDF(pairs * mean * rate, rate, 1 - options.Alpha);
    }

    private Estimate? BestExchange(Surroundings around, Ranking type)
    {
        double Forecast(Exchange exchange)
        {
            Exchange net = exchange.Net(around.Mixture);
            return (around.Quadratic.GainOf(net.Removed, net.Added) / dispersion)
                + Charge(net.Removed)
                - Charge(net.Added);
        }

        IEnumerable<Exchange> promising = Exchanges(around, type)
            .Where(exchange => IsAllowed(exchange, around.Mixture))
            .Select(exchange => (Exchange: exchange, Gain: Forecast(exchange)))
            .Where(forecast => forecast.Gain > -BenefitOfDoubt)
            .OrderByDescending(forecast => forecast.Gain)
            .Take(ExchangesEstimated)
            .Select(forecast => forecast.Exchange);
        return promising
            .Select(exchange => ShelfEstimator.Fit(design, exchange.ApplyTo(around.Mixture), around.Estimate.Traffic))
            .FirstOrDefault(trial => Score(trial) > Score(around.Estimate) + SmallestGain);
    }

    private bool IsAllowed(Exchange exchange, TypeMixture mixture)
    {
        Exchange net = exchange.Net(mixture);
        bool changesSomething = net.Removed.Count + net.Added.Count > 0;
        bool leavesSomething = net.Removed.Count < mixture.Types.Length + net.Added.Count;
        bool addsUnseen = !design.Shelf.HasVisits && net.Added.Contains(Ranking.NeverBuyer);
        return changesSomething && leavesSomething && !addsUnseen;
    }

    private IEnumerable<Exchange> Exchanges(Surroundings around, Ranking type)
    {
        IEnumerable<Ranking> Steepest(IEnumerable<Ranking> edits) =>
            edits.OrderByDescending(around.Problem.Value).Take(EditsBySlope);

        Ranking[] shorter = [.. Neighbours.Shorter(type)];
        Ranking[] others =
        [
            .. Steepest(Neighbours.Longer(type, Products)),
            .. Steepest(Neighbours.Replaced(type, Products)),
        ];
        yield return new Exchange([type], []);
        foreach (Ranking edited in shorter.Concat(others).Concat(Neighbours.Reordered(type)))
        {
            yield return new Exchange([type], [edited]);
        }

        foreach (Ranking part in Steepest(shorter.Concat(others)))
        {
            yield return new Exchange([], [part]);
        }

        foreach (Ranking partner in around.Mixture.Types.Except(supplied).Where(partner => partner.CompareTo(type) < 0))
        {
            foreach ((Ranking first, Ranking second) in Neighbours.TailsSwapped(type, partner))
            {
                yield return new Exchange([type, partner], [first, second]);
            }

            foreach (Ranking merged in type.SharedStart(partner) > 0 ? shorter : [])
            {
                yield return new Exchange([type, partner], [merged]);
            }
        }
    }

    /// <summary>An estimate, with the slopes and curvatures that say which exchanges are worth estimating.</summary>
    private sealed class Surroundings
    {
        public Surroundings(ShelfDesign design, Estimate estimate)
        {
            var at = ShelfLikelihood.Of(design, estimate.Mixture, estimate.Traffic);
            Estimate = estimate;
            Quadratic = new ShelfQuadratic(at, estimate.Mixture);
            Problem = new DiscoveryProblem(design.Pairs.Observations, design.Pairs.Rewards(at));
        }

        public Estimate Estimate { get; }

        public TypeMixture Mixture => Estimate.Mixture;

        public ShelfQuadratic Quadratic { get; }

        public DiscoveryProblem Problem { get; }
    }
}
