using MarketDiscovery.Discovery;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Fitting;

/// <summary>
/// Market discovery on a shelf. Types that are found before the sell-out times and the dispersion have settled are
/// wrong and would stay, so each pass settles those under the last pass's model and then discovers afresh.
/// </summary>
internal sealed class ShelfFitter(Panel shelf, FitOptions options) : DiscoveryLoop(options)
{
    // Draws under a sparse model hide the switching that it lacks, so the first passes keep every type that they find.
    private const int UnrefinedPasses = 2;
    private const int RoundsOfSettling = 5;
    private const int MostProductsForFullSearch = 16;
    private const int LongestSought = 5;

    // A gain that rounding and the estimator's own tolerance could make up.
    private const double NegligibleStatistic = 1e-3;
    private readonly Ranking[] supplied = StartingTypes.Supplied(shelf.Products, options);
    private (ShelfState For, ShelfDesign Design)? drawn;

    /// <summary>
    /// Without sell-outs, a second pass has only the dispersion to settle. With many products, each pass is slow.
    /// </summary>
    private int Passes =>
        shelf switch
        {
            { HasSellOuts: false } => 2,
            { Products.Count: > MostProductsForFullSearch } => 4,
            _ => 5,
        };

    /// <summary>
    /// Draws cost time in proportion, and with many products each day has many sell-outs that average out.
    /// </summary>
    public static int DrawsFor(Panel shelf) => shelf.Products.Count <= MostProductsForFullSearch ? 4 : 2;

    public ShelfDesign Design(ShelfState state)
    {
        if (drawn is not { } known || !ReferenceEquals(known.For, state))
        {
            known = (state, Draw(state.DrawnFrom));
            drawn = known;
        }

        return known.Design;
    }

    protected override FitState Start(FitState state)
    {
        Estimate model = Settle(state.Current ?? ShelfStart.Guess(shelf, Options), isFirstPass: state.Current is null);
        ShelfDesign design = Draw(model);
        int passesLeft = (state.Shelf?.PassesLeft ?? Passes) - 1;
        var settled = new ShelfState(passesLeft, model, Dispersion.Of(design, model));
        drawn = (settled, design);
        Estimate start = ShelfStart.Fit(design, supplied, model.Traffic);
        return new FitState
        {
            Current = start,
            InitialLogLikelihood = start.LogLikelihood,
            Shelf = settled,
        };
    }

    protected override FitState Refine(FitState state) =>
        state.Shelf!.PassesLeft >= Math.Max(1, Passes - UnrefinedPasses)
            ? state with
            {
                Refinement = null,
            }
            : new ShelfRefiner(Design(state.Shelf!), Options, supplied, state.Shelf!.Dispersion).Advance(state);

    protected override Discoverer Discoverer(FitState state) =>
        new(Design(state.Shelf!).Pairs.Observations, SeeksShortRankings ? Pricing.Search : Options.Pricing);

    /// <summary>
    /// Among many products the best ranking is long and mostly noise, which refinement would spend its time undoing.
    /// </summary>
    protected override bool SeeksShortRankings =>
        shelf.Items > MostProductsForFullSearch
        && Options is { Pricing: Pricing.Auto, Refine: true, Stop: StopRule.Lr };

    protected override DiscoveryProblem Problem(FitState state)
    {
        ShelfDesign design = Design(state.Shelf!);
        var at = ShelfLikelihood.Of(design, state.Current!.Mixture, state.Current.Traffic);
        return new DiscoveryProblem(design.Pairs.Observations, design.Pairs.Rewards(at))
        {
            LongestRanking = SeeksShortRankings ? LongestSought : int.MaxValue,
        };
    }

    protected override (Estimate Trial, double Statistic) Try(FitState state, Candidate candidate)
    {
        Discovered found = candidate.Found;
        Estimate current = state.Current!;
        bool unseen = found.Ranking.Length == 0 && !shelf.HasVisits;
        Estimate trial = unseen
            ? current
            : ShelfEstimator.Fit(Design(state.Shelf!), current.Mixture.With(found.Ranking, 0), current.Traffic);
        double statistic = 2 * (trial.LogLikelihood - current.LogLikelihood) / state.Shelf!.Dispersion;
        return (trial, statistic > NegligibleStatistic ? statistic : 0);
    }

    protected override double? Aicc(FitState state, Estimate estimate) =>
        Likelihood.Aicc(
            estimate.LogLikelihood / state.Shelf!.Dispersion,
            estimate.Mixture.Types.Length,
            Likelihood.SampleSize(shelf)
        );

    /// <summary>
    /// Types cannot tell the prices within a level apart, and without those differences there are far fewer offers.
    /// </summary>
    private Panel ByLevel => field ??= shelf.Tariff is { } tariff ? shelf.WithConditions(tariff.ByLevel) : shelf;

    private ShelfDesign Draw(Estimate model) =>
        new(ByLevel, SellOutSampler.Draw(ByLevel, model, DrawsFor(shelf), Options.Seed));

    /// <summary>Monte Carlo EM: draws the sell-out times under a model, and fits its types to those draws.</summary>
    private Estimate Settle(Estimate model, bool isFirstPass)
    {
        int rounds = shelf.HasSellOuts ? RoundsOfSettling : 1;
        for (int round = 1; round <= rounds; round++)
        {
            ShelfDesign design = Draw(model);
            model = ShelfStart.Refit(design, model);
            if (isFirstPass && round == rounds)
            {
                model = ShelfStart.WithSupportedCalendar(design, model);
            }
        }

        return model;
    }
}
