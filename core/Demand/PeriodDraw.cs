using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>One guess at when a period's products sold out, and the sales that follow from it.</summary>
internal sealed class SellOutOrder(int products, int width)
{
    public int Count { get; set; }

    /// <summary>In the order in which they went.</summary>
    public int[] Products { get; } = new int[products];

    /// <summary>Rising, as shares of the period's traffic.</summary>
    public double[] Times { get; } = new double[products];

    /// <summary>One more than the sell-outs: stretch k ends with sell-out k.</summary>
    public Stretch[] Stretches { get; } = new Stretch[products + 1];

    /// <summary>L: the customers expected for each outcome over the period, before the shocks.</summary>
    public double[] Expected { get; } = new double[width];

    /// <summary>The period's own part of the log density: the sum of log L over its customers.</summary>
    public double LogRates { get; private set; }

    public double Length(int stretch) =>
        (stretch < Count ? Times[stretch] : 1) - (stretch > 0 ? Times[stretch - 1] : 0);

    public void CopyFrom(SellOutOrder other)
    {
        Count = other.Count;
        other.Products.AsSpan(0, Count).CopyTo(Products);
        other.Times.AsSpan(0, Count).CopyTo(Times);
        Array.Copy(other.Stretches, Stretches, Count + 1);
    }

    /// <summary>Gives a sell-out another time, and moves it to its place in the order.</summary>
    /// <returns>That place.</returns>
    public int Move(int place, double time)
    {
        int product = Products[place];
        for (; place > 0 && Times[place - 1] > time; place--)
        {
            Products[place] = Products[place - 1];
            Times[place] = Times[place - 1];
        }

        for (; place + 1 < Count && Times[place + 1] < time; place++)
        {
            Products[place] = Products[place + 1];
            Times[place] = Times[place + 1];
        }

        Products[place] = product;
        Times[place] = time;
        return place;
    }

    public void Integrate(double exposure)
    {
        Array.Clear(Expected);
        for (int stretch = 0; stretch <= Count; stretch++)
        {
            Vectors.AddScaled(Expected, Stretches[stretch].Rates, exposure * Length(stretch));
        }
    }

    /// <summary>The customer who empties a shelf came at a known moment, and so counts by the rate just then.</summary>
    public void Evaluate(double[] untimedCustomers)
    {
        LogRates = VectorLogarithm.WeightedSum(untimedCustomers, Expected);
        for (int place = 0; place < Count; place++)
        {
            LogRates += Math.Log(Stretches[place].Rates[Products[place]]);
        }
    }
}

/// <summary>A period with one draw of its hidden things.</summary>
internal sealed class PeriodDraw(int products, int width)
{
    public ShelfPeriod Period { get; set; } = null!;

    public double Exposure { get; set; }

    /// <summary>The place of its first count of sales among the panel's.</summary>
    public int FirstSale { get; set; }

    public SellOutOrder Order { get; set; } = new(products, width);

    /// <summary>By outcome, the customers who could have come at any time: all but one who emptied a shelf.</summary>
    public double[] Untimed { get; } = new double[width];

    public bool SoldOut(int product) => Period.SoldOut.AsSpan().Contains(product);

    public double Customers(int outcome) => Untimed[outcome] + (SoldOut(outcome) ? 1 : 0);
}
