using System.Runtime.InteropServices;
using MarketDiscovery.Demand.Days;
using MarketDiscovery.Demand.Model;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand.Curvature;

/// <summary>Works a drawn day into its <see cref="DayInformation"/>. It is a workspace for one thread.</summary>
/// <param name="model">That of the draws.</param>
/// <param name="withLosses">Whether the derivatives of the losses are wanted too.</param>
internal sealed class Linearisation(DemandModel model, bool withLosses = false)
{
    private readonly int width = model.Effects.Width;
    private readonly int leaving = model.Effects.Products;
    private readonly Pool<PeriodOutlook> outlooks = new(() => new PeriodOutlook(model.Effects.Width));
    private readonly Levers levers = model.Switching.NewLevers();
    private readonly List<Term> terms = [];
    private readonly List<Term> losses = [];
    private readonly List<Source> sources = [];
    private readonly double[] rows = new double[2 * model.Effects.Width];
    private readonly double[] spread = new double[model.Effects.Width];

    /// <summary>Those of the last day.</summary>
    public ReadOnlySpan<PeriodOutlook> Outlooks => outlooks.Taken;

    public DayInformation Of(DayDraw day, DayShock shock)
    {
        outlooks.GiveAllBack();
        var periods = new PeriodResponse[day.Periods.Length];
        for (int place = 0; place < periods.Length; place++)
        {
            PeriodOutlook outlook = outlooks.Take();
            outlook.Take(day, day.Periods[place], shock.Mean);
            periods[place] = ResponseOf(outlook, shock.Mean);
        }

        // Spill makes a common rise in the rates show more than in full in the products that last.
        levers.Values.AsSpan(0, levers.MeanRate + 1).Fill(1);
        periods[0].Forward(model.Types, levers, rows, spread);
        double[] loadings = periods.Length == 1 ? rows[..width] : levers.Rates.ToArray();
        return new DayInformation(day.Day, periods, loadings, model.Shapes, shock);
    }

    private PeriodResponse ResponseOf(PeriodOutlook outlook, double shock)
    {
        terms.Clear();
        losses.Clear();
        sources.Clear();
        Shoppers shoppers = outlook.Period.Customers.Shoppers;
        AddRange(outlook, shoppers.InRange);
        AddStock(outlook, traffic: shock * outlook.Period.Exposure);

        double[] pull = new double[width];
        Vectors.Multiply(pull, outlook.Sensitivity, shoppers.InRange.Present);
        double ofProducts = Vectors.Sum(outlook.Weights.AsSpan(0, leaving));
        return new PeriodResponse
        {
            Hour = outlook.Period.Period.Hour,
            Prices = outlook.Period.Customers.Prices,
            Weights = [.. outlook.Weights],
            ForMean = ofProducts > 0 ? 1 / ofProducts : 0,
            Pull = pull,
            Terms = [.. terms],
            Sources = [.. sources],
            Losses = [.. losses],
        };
    }

    /// <summary>The customers whom the range or the prices move. An unlisted product's rate goes with the mean.</summary>
    private void AddRange(PeriodOutlook outlook, Flows flows)
    {
        foreach (OpenFlow flow in CollectionsMarshal.AsSpan(flows.Open))
        {
            AddOpen(outlook, flow, levers.MeanRate, elasticity: 1);
        }

        foreach (RankedFlow flow in CollectionsMarshal.AsSpan(flows.Ranked))
        {
            AddRanked(outlook, flow, RateOf(flow.Type, flows), elasticity: 1);
            Add(terms, flow.From, levers.ShareOf(flow.Type), -flow.Customers * outlook.Sensitivity[flow.From]);
        }
    }

    private void AddStock(PeriodOutlook outlook, double traffic)
    {
        Flows listed = outlook.Period.Customers.Shoppers.InRange;
        foreach (OpenFlow flow in CollectionsMarshal.AsSpan(outlook.Flows.Open))
        {
            double elasticity = outlook.Elasticities[flow.From];
            AddOpen(outlook, flow, flow.From, elasticity);
            if (withLosses)
            {
                double left = traffic * flow.Customers * flow.ShareWhoLeave;
                Add(losses, width + flow.From, flow.From, traffic * flow.Customers * elasticity);
                Add(losses, flow.From, flow.From, left * elasticity);
                Add(losses, flow.From, levers.OpenShareOf(flow.From), left);
                Add(losses, flow.From, OddsOf(flow, outlook), left * (1 - flow.ShareWhoLeave));
            }
        }

        foreach (RankedFlow flow in CollectionsMarshal.AsSpan(outlook.Flows.Ranked))
        {
            double elasticity = outlook.Elasticities[flow.From];
            int rate = RateOf(flow.Type, listed);
            AddRanked(outlook, flow, rate, elasticity);
            if (withLosses)
            {
                double left = flow.To == leaving ? traffic * flow.Customers : 0;
                Add(losses, width + flow.From, rate, traffic * flow.Customers * elasticity);
                Add(losses, flow.From, rate, left * elasticity);
                Add(losses, flow.From, levers.ShareOf(flow.Type), left);
            }
        }

        AddLorry(outlook, traffic);
    }

    private int OddsOf(OpenFlow flow, PeriodOutlook outlook) =>
        levers.OddsOf(flow.From, outlook.Period.Customers.Prices);

    private int RateOf(int type, Flows listed)
    {
        int first = model.Types.Ranked[type].FirstChoice;
        return first == leaving || listed.Present[first] > 0 ? first : levers.MeanRate;
    }

    private void AddOpen(PeriodOutlook outlook, OpenFlow flow, int rate, double elasticity)
    {
        // The only product of a shelf has no other for its customers to reach.
        double reach = leaving > 1 ? flow.Customers / flow.Total : 0;
        int row = width + flow.From;
        sources.Add(new Source(flow.From, (float)reach));
        if (rate != levers.MeanRate)
        {
            Add(terms, row, rate, reach * elasticity);
            Add(terms, row, levers.MeanRate, -reach);
        }

        Add(terms, row, levers.OpenShareOf(flow.From), model.Types.OpenShares[flow.From] < 1 ? reach : 0);
        Add(terms, row, OddsOf(flow, outlook), -reach * flow.ShareWhoLeave);

        double ofLeavers = flow.Customers * flow.ShareWhoLeave * outlook.Sensitivity[leaving];
        Add(terms, leaving, rate, ofLeavers * elasticity);
        Add(terms, leaving, leaving, -ofLeavers);
        Add(terms, leaving, levers.OpenShareOf(flow.From), ofLeavers);
        Add(terms, leaving, OddsOf(flow, outlook), ofLeavers * (1 - flow.ShareWhoLeave));
    }

    private void AddRanked(PeriodOutlook outlook, RankedFlow flow, int rate, double elasticity)
    {
        double part = flow.Customers * outlook.Sensitivity[flow.To];
        Add(terms, flow.To, rate, part * elasticity);
        Add(terms, flow.To, flow.To, -part);
        Add(terms, flow.To, levers.ShareOf(flow.Type), part);
    }

    /// <summary>A later lorry shortens the day of each product that is waiting for it.</summary>
    private void AddLorry(PeriodOutlook outlook, double traffic)
    {
        PeriodDraw period = outlook.Period;
        double byOdds = period.Lorry * (1 - period.Lorry);
        for (int gap = 0; gap < period.Gaps.Count && period.Lorry > 0; gap++)
        {
            int product = period.Gaps[gap].Product;
            if (!period.IsWait(gap))
            {
                continue;
            }

            Add(terms, product, levers.Lorry, -period.Lorry);
            if (withLosses)
            {
                double missed = traffic * byOdds * period.Customers.Shoppers.InRange.Rates[product];
                Add(losses, width + product, levers.Lorry, missed);
                double odds = period.Customers.Shoppers.LeavingOdds[product];
                Add(losses, product, levers.Lorry, missed * odds / (1 + odds));
            }
        }
    }

    private static void Add(List<Term> matrix, int row, int lever, double amount)
    {
        if (amount != 0)
        {
            matrix.Add(new Term(row, lever, (float)amount));
        }
    }
}
