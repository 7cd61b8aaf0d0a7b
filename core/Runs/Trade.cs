using System.Diagnostics;
using MarketDiscovery.Analysis;
using MarketDiscovery.Demand;
using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;
using MarketDiscovery.Fitting;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Runs;

/// <summary>
/// The two kinds of data. They differ in how they come to observations, and in where their demand is read from. All
/// between those two is the same for both.
/// </summary>
internal abstract class Trade
{
    /// <summary>What there is to fit, in words.</summary>
    public abstract string Size { get; }

    /// <summary>A shelf's demand model. Null for single choices.</summary>
    public virtual SecondChoiceModel? DemandModel(FitState state) => null;

    public static Trade Of(Dataset dataset, FitOptions options) =>
        dataset.Panel is { } panel ? new Shelves(panel, options) : new SingleChoices(dataset.Usable(), options);

    /// <summary>Whether the observations are ready.</summary>
    public virtual bool IsSettled(FitState state) => true;

    /// <summary>Takes steps towards the observations, until they are ready or it is asked to pause.</summary>
    public virtual FitState Settle(FitState state, Func<FitState, bool> pause) => state;

    public abstract Observations Observations(FitState state);

    /// <summary>What a fold or a resample says of the demand. Null where the ranges do not come from those.</summary>
    public virtual RefitFigures? FiguresOf(TypeMixture types, Observations sample, bool isFold) => null;

    public abstract DemandFindings Demand(FitState fit, IReadOnlyList<Refit> refits);
}

/// <summary>Periods with at most one customer each, which are observations as they stand.</summary>
internal sealed class SingleChoices(Observations data, FitOptions options) : Trade
{
    public override string Size =>
        $"{Wording.Count(data.Products.Count, "product")}, {Wording.Count(data.Count, "distinct observation")}";

    public override Observations Observations(FitState state) => data;

    /// <summary>A fold has fewer periods than the data, and none of those without an arrival.</summary>
    public override RefitFigures FiguresOf(TypeMixture types, Observations sample, bool isFold) =>
        RefitFigures.Of(
            types.ArrivalRate(isFold ? data : sample),
            ChoiceDemand.Of(types, sample),
            scale: isFold ? data.Total / sample.Total : 1
        );

    /// <summary>The ranges come from the resamples if there are any, and otherwise from the folds if all had purchases.</summary>
    public override DemandFindings Demand(FitState fit, IReadOnlyList<Refit> refits)
    {
        bool resampled = options.Bootstrap > 0;
        RefitFigures[] figures =
        [
            .. refits.Skip(resampled ? options.Folds : 0).Select(refit => refit.Figures).OfType<RefitFigures>(),
        ];
        return DemandFindings.Of(
            data,
            fit.Current!.Mixture,
            resampled || figures.Length == options.Folds ? figures : [],
            resampled
        );
    }
}

/// <summary>Sales over time, from which the demand model makes observations.</summary>
internal sealed class Shelves(Panel read, FitOptions options) : Trade
{
    private readonly Panel panel = ProductOrder.BySales(read);
    private readonly Lock gate = new();
    private Sampled? sampled;

    public override string Size =>
        $"{Wording.Count(panel.Products.Count, "product")}, {Wording.Count(panel.OpenPeriods, panel.Unit)}"
        + (panel.IsPooled ? $", {Wording.Count(panel.Stores.Count, "store")}" : "");

    public override SecondChoiceModel DemandModel(FitState state) => Sample(state.Demand!).Choices;

    public override bool IsSettled(FitState state) => state.Demand?.Ending is not null;

    public override FitState Settle(FitState state, Func<FitState, bool> pause)
    {
        var fitter = new DemandFitter(panel, options);
        do
        {
            long started = Stopwatch.GetTimestamp();
            DemandState demand = fitter.Advance(state.Demand ?? fitter.Start());
            double seconds = state.Seconds + Stopwatch.GetElapsedTime(started).TotalSeconds;
            DemandEnding? ending = demand.Ending ?? (seconds >= options.TimeLimit ? DemandEnding.TimeLimit : null);
            state = state with { Steps = state.Steps + 1, Seconds = seconds, Demand = demand with { Ending = ending } };
        } while (!pause(state) && !IsSettled(state));

        return state;
    }

    public override Observations Observations(FitState state) => Sample(state.Demand!).Observations;

    public override DemandFindings Demand(FitState fit, IReadOnlyList<Refit> refits) =>
        DemandFindings.Of(Fitted(fit.Demand!));

    private FittedDemand Fitted(DemandState demand) => new(new DemandFitter(panel, options), demand, options.Seed);

    /// <summary>It follows from the demand model's state, so it is not stored. A worker keeps it for the next step.</summary>
    private Sampled Sample(DemandState demand)
    {
        lock (gate)
        {
            if (sampled?.Epochs.SequenceEqual(demand.Epochs) != true)
            {
                FittedDemand fitted = Fitted(demand);
                sampled = new Sampled(demand.Epochs, CustomerSample.Of(fitted), fitted.Choices);
            }

            return sampled;
        }
    }

    private sealed record Sampled(IReadOnlyList<Epoch> Epochs, Observations Observations, SecondChoiceModel Choices);
}
