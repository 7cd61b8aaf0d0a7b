using MarketDiscovery.Numerics;

namespace MarketDiscovery.Domain;

/// <summary>
/// Where customers go when their first choice is missing. Row i has the chance of each second choice after product i,
/// and last that of leaving. Those whose second choice is missing too draw from one more row, until they leave or
/// reach a product that is on offer. So they still have a ranking, which is drawn at random.
/// </summary>
internal sealed class SecondChoices(double[][] rows)
{
    public double[][] Rows => rows;

    public int Products => rows.Length - 1;

    /// <summary>The rows for customers with other first choices. As many leave, and the rest follow those tastes.</summary>
    /// <param name="wanted">Their first choices.</param>
    /// <param name="usual">Those for which these rows are written.</param>
    public SecondChoices Following(double[] wanted, double[] usual)
    {
        double[] appeal = [.. usual.Take(Products).Select((share, product) => share > 0 ? wanted[product] / share : 0)];
        double[] Reweighted(double[] row)
        {
            double[] pulled = Vectors.Products(appeal, row.AsSpan(0, Products));
            double sum = Vectors.Sum(pulled);
            return sum > 0 ? [.. pulled.Select(chance => chance * (1 - row[^1]) / sum), row[^1]] : row;
        }

        return new SecondChoices(Array.ConvertAll(rows, Reweighted));
    }

    /// <summary>Adds what customers do with an offer.</summary>
    /// <param name="offer">What they find.</param>
    /// <param name="wanted">How many want each product first.</param>
    /// <param name="weight">What they are multiplied by.</param>
    /// <param name="sums">By outcome, with leaving last.</param>
    public void Add(OfferSet offer, ReadOnlySpan<double> wanted, double weight, Span<double> sums)
    {
        Span<double> tried = stackalloc double[Products + 1];
        for (int product = 0; product < Products; product++)
        {
            if (offer.Has(product))
            {
                tried[product] += weight * wanted[product];
            }
            else if (wanted[product] > 0)
            {
                Vectors.AddScaled(tried, rows[product], weight * wanted[product]);
            }
        }

        double[] later = rows[^1];
        double stranded = 0;
        double reach = later[^1];
        for (int product = 0; product < Products; product++)
        {
            stranded += offer.Has(product) ? 0 : tried[product];
            reach += offer.Has(product) ? later[product] : 0;
        }

        sums[Products] += tried[Products] + (stranded * later[^1] / reach);
        foreach (int product in offer)
        {
            sums[product] += tried[product] + (stranded * later[product] / reach);
        }
    }
}

/// <summary>How first choices follow prices and features.</summary>
/// <param name="Slopes">For each product, what one scale of its price and of each feature adds to v, its log weight.</param>
/// <param name="Cross">For each product, what one scale of its price adds to the log weight of each other one.</param>
/// <param name="Poaching">r: the part of a lift that the other products lose.</param>
/// <param name="OfNeverBuyers">
/// The same for those who never buy, where they were counted. Otherwise it is null, and they are whoever is left.
/// </param>
internal sealed record PriceResponse(double[][] Slopes, double[][] Cross, double Poaching, double? OfNeverBuyers);

/// <summary>The demand model as a choice model: a first choice, and then <see cref="SecondChoices"/>.</summary>
/// <param name="firstChoices">The shares at the usual prices, with the never-buyers last.</param>
/// <param name="onward">Where they go from there.</param>
/// <param name="prices">Null without prices or features.</param>
internal sealed class SecondChoiceModel(double[] firstChoices, SecondChoices onward, PriceResponse? prices)
    : ChoiceModel(onward.Products)
{
    // A price far outside what was seen must not overflow.
    private const double LargestUtility = 50;

    public double[] FirstChoices => firstChoices;

    public SecondChoices Onward => onward;

    public PriceResponse? Prices => prices;

    public SecondChoiceModel WithFirstChoices(double[] shares) =>
        new(shares, onward.Following(shares, firstChoices), prices);

    public override void AddProbabilities(OfferSet offer, double weight, Span<double> sums)
    {
        Span<double> wanted = stackalloc double[Products + 1];
        firstChoices.CopyTo(wanted);
        if (prices is not null && offer.OfferPrices is { } offerPrices)
        {
            Reprice(wanted, offerPrices, prices);
        }

        double factor = weight / Vectors.Sum(wanted);
        sums[Products] += factor * wanted[Products];
        onward.Add(offer, wanted, factor, sums);
    }

    /// <summary>Multiplies share j by exp(v(j)) M^-r and by its cross terms, where M is the mean of exp(v) over the buyers.</summary>
    private void Reprice(Span<double> wanted, OfferPrices offerPrices, PriceResponse response)
    {
        Span<double> buyers = wanted[..Products];
        double before = Vectors.Sum(buyers);
        for (int product = 0; product < Products; product++)
        {
            double utility = Vectors.Dot(response.Slopes[product], offerPrices.Effects(product));
            buyers[product] *= Math.Exp(Math.Clamp(utility, -LargestUtility, LargestUtility));
        }

        double index = Vectors.Sum(buyers) / before;
        Vectors.Scale(buyers, Math.Pow(index, -response.Poaching));
        Span<double> crossed = stackalloc double[Products];
        for (int priced = 0; priced < Products; priced++)
        {
            Vectors.AddScaled(crossed, response.Cross[priced], offerPrices.Effects(priced)[0]);
        }

        for (int product = 0; product < Products; product++)
        {
            buyers[product] *= Math.Exp(Math.Clamp(crossed[product], -LargestUtility, LargestUtility));
        }

        wanted[Products] = response.OfNeverBuyers is { } exponent
            ? wanted[Products] * Math.Pow(index, -exponent)
            : Math.Max(0, 1 - Vectors.Sum(buyers));
    }
}
