using MarketDiscovery.Domain;
using MarketDiscovery.Forecasting;
using MarketDiscovery.Forecasting.Terms;

namespace MarketDiscovery.Ordering;

/// <summary>One store's order: its lines with their defaults, its paths of demand, and the rows that come of them.</summary>
internal sealed class StoreOrder
{
    private const string NoTerms = "The supply table has no row for the product. Add one.";
    private const string NoStock =
        "The data does not say how much is in stock. Give it as on_hand in the supply table.";
    private const string NotListed =
        "The store does not carry it when the order would come. Set listed in the plan to order it.";
    private const string DoesNotPay =
        "One more case would earn less than it costs to hold or write off, given what its customers buy instead.";

    private const double UsualServiceLevel = 0.95;

    // Capital, space and handling, as a part of a unit's cost.
    private const double HoldingAWeek = 0.01;

    // Further periods of a shelf life are taken to be like these.
    private const int MostLaterPeriods = 14;

    private readonly Outlook outlook;
    private readonly int store;
    private readonly SupplyTerms?[] terms;
    private readonly int periods;
    private readonly Occasion[] coming;
    private readonly double[][] means;

    /// <param name="outlook">The shelf.</param>
    /// <param name="schedule">Its coming periods.</param>
    /// <param name="store">The store's number.</param>
    /// <param name="terms">By product; null where there are none.</param>
    public StoreOrder(Outlook outlook, Schedule schedule, int store, SupplyTerms?[] terms)
    {
        (this.outlook, this.store, this.terms) = (outlook, store, terms);
        periods = terms.Max(own => own?.LeadTime + (own?.Review ?? 1)) ?? 1;
        coming = schedule.Of(store, periods + Math.Min(MostLaterPeriods, terms.Max(own => own?.ShelfLife) ?? 0));
        Shoppers shoppers = outlook.Choices.NewShoppers();
        means = Array.ConvertAll(coming, occasion => outlook.MeansOn(occasion, shoppers));
    }

    private StoreOutlook Store => outlook.Stores[store];

    public ProposedOrder[] Rows(PathSampler sampler)
    {
        // A product with a row of this store's own is answered for, though the store may not carry it.
        bool HasRow(int product) =>
            Store.Routine.Carries(product)
            || coming.Take(periods).Any(occasion => occasion.IsListed(product))
            || terms[product] is { } own && (own.Store is not null || !outlook.IsPooled);
        int[] products = [.. Enumerable.Range(0, terms.Length).Where(HasRow)];
        OrderLine[] lines = Array.ConvertAll(products, LineOf);
        (double[] orders, Projected[] outcome) = lines.Any(line => line.IsOrdered)
            ? OrderSearch.Best(lines, PathsOf(products, lines, sampler))
            : (new double[lines.Length], new Projected[lines.Length]);
        return
        [
            .. products
                .Select((product, place) => RowOf(product, lines[place], orders[place], outcome[place]))
                .OrderBy(row => row.Product, StringComparer.Ordinal),
        ];
    }

    private OrderLine LineOf(int product)
    {
        SupplyTerms? own = terms[product];
        double PriceOn(Occasion occasion) =>
            Store.Books.Price(product, occasion.Prices, Store.Routine.PriceFactor(product));
        double cost = Store.Books.Costs[product];
        double[] margins = [.. coming.Take(periods).Select(occasion => own?.Margin ?? PriceOn(occasion) - cost)];

        // Where nothing tells the cost, it is taken to be as large as the margin.
        cost = new[] { cost, PriceOn(coming[0]) - margins[0], margins[0] }.FirstOrDefault(known => known >= 0, 0);
        double onHand = own?.OnHand ?? Store.Books.OnHand[product];
        return new OrderLine
        {
            LeadTime = own?.LeadTime ?? 0,
            Review = own?.Review ?? 1,
            OnHand = own is null || double.IsNaN(onHand) ? double.PositiveInfinity : onHand,
            Due = own?.Due ?? [],
            Margins = Array.ConvertAll(margins, margin => double.IsNaN(margin) ? 0 : margin),
            HoldingCost = own?.HoldingCost ?? cost * HoldingAWeek * outlook.Grid.Step / ShelfCalendar.DaysInWeek,
            WasteCost = cost,
            ServiceLevel = own?.ServiceLevel ?? (double.IsNaN(margins[0]) ? UsualServiceLevel : null),
            CaseSize = own?.CaseSize ?? 1,
            ShelfLife = own?.ShelfLife,
        };
    }

    private DemandPaths PathsOf(int[] products, OrderLine[] lines, PathSampler sampler)
    {
        ForecastErrors errors = outlook.Errors;
        double[] Draw(int period, int product, double mean, int periodsSummed)
        {
            Scatter one = outlook.ScatterOf(coming[Math.Min(period, coming.Length) - 1], product);
            double doubt = Store.Doubts[product];
            double lasting = doubt + (errors.Lasting * (one.Shock - doubt));
            Scatter summed = one with { Shock = lasting + ((one.Shock - lasting) / periodsSummed) };
            return sampler.Draw(
                period,
                product,
                summed.Around(mean),
                lasting,
                errors.Shared / periodsSummed,
                outlook.Unit
            );
        }

        double[] Later(int product, OrderLine line)
        {
            int left = line.IsOrdered ? line.ShelfLife - line.Review ?? 0 : 0;
            return left > 0
                ? Draw(
                    line.Last + 1,
                    product,
                    left * means.Skip(line.Last).Take(left).Average(period => period[product]),
                    left
                )
                : [];
        }

        return new DemandPaths(
            [
                .. Enumerable
                    .Range(1, periods)
                    .Select(period =>
                        Array.ConvertAll(products, product => Draw(period, product, means[period - 1][product], 1))
                    ),
            ],
            [.. products.Zip(lines, Later)],
            SwitchingAmong(products, lines.Where(line => line.IsOrdered).Min(line => line.First))
        );
    }

    /// <summary>Where each product's customers go when it alone is out, in the first open period from some one.</summary>
    private double[][] SwitchingAmong(int[] products, int period)
    {
        Shoppers shoppers = outlook.Choices.NewShoppers();
        var flows = new Flows(outlook.Choices.Types.Width);
        outlook.MeansOn(
            coming.Skip(period - 1).FirstOrDefault(occasion => occasion.Unlisted.Length < terms.Length, coming[0]),
            shoppers
        );
        double[] inRange = shoppers.InRange.Rates;
        double[] RowOf(int gone)
        {
            if (inRange[gone] == 0 || !outlook.ShowsSwitching)
            {
                return new double[products.Length];
            }

            shoppers.MeetStock([gone], flows);
            return Array.ConvertAll(products, other =>
                Math.Max(0, flows.Rates[other] - inRange[other]) / inRange[gone]
            );
        }

        return Array.ConvertAll(products, RowOf);
    }

    private ProposedOrder RowOf(int product, OrderLine line, double order, Projected outcome)
    {
        const int Decimals = 4;
        (string? name, string productName) = (outlook.StoreName(store), outlook.Products[product]);
        if (!line.IsOrdered)
        {
            return new ProposedOrder(name, productName) { Note = terms[product] is null ? NoTerms : NoStock };
        }

        bool isListed =
            Store.Routine.Carries(product)
            || coming[line.LeadTime..line.Last].Any(occasion => occasion.IsListed(product));
        bool isShort = order == 0 && line.ServiceLevel is null && outcome.Missed > outcome.Wanted / 2;
        return new ProposedOrder(name, productName)
        {
            Order = Math.Round(order, Decimals),
            OnHand = line.OnHand,
            ExpectedSales = Math.Round(outcome.Sales, Decimals),
            ExpectedLost = Math.Round(Math.Max(0, outcome.Lost), Decimals),
            ExpectedLeft = Math.Round(outcome.Left, Decimals),
            MissedBeforeDelivery = Math.Round(outcome.MissedBefore, Decimals),
            ChanceOutBeforeDelivery = outcome.ChanceOutBefore,
            Note = (isListed, isShort) switch
            {
                (false, _) => NotListed,
                (_, true) => DoesNotPay,
                _ => null,
            },
        };
    }
}
