using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// One store's day with one draw of its hidden things. It is a workspace that one thread loads day after day. With g
/// the day's shock, and each outcome's own shock integrated out (a negative binomial of shape k), the log density is
/// <code>
/// sum over periods of LogRates + C log g - sum over j of (k + C(j)) log(k + g T(j))
/// </code>
/// where C(j) is the day's customers for outcome j, C their sum, and T(j) the sum of L(j) over the periods.
/// </summary>
internal sealed class DayDraw
{
    private readonly Pool<FirstChoices> firstChoices;
    private readonly Pool<Stretch> stretches;
    private readonly Pool<PeriodDraw> periods;
    private readonly double[] posteriorShapes;
    private readonly double[] posteriorRates;
    private readonly int products;

    public DayDraw(DemandModel model, HiddenState hidden)
    {
        Model = model;
        Hidden = hidden;
        products = model.Layout.Products;
        int width = model.Layout.Width;
        firstChoices = new Pool<FirstChoices>(() => new FirstChoices(width, model.Layout.Rough.Outcomes));
        stretches = new Pool<Stretch>(() => new Stretch(products, width));
        periods = new Pool<PeriodDraw>(() => new PeriodDraw(products, width));
        SecondChoices = new double[products + 1][];
        Customers = new double[width];
        Expected = new double[width];
        posteriorShapes = new double[width];
        posteriorRates = new double[width];
    }

    public DemandModel Model { get; }

    public HiddenState Hidden { get; }

    /// <summary>Its place among the panel's days.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<PeriodDraw> Periods => periods.Taken;

    public ReadOnlySpan<FirstChoices> FirstChoices => firstChoices.Taken;

    /// <summary>C(j).</summary>
    public double[] Customers { get; }

    /// <summary>T(j).</summary>
    public double[] Expected { get; }

    /// <summary>g.</summary>
    public double Shock { get; set; }

    public int Units(OutcomeCount sales) => (int)Math.Max(1, Math.Round(sales.Count / Model.Layout.Rough.Grain));

    /// <summary>The rows of P under the day's range.</summary>
    public double[][] SecondChoices { get; }

    public Stretch NewStretch() => stretches.Take();

    /// <summary>The mean of an outcome's own shock, given the draw.</summary>
    public double OwnShock(int outcome) =>
        (Model.Shapes[outcome] + Customers[outcome]) / (Model.Shapes[outcome] + (Shock * Expected[outcome]));

    public void Load(int number, ShelfDay day)
    {
        Number = number;
        Model.SecondChoices.On(day, SecondChoices);
        firstChoices.GiveAllBack();
        stretches.GiveAllBack();
        periods.GiveAllBack();
        Array.Clear(Customers);
        Array.Clear(Expected);
        DayIndex index = Model.Layout.Days[number];
        int sale = index.FirstSale;
        int sellOut = index.FirstSellOut;
        for (int place = 0; place < day.Periods.Count; place++)
        {
            ShelfPeriod period = day.Periods[place];
            Stretch opening = OpeningStretch(period);
            PeriodDraw draw = periods.Take();
            draw.Period = period;
            draw.Exposure = Model.Exposure(period);
            draw.FirstSale = sale;
            LoadCustomers(draw);
            LoadSellOuts(draw, opening, sellOut);
            Vectors.AddScaled(Expected, draw.Order.Expected, 1);
            sale += period.Outcomes.Length;
            sellOut += period.SoldOut.Length;
        }

        int outcomes = Model.Layout.Outcomes;
        double roughShock = (1 + Vectors.Sum(Customers)) / (1 + Vectors.Sum(Expected.AsSpan(0, outcomes)));
        Shock = Hidden.Shocks[number] > 0 ? Hidden.Shocks[number] : roughShock;
    }

    /// <summary>Stores the times and the shock. The customers are stored as they are drawn.</summary>
    public void Save()
    {
        Hidden.Shocks[Number] = (float)Shock;
        int sellOut = Model.Layout.Days[Number].FirstSellOut;
        foreach (PeriodDraw draw in Periods)
        {
            for (int place = 0; place < draw.Order.Count; place++)
            {
                int listed = Array.IndexOf(draw.Period.SoldOut, draw.Order.Products[place]);
                Hidden.Times[sellOut + listed] = (float)draw.Order.Times[place];
            }

            sellOut += draw.Order.Count;
        }
    }

    /// <summary>The terms of the log density that involve the whole day, for any shock and expected customers.</summary>
    public double LogDensityOfDay(double shock, double[] expected)
    {
        int outcomes = Model.Layout.Outcomes;
        Model.Shapes.AsSpan().CopyTo(posteriorRates);
        Vectors.AddScaled(posteriorRates, expected, shock);
        Model.Shapes.AsSpan(0, outcomes).CopyTo(posteriorShapes);
        Vectors.AddScaled(posteriorShapes, Customers, 1);
        return (Vectors.Sum(Customers) * Math.Log(shock))
            - VectorLogarithm.WeightedSum(posteriorShapes, posteriorRates);
    }

    /// <summary>Periods in a row mostly have the same prices and the same offer, and then share the work.</summary>
    private Stretch OpeningStretch(ShelfPeriod period)
    {
        PeriodDraw? before = Periods.IsEmpty ? null : Periods[^1];
        if (before?.Period.Offer.Equals(period.Offer) == true)
        {
            return before.Order.Stretches[0];
        }

        if (before is null || !Equals(FirstChoices[^1].OfferPrices, period.Offer.OfferPrices))
        {
            FirstChoices wanted = firstChoices.Take();
            wanted.OfferPrices = period.Offer.OfferPrices;
            wanted.Prices = Model.EffectOf(wanted.OfferPrices);
            Model.Tastes(Number, wanted.Tastes);
            wanted.Complete(period.Unlisted);
        }

        return NewStretch().Offering(period.Offer, FirstChoices[^1], SecondChoices);
    }

    private void LoadCustomers(PeriodDraw draw)
    {
        Array.Clear(draw.Untimed);
        OutcomeCount[] outcomes = draw.Period.Outcomes;
        double buyers = 0;
        for (int place = 0; place < outcomes.Length && outcomes[place].Outcome < products; place++)
        {
            ref int customers = ref Hidden.Customers[draw.FirstSale + place];
            customers = customers > 0 ? customers : GuessCustomers(draw.Period, outcomes[place]);
            draw.Untimed[outcomes[place].Outcome] = customers;
            buyers += customers;
        }

        double leavers = Model.Layout.LeaversFollowCustomers
            ? draw.Period.Customers - buyers
            : draw.Period.Sold(products) / Model.Layout.Rough.Grain;
        draw.Untimed[products] = Math.Max(0, leavers);
        Vectors.AddScaled(Customers, draw.Untimed, 1);
        foreach (int product in draw.Period.SoldOut)
        {
            draw.Untimed[product]--;
        }
    }

    /// <summary>One customer for the first unit, and of the further units as many as there are visitors for.</summary>
    private int GuessCustomers(ShelfPeriod period, OutcomeCount sales)
    {
        double part = 1 - Model.Noise.MoreChance;
        double excess = -period.Sold(products);
        if (Model.Layout.LeaversFollowCustomers && excess > 0)
        {
            double spareVisitors = period.Customers - (period.Outcomes.Length - 1);
            part = Math.Min(part, spareVisitors / (spareVisitors + excess));
        }

        return 1 + (int)((Units(sales) - 1) * part);
    }

    private void LoadSellOuts(PeriodDraw draw, Stretch opening, int firstSellOut)
    {
        // Only a start for the chain. A product that sold out did so before the period ended.
        const double LatestGuess = 0.85;
        SellOutOrder order = draw.Order;
        order.Count = 0;
        foreach (int product in draw.Period.SoldOut)
        {
            double time = Hidden.Times[firstSellOut + order.Count];
            double guess = Math.Min(
                LatestGuess,
                (draw.Untimed[product] + 1) / (draw.Exposure * opening.Rates[product])
            );
            order.Products[order.Count] = product;
            order.Count++;
            order.Move(order.Count - 1, time > 0 ? time : guess);
        }

        order.Stretches[0] = opening;
        for (int place = 0; place < order.Count; place++)
        {
            order.Stretches[place + 1] = NewStretch()
                .After(order.Stretches[place], order.Products[place], SecondChoices);
        }

        order.Integrate(draw.Exposure);
    }
}
