using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>The demand model once its fit has ended: what it says of customers, and draws of what nobody recorded.</summary>
internal sealed class FittedDemand
{
    // The estimate is a mean over steps, which is not quite where the chains last stood.
    private const int SweepsToCatchUp = 3;

    private readonly int seed;
    private readonly double[] firstChoices;

    public FittedDemand(DemandFitter fitter, DemandState state, int seed)
    {
        this.seed = seed;
        Fitter = fitter;
        State = state;
        Days = EmptySpell.Apply(state.EmptyShelves, Layout.Panel);
        double[] parameters = state.Mean.Parameters;
        var chances = new FlowTables(
            fitter.Switching.Chances(parameters),
            fitter.Switching.Chances(fitter.Switching.Shared(parameters))
        );
        Model = new DemandModel(Layout, parameters, state.Mean.Noise, chances);
        UnitsAnArrival = Layout.LeaversFollowCustomers ? Model.Noise.UnitsACustomer : 1;
        Pool = Layout.Panel is { HasVisits: false, PriceLevels: not null } ? LargestLift() : 1;
        StoreRates = MeanRates();
        double[] total = new double[Layout.Products + 1];
        Array.ForEach(StoreRates, rates => Vectors.AddScaled(total, rates, 1));
        firstChoices = Vectors.Shares(total);
        Choices = new SecondChoiceModel(firstChoices, ForChain(chances.OfStockOuts), Response());
    }

    public DemandFitter Fitter { get; }

    public DemandLayout Layout => Fitter.Layout;

    public DemandState State { get; }

    /// <summary>Its second choices are chances: none is below zero.</summary>
    public DemandModel Model { get; }

    /// <summary>The panel's days, with the empty shelves that were found.</summary>
    public IReadOnlyList<ShelfDay> Days { get; }

    /// <summary>Only counted visits tell customers from units in a way that users can check. Otherwise a unit is an arrival.</summary>
    public double UnitsAnArrival { get; }

    /// <summary>Without visits, the arrivals are all who would buy at the best prices seen: this many times the usual buyers.</summary>
    public double Pool { get; }

    /// <summary>For each store, the arrivals in an average period by their first choice at the usual prices.</summary>
    public double[][] StoreRates { get; }

    /// <summary>What the chain's average customer does.</summary>
    public SecondChoiceModel Choices { get; }

    /// <summary>
    /// Where the open types go: by sales and attributes alone. What is peculiar to a pair of products is left for
    /// discovery to find and to test.
    /// </summary>
    public SecondChoices OpenChoices
    {
        get
        {
            double[] smooth = [.. Model.Parameters];
            Layout.Pairs.Of(smooth).Clear();
            return ForChain(Fitter.Switching.Chances(smooth));
        }
    }

    /// <summary>The arrivals for each first choice in one period of a day, before its hour and its shock.</summary>
    public double[] ArrivalsOf(int day)
    {
        var wanted = new FirstChoices(Layout.Width, Layout.Rough.Outcomes);
        Model.Tastes(day, wanted.Tastes);
        wanted.Complete(Days[day].Periods[0].Unlisted);
        return AsArrivals(wanted.Rates);
    }

    /// <summary>A sampler for one thread. Those that share hidden things must take different days.</summary>
    public DaySampler Sampler(HiddenState hidden, int stream) =>
        new(new DayDraw(Model, hidden), Seeds.Stream(seed, Seeds.Replay, stream));

    public void Load(DaySampler sampler, int day)
    {
        sampler.Day.Load(day, Days[day]);
        for (int sweep = 0; sweep < SweepsToCatchUp; sweep++)
        {
            sampler.Sweep();
        }
    }

    private SecondChoices ForChain(double[][] matrix) =>
        new SecondChoices([.. matrix.Select(row => row[..(Layout.Products + 1)])]).Following(
            firstChoices,
            Layout.Rough.Outcomes
        );

    private double[] AsArrivals(double[] customers)
    {
        double[] rates = customers[..(Layout.Products + 1)];
        Span<double> buyers = rates.AsSpan(0, Layout.Products);
        Vectors.Scale(buyers, Model.UnitsACustomer / UnitsAnArrival);
        rates[^1] = Layout.Panel.HasVisits ? rates[^1] * Layout.Rough.Grain : (Pool - 1) * Vectors.Sum(buyers);
        return rates;
    }

    private double[][] MeanRates()
    {
        Dictionary<int, bool[]> onSale = [];
        foreach (ShelfDay day in Days)
        {
            bool[] listed = onSale.GetValueOrDefault(day.Number)
                ?? (onSale[day.Number] = new bool[Layout.Products + 1]);
            for (int outcome = 0; outcome < listed.Length; outcome++)
            {
                listed[outcome] |= day.Periods[0].IsListed(outcome);
            }
        }

        return Array.ConvertAll(Layout.Panel.DaysOfStores(), days => MeanRates(days, onSale));
    }

    /// <summary>
    /// A product's mean is over the dates on which some store listed it. Outside those its season is an extrapolation,
    /// which can be wild. A store that was open on none of them gets the mean appeal.
    /// </summary>
    private double[] MeanRates(Range days, Dictionary<int, bool[]> onSale)
    {
        const double WeightOutsideSale = 1e-9;
        (int first, int count) = days.GetOffsetAndLength(Days.Count);
        double[] sums = new double[Layout.Products + 1];
        double[] periods = new double[sums.Length];
        double[] own = new double[Layout.Width];
        for (int day = first; day < first + count; day++)
        {
            Model.Tastes(day, own);
            double traffic = State.Hidden.Shocks[day] * Days[day].Periods.Sum(Model.Exposure);
            int open = Days[day].Periods.DistinctBy(period => period.Label).Count();
            bool[] listed = onSale[Days[day].Number];
            double[] fitted = AsArrivals(own);
            double[] completed = ArrivalsOf(day);
            fitted[^1] = completed[^1];
            for (int outcome = 0; outcome < sums.Length; outcome++)
            {
                (double rate, double weight) = listed[outcome]
                    ? (fitted[outcome], 1)
                    : (completed[outcome], WeightOutsideSale);
                sums[outcome] += weight * traffic * rate;
                periods[outcome] += weight * open;
            }
        }

        return Vectors.Quotients(sums, periods);
    }

    private double LargestLift()
    {
        double[] sales = Layout.Rough.Outcomes[..Layout.Products];
        double Lift(OfferPrices? offerPrices) =>
            Vectors.Dot(sales, Array.ConvertAll(Model.EffectOf(offerPrices)!.LogFactors, Math.Exp)) / sales.Sum();
        return Math.Max(1, Layout.Panel.Periods.Select(period => period.Offer.OfferPrices).Distinct().Max(Lift));
    }

    /// <summary>It is held to what keeps a lower price from losing a sale.</summary>
    private PriceResponse? Response()
    {
        if (Layout.Panel.PriceLevels is null)
        {
            return null;
        }

        double[] parameters = Model.Parameters;
        double[] SlopesOf(int product)
        {
            double[] own = Layout.Slopes.Of(parameters).ToArray();
            Vectors.AddScaled(own, Layout.OwnSlopes.Of(parameters)[(product * own.Length)..], 1);
            own[0] = Math.Min(0, own[0]);
            return own;
        }

        double poaching = Math.Clamp(parameters[Layout.Poaching.Start], 0, 1);
        double ofNeverBuyers = Math.Max(poaching - 1, parameters[Layout.Poaching.Start + 1]);
        double[][] slopes = [.. Enumerable.Range(0, Layout.Products).Select(SlopesOf)];

        // A price that does nothing for its own product does nothing to the others.
        double[][] cross =
        [
            .. Layout
                .CrossSlopes.Of(parameters)
                .ToArray()
                .Chunk(Layout.Products)
                .Select((row, priced) => slopes[priced][0] < 0 ? row : new double[row.Length]),
        ];
        return new PriceResponse(slopes, cross, poaching, Layout.Panel.HasVisits ? ofNeverBuyers : null);
    }
}
