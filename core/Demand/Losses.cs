using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>
/// What the stock-outs of one drawn period did, in units. They are measured against the store's listed range: whoever
/// would have taken a listed product is its customer, even if they would sooner have had one that is not listed.
/// </summary>
internal sealed class Losses(DemandModel model)
{
    private readonly int products = model.Layout.Products;
    private readonly Stretch listed = new(model.Layout.Products, model.Layout.Width);

    /// <summary>By the product that they wanted, those who left, with the unfilled part of the last basket.</summary>
    public double[] Lost { get; } = new double[model.Layout.Width];

    /// <summary>By the product that they wanted, those who took another.</summary>
    public double[] Diverted { get; } = new double[model.Layout.Width];

    /// <summary>The same customers, by the product that they took.</summary>
    public double[] Recaptured { get; } = new double[model.Layout.Width];

    /// <summary>The share of the period's traffic for which each product was missing.</summary>
    public double[] Absent { get; } = new double[model.Layout.Width];

    /// <summary>For each row of P, the derivative of the lost units by its chance of leaving.</summary>
    public double[] Leverage { get; } = new double[model.Layout.Width];

    public void Of(DayDraw day, PeriodDraw period)
    {
        foreach (double[] values in (ReadOnlySpan<double[]>)[Lost, Diverted, Recaptured, Absent, Leverage])
        {
            Array.Clear(values);
        }

        SellOutOrder order = period.Order;
        foreach (int product in period.Period.Unlisted)
        {
            Absent[product] = 1;
        }

        if (order.Stretches[order.Count].Missing.Length == period.Period.Unlisted.Length)
        {
            return;
        }

        listed.Lacking(period.Period.Unlisted, order.Stretches[0].Wanted, day.SecondChoices);
        for (int place = 0; place <= order.Count; place++)
        {
            AddStretch(day, period, order.Stretches[place], order.Length(place));
        }

        ToUnits(day, period);
    }

    /// <summary>Adds the customers expected, before the day's shock.</summary>
    private void AddStretch(DayDraw day, PeriodDraw period, Stretch stretch, double length)
    {
        double exposure = period.Exposure * length;
        double laterLeaving = day.SecondChoices[products][products] / stretch.Reach;
        foreach (int product in stretch.Missing)
        {
            if (!period.Period.IsListed(product))
            {
                continue;
            }

            double[] row = day.SecondChoices[product];
            double own = stretch.Wanted.Rates[product];
            double stranded = listed.Rates[product] - own;
            foreach (int other in stretch.Missing)
            {
                stranded += own * row[other];
            }

            // The model's flows to other products have no part in this product's shock, so all of that is lost.
            double switched = listed.Rates[product] - (own * row[products]) - (stranded * laterLeaving);
            Lost[product] += exposure * Math.Max(0, (day.OwnShock(product) * listed.Rates[product]) - switched);
            Diverted[product] += exposure * switched;
            Absent[product] += length;
            Leverage[product] += exposure * own / stretch.Reach;
            Leverage[products] += exposure * stranded / stretch.Reach;
        }

        for (int product = 0; product < products; product++)
        {
            Recaptured[product] += exposure * Math.Max(0, stretch.Rates[product] - listed.Rates[product]);
        }
    }

    /// <summary>What was counted is split by the expected rates, so that the figures add up to the real sales.</summary>
    private void ToUnits(DayDraw day, PeriodDraw period)
    {
        double lost = Vectors.Sum(Lost);
        double leavers = lost + (period.Exposure * listed.Rates[products]);
        double traffic = model.Layout.Panel.HasVisits ? period.Untimed[products] / leavers : day.Shock;
        Vectors.Scale(Lost, traffic * model.UnitsACustomer);
        Vectors.Scale(Leverage, day.Shock * model.UnitsACustomer);
        foreach (int product in period.Period.SoldOut)
        {
            Lost[product] += model.UnitsACustomer * model.Noise.MoreChance;
        }

        for (int product = 0; product < products; product++)
        {
            double expected = period.Order.Expected[product];
            Recaptured[product] =
                Recaptured[product] > 0 ? period.Period.Sold(product) * Recaptured[product] / expected : 0;
        }

        double diverted = Vectors.Sum(Diverted);
        Vectors.Scale(Diverted, diverted > 0 ? Vectors.Sum(Recaptured) / diverted : 0);
    }
}
