using MarketDiscovery.Domain;
using MarketDiscovery.Estimation;

namespace MarketDiscovery.Forecasting;

/// <summary>
/// The log-likelihood of any choice model, for periods and shelves alike, as a function of one vector of rates. Each
/// offer set has a range in it: the rate of each product that was bought from that set, and last the rate of all
/// purchases.
/// </summary>
internal sealed class PairLikelihood
{
    private readonly List<OfferSet> offers = [];
    private readonly List<int> offerStarts = [0];
    private readonly List<int> bought = [];
    private readonly List<Row> rows = [];
    private readonly List<Term> terms = [];
    private readonly List<Day> days = [];
    private readonly Traffic? traffic;

    public PairLikelihood(Observations data)
    {
        Sales = [.. data.Products.Select((_, product) => (double)data.Sales(product))];
        Exposure = data.Total;
        IsCensored = data.Censored;
        foreach (IGrouping<OfferSet, int> offer in Enumerable.Range(0, data.Count).GroupBy(data.Offer))
        {
            int first = bought.Count;
            AddOffer(offer.Key, offer.Select(data.Outcome));
            foreach ((int place, int t) in offer.Index())
            {
                // Observations are sorted by outcome, so leaving comes last here too.
                terms.Add(new Term(first + place, Share: 1));
                rows.Add(new Row(data.Counts[t], IsLeaving: data.Outcome(t) == data.NoPurchase, terms.Count));
            }
        }
    }

    /// <param name="design">A shelf.</param>
    /// <param name="traffic">Held fixed, apart from the days' shocks. Null with visits.</param>
    /// <param name="dispersion">What the log-likelihood is divided by.</param>
    /// <param name="weightOfBuying">
    /// With visits, what it counts for whether a visitor bought, beside what they chose.
    /// </param>
    public PairLikelihood(ShelfDesign design, Traffic? traffic, double dispersion, double weightOfBuying = 1)
    {
        this.traffic = traffic;
        Sales = design.Shelf.Totals()[..^1];
        Exposure = traffic is null
            ? design.Customers
            : design.Shelf.Days.Sum(day => day.Weight * day.Periods.Sum(period => period.Length));
        Dispersion = dispersion;
        IsCensored = traffic is not null;
        Responses = design.Shelf.Tariff?.Width ?? 0;
        OnlyPricesTell = Responses > 0 && traffic is null && design.Rows[^1].Counts.Length == 0;
        ILookup<int, int> outcomes = design
            .Rows.SelectMany((rows, outcome) => rows.Entries.Select(entry => (entry.Offer, outcome)))
            .Distinct()
            .ToLookup(pair => pair.Offer, pair => pair.outcome);
        foreach ((int number, OfferSet offer) in design.Offers.Index())
        {
            AddOffer(offer, outcomes[number]);
        }

        foreach ((int outcome, OutcomeRows ofOutcome) in design.Rows.Index())
        {
            foreach (IGrouping<int, RowEntry> row in ofOutcome.Entries.GroupBy(entry => entry.Row))
            {
                terms.AddRange(
                    row.Select(entry => new Term(bought.IndexOf(outcome, offerStarts[entry.Offer]), entry.Share))
                );
                bool isLeaving = outcome == Products;
                rows.Add(new Row(ofOutcome.Counts[row.Key] * (isLeaving ? weightOfBuying : 1), isLeaving, terms.Count));
            }
        }

        if (traffic is not null)
        {
            AddDays(design, traffic);
        }
        else if (weightOfBuying < 1)
        {
            DiscountBuying(design, 1 - weightOfBuying);
        }
    }

    public int Products => Sales.Length;

    public double[] Sales { get; }

    /// <summary>The periods, the visits or the open time: sales over this are a rate.</summary>
    public double Exposure { get; }

    public double Dispersion { get; } = 1;

    /// <summary>Whether those who bought nothing went unrecorded.</summary>
    public bool IsCensored { get; }

    /// <summary>How many prices and features a product has.</summary>
    public int Responses { get; }

    /// <summary>
    /// Whether prices are read and nobody ever leaves, so that only the differences between products count.
    /// </summary>
    public bool OnlyPricesTell { get; }

    /// <summary>Whether rates are probabilities, so that all purchases together stay below 1.</summary>
    public bool IsBounded => traffic is null;

    public IReadOnlyList<OfferSet> Offers => offers;

    public int Pairs => bought.Count;

    /// <summary>A model's vector of rates.</summary>
    public double[] Rates(ChoiceModel choices, double arrivals)
    {
        double[] rates = new double[Pairs];
        double[] sums = new double[Products + 1];
        for (int offer = 0; offer < offers.Count; offer++)
        {
            int last = offerStarts[offer + 1] - 1;
            for (int pair = offerStarts[offer]; pair <= last; pair++)
            {
                sums[bought[pair]] = 0;
            }

            choices.AddProbabilities(offers[offer], arrivals, sums);
            for (int pair = offerStarts[offer]; pair < last; pair++)
            {
                rates[pair] = sums[bought[pair]];
            }

            rates[last] = arrivals - sums[Products];
        }

        return rates;
    }

    /// <summary>The log-likelihood up to a constant. It also fills in its derivative by each rate.</summary>
    public double Value(double[] rates, double[] slopes)
    {
        const double Floor = 1e-12;
        Array.Clear(slopes);
        ReadOnlySpan<Term> all = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(terms);
        double value = 0;
        int start = 0;
        foreach ((double count, bool isLeaving, int end) in rows)
        {
            double sum = Sum(all[start..end], rates);
            double rate = Math.Max(Floor, isLeaving ? 1 - sum : sum);
            value += count * Math.Log(rate);
            Spread(all[start..end], (isLeaving ? -count : count) / rate / Dispersion, slopes);
            start = end;
        }

        foreach ((double weight, double sales, int end) in days)
        {
            double expected = Sum(all[start..end], rates);
            value -= weight * traffic!.CostOfExpecting(sales, expected);
            Spread(all[start..end], -weight * traffic.Shock(sales, expected) / Dispersion, slopes);
            start = end;
        }

        return value / Dispersion;
    }

    /// <summary>Carries the derivatives by the rates on to the logarithms of a model's weights.</summary>
    public void AddGradient(WeightedModel model, double arrivals, double[] slopes, double[][] gradient)
    {
        double[] byProduct = new double[Products];
        for (int offer = 0; offer < offers.Count; offer++)
        {
            int last = offerStarts[offer + 1] - 1;
            foreach (int product in offers[offer])
            {
                byProduct[product] = arrivals * slopes[last];
            }

            for (int pair = offerStarts[offer]; pair < last; pair++)
            {
                byProduct[bought[pair]] += arrivals * slopes[pair];
            }

            model.AddGradient(offers[offer], byProduct, gradient);
        }
    }

    private static double Sum(ReadOnlySpan<Term> terms, double[] rates)
    {
        double sum = 0;
        foreach ((int pair, double share) in terms)
        {
            sum += share * rates[pair];
        }

        return sum;
    }

    private static void Spread(ReadOnlySpan<Term> terms, double slope, double[] slopes)
    {
        foreach ((int pair, double share) in terms)
        {
            slopes[pair] += share * slope;
        }
    }

    private void AddOffer(OfferSet offer, IEnumerable<int> outcomes)
    {
        offers.Add(offer);
        bought.AddRange(outcomes.Where(outcome => outcome < Products));
        bought.Add(Products);
        offerStarts.Add(bought.Count);
    }

    /// <summary>
    /// A sale's chance is that of buying times that of its product. This takes back a part of the first.
    /// </summary>
    private void DiscountBuying(ShelfDesign design, double part)
    {
        Dictionary<OfferSet, int> allPurchases = offers
            .Index()
            .ToDictionary(offer => offer.Item, offer => offerStarts[offer.Index + 1] - 1);
        foreach (DrawnDay drawn in design.Days)
        {
            foreach ((ShelfPeriod period, Stretch[] stretches) in drawn.Day.Periods.Zip(drawn.Stretches))
            {
                double sold = period.Outcomes.Where(seen => seen.Outcome < Products).Sum(seen => seen.Count);
                terms.AddRange(stretches.Select(stretch => new Term(allPurchases[stretch.Offer], stretch.Share)));
                rows.Add(new Row(-part * drawn.Weight * sold, IsLeaving: false, terms.Count));
            }
        }
    }

    private void AddDays(ShelfDesign design, Traffic usual)
    {
        int count = design.Days.Count;
        ILookup<int, ExposureEntry> byDay = design.Exposures.ToLookup(entry => entry.Cell % count);
        foreach ((int index, DrawnDay drawn) in design.Days.Index())
        {
            double logDay = usual.LogCalendar(usual.Terms(design.Shelf.Calendar, drawn.Day));
            double Expected(ExposureEntry entry) =>
                entry.Length * Math.Exp(logDay + usual.LogHour(design.Hours[entry.Cell / count]));

            terms.AddRange(
                byDay[index]
                    .GroupBy(entry => entry.Offer)
                    .Select(offer => new Term(offerStarts[offer.Key + 1] - 1, offer.Sum(Expected)))
            );
            days.Add(new Day(drawn.Weight, drawn.Day.Customers, terms.Count));
        }
    }

    private readonly record struct Term(int Pair, double Share);

    /// <summary>Customers whose rate is the sum of the terms up to an end or, for leaving, 1 less that sum.</summary>
    private readonly record struct Row(double Count, bool IsLeaving, int End);

    /// <summary>A day whose expected sales are the sum of the terms up to an end.</summary>
    private readonly record struct Day(double Weight, double Sales, int End);
}
