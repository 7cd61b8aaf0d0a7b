using MarketDiscovery.Demand.Days;
using MarketDiscovery.Demand.Model;
using MarketDiscovery.Demand.Results;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Analysis;

/// <summary>Holds every period of a shelf against its model: how well that fits, and what would have sold at the usual prices.</summary>
internal sealed class ShelfReview
{
    private readonly DemandModel model;
    private readonly StoreBooks[] books;
    private readonly int products;
    private readonly Shoppers atUsualPrice;
    private readonly Flows inStock;
    private readonly Dictionary<(OfferPrices Prices, int Product), OfferPrices> usualPrices = [];
    private readonly double[] unswitched;
    private readonly double[] units;

    private ShelfReview(DemandModel model, StoreBooks[] books)
    {
        (this.model, this.books) = (model, books);
        products = model.Effects.Products;
        atUsualPrice = new Shoppers(model.Types, model.Repricing);
        inStock = new Flows(model.Effects.Width);
        (unswitched, units) = (new double[model.Effects.Width], new double[model.Effects.Width]);
        Promotions = PromotionTally.ForEach(products);
    }

    public Calibration Calibration { get; } = new();

    /// <summary>In customers.</summary>
    public PromotionTally[] Promotions { get; }

    /// <summary>What each product's promotions changed in each labelled period, in all stores.</summary>
    public Dictionary<(int Product, int Label), PromotedSales> Promoted { get; } = [];

    /// <summary>What switching adds to the log-likelihood of how the units fell to the products.</summary>
    public double GainBySwitching { get; private set; }

    public static ShelfReview Of(FittedDemand demand, StoreBooks[] books)
    {
        ShelfReview[] stripes = demand.Read(
            () => new ShelfReview(demand.Model, books),
            (review, day) => review.Add(day)
        );
        foreach (ShelfReview stripe in stripes.Skip(1))
        {
            stripes[0].Calibration.Add(stripe.Calibration);
            stripes[0].GainBySwitching += stripe.GainBySwitching;
            stripes[0].Promotions.Zip(stripe.Promotions).ToList().ForEach(pair => pair.First.Add(pair.Second));
            foreach (((int product, int label), PromotedSales sales) in stripe.Promoted)
            {
                stripes[0].AddPromoted(product, label, sales);
            }
        }

        return stripes[0];
    }

    private void Add(DayDraw day)
    {
        foreach (PeriodDraw period in day.Periods)
        {
            AddFit(period);
            if (model.Effects.Panel.PriceLevels is not null)
            {
                foreach (int product in period.Period.Offer)
                {
                    AddPrice(period, day.Day.Store, product, day.Shock * period.Exposure);
                }
            }
        }
    }

    private void AddFit(PeriodDraw period)
    {
        period.Customers.Shoppers.InRange.Rates.AsSpan().CopyTo(unswitched);
        period.Absent.ForEach(product => unswitched[product] = 0);
        double[] inRange = period.Customers.Shoppers.InRange.Rates;
        for (int gap = 0; gap < period.Gaps.Count; gap++)
        {
            unswitched[period.Gaps[gap].Product] -= period.LengthOf(gap) * inRange[period.Gaps[gap].Product];
        }

        double[] expected = period.Course.Expected;
        GainBySwitching += period.LogLikelihoodOf(expected, units) - period.LogLikelihoodOf(unswitched, units);

        double sold = Vectors.Sum(units);
        double due = Vectors.Sum(expected.AsSpan(0, products));
        foreach (int product in period.Period.Offer)
        {
            Calibration.Add(expected[product] / due, sold, units[product]);
        }
    }

    private void AddPrice(PeriodDraw period, int store, int product, double traffic)
    {
        OfferPrices prices = period.Period.Offer.OfferPrices!;
        bool isUsual = !prices.Effects(product).ContainsAnyExcept(0);
        if (!isUsual)
        {
            MeetUsualPrice(period.Customers, prices, product);
        }

        Promotions[product].AddSold(prices, period.CustomersOf(product));
        foreach (Leg leg in period.Course.Legs)
        {
            Flows flows = leg.Stretch.Flows;
            if (!isUsual)
            {
                atUsualPrice.MeetStock([.. flows.Open.Select(flow => flow.From)], inStock);
            }

            Promotions[product]
                .AddExpected(
                    prices,
                    flows.Rates,
                    (isUsual ? flows : inStock).Rates,
                    flows.Present[product] > 0 ? traffic * leg.Length : 0
                );
            if (!isUsual && flows.Present[product] > 0 && IsPromoted(prices, product))
            {
                AddPromoted(
                    product,
                    period.Period.Label,
                    ChangeBy(product, store, prices, flows.Rates, traffic * leg.Length * model.UnitsACustomer)
                );
            }
        }
    }

    /// <summary>A lower price, or a display or the like that draws as many.</summary>
    private bool IsPromoted(OfferPrices prices, int product) =>
        prices.Price(product) < PromotionTally.Promoted * prices.PriceLevels.UsualPrice(product)
        || (
            prices.Effects(product)[1..].ContainsAnyExcept(0)
            && model.Repricing!.Drawn(product, prices) > 1 - PromotionTally.Promoted
        );

    private void AddPromoted(int product, int label, PromotedSales sales) =>
        Promoted[(product, label)] = Promoted.GetValueOrDefault((product, label)).Plus(sales);

    /// <summary>What some rates sell and earn beyond those at a product's usual price, which are in <see cref="inStock"/>.</summary>
    private PromotedSales ChangeBy(int product, int store, OfferPrices prices, double[] rates, double scale)
    {
        double MarginOf(int sold, OfferPrices at) =>
            books[store].Margin(sold, at, model.Effects.Panel.PriceFactor(store, sold));
        (double fromOthers, double ofOthers) = (0, 0);
        for (int other = 0; other < products; other++)
        {
            double change = other == product ? 0 : scale * (rates[other] - inStock.Rates[other]);
            fromOthers -= change;
            ofOthers += change == 0 ? 0 : change * MarginOf(other, prices);
        }

        (double promoted, double usual) = (scale * rates[product], scale * inStock.Rates[product]);
        double usualMargin = usual * MarginOf(product, atUsualPrice.Prices!);
        double ownMargin = (promoted * MarginOf(product, prices)) - usualMargin;
        return new PromotedSales(
            promoted - usual,
            fromOthers,
            ownMargin,
            ofOthers,
            usual,
            usualMargin,
            usual * model.Repricing!.Drawn(product, prices)
        );
    }

    private void MeetUsualPrice(DayCustomers customers, OfferPrices prices, int product)
    {
        // Periods in a row mostly have the same prices, and a chain's stores often do.
        const int MostKept = 10_000;
        if (usualPrices.Count == MostKept)
        {
            usualPrices.Clear();
        }

        OfferPrices usual = usualPrices.GetValueOrDefault((prices, product))
            ?? (usualPrices[(prices, product)] = prices.WithUsual(product));
        customers.Tastes.CopyTo(atUsualPrice.FirstChoices, 0);
        model.Repricing!.Apply(atUsualPrice.FirstChoices, usual);
        atUsualPrice.MeetRange(customers.Unlisted, usual);
    }
}
