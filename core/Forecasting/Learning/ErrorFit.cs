using MarketDiscovery.Forecasting.Terms;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Forecasting.Learning;

/// <summary>Measures a forecast's errors on the rehearsals, for each band of horizons and for each product.</summary>
internal sealed class ErrorFit
{
    // Priors' standard deviations, in logarithms: of a band's shock around that of the band before, and of a product's.
    private const double BetweenBands = 0.7;
    private const double BetweenProducts = 0.5;

    private readonly List<Outcome>[] bands = [.. Enumerable.Range(0, Horizons.Bands).Select(_ => new List<Outcome>())];

    private readonly SumErrors sums = new();

    // Over successive periods, the products of their weighted errors and of their weighted means.
    private double jointErrors;
    private double jointMeans;

    /// <param name="rehearsals">The rehearsals.</param>
    /// <param name="weights">Each band's weights of the guesses.</param>
    /// <param name="scatter">That around the local levels.</param>
    /// <param name="products">How many there are.</param>
    public static (ForecastErrors Errors, SumErrors OfSums) Of(
        Rehearsals rehearsals,
        double[][] weights,
        Scatter scatter,
        int products
    )
    {
        var fit = new ErrorFit();
        int count = rehearsals.Count;
        foreach (Rehearsal rehearsal in rehearsals.All())
        {
            fit.Add(rehearsal, Array.ConvertAll(weights, own => Vectors.Dot(own, rehearsal.Guesses)), count);
        }

        // Each band may have seen the same periods.
        Outcome[] all = [.. fit.bands.SelectMany(band => band)];
        Outcome[] sample = [.. all.Where((_, place) => place % Horizons.Bands == 0)];
        scatter = scatter.Spikes.Chance > 0 ? SpikeFit.Improved(SpikeFit.Improved(scatter, sample), sample) : scatter;
        Spikes[] spikes = SpikeFit.ByProduct(all, scatter, products);
        double LogLikelihood(Outcome outcome, double shock) =>
            outcome.LogLikelihood(scatter with { Shock = shock, Spikes = spikes.ElementAtOrDefault(outcome.Product) });
        double[] shocks = fit.Shocks(scatter.Shock, LogLikelihood);
        double lasting = fit.jointMeans > 0 ? Math.Clamp(fit.jointErrors / fit.jointMeans / shocks[0], 0, 1) : 0;
        var errors = new ForecastErrors(
            scatter.Lumpiness,
            shocks,
            fit.ByProduct(shocks, products, LogLikelihood),
            lasting,
            SharedShock(rehearsals.Stores)
        )
        {
            OfPromotion = scatter.OfPromotion,
            Spikes = spikes,
        };
        return (errors, fit.sums);
    }

    /// <summary>The covariance of two products' relative errors in one period, around their local levels.</summary>
    private static double SharedShock(IEnumerable<StoreTable> stores)
    {
        (double ofErrors, double ofMeans) = (0, 0);
        foreach (StoreTable store in stores)
        {
            for (int row = 0; row < store.Rows.Length; row++)
            {
                (double errors, double means) = (0, 0);
                foreach (ref Cell cell in store.Row(row))
                {
                    (double error, double mean) = (
                        cell.Weight * (cell.Demand - cell.Expected),
                        cell.Weight * cell.Expected
                    );
                    (ofErrors, ofMeans) = (ofErrors + (errors * error), ofMeans + (means * mean));
                    (errors, means) = (errors + error, means + mean);
                }
            }
        }

        return ofMeans > 0 ? Math.Max(0, ofErrors / ofMeans) : 0;
    }

    private void Add(Rehearsal rehearsal, double[] levels, int rehearsals)
    {
        (double errorBefore, double meanBefore) = (0, 0);
        for (int row = rehearsal.Rows.First; row < rehearsal.Rows.End; row++)
        {
            ref Cell cell = ref rehearsal.Store.At(row, rehearsal.Column);
            int band = Horizons.BandOf(rehearsal.Ahead(row));
            double mean = levels[band] * rehearsal.Exposure(row);
            long name =
                ((((long)rehearsal.Store.Store << 11) + rehearsal.Column) << 32) + (row << 5) + rehearsal.Ahead(row);
            if (cell.Sale.Share > 0 && ScatterFit.IsSampled(name, (long)rehearsals << band))
            {
                bands[band]
                    .Add(
                        Outcome.Of(rehearsal.Store, row, rehearsal.Column) with
                        {
                            Mean = mean,
                            Doubt = rehearsal.Doubt,
                        }
                    );
            }

            if (cell.Sale.Share > 0)
            {
                sums.Add(rehearsal, row, mean);
            }

            // An order rests on the next few periods.
            double weight = cell.Sale.Share > 0 && band < 2 ? 1 / (1 + (Cell.UsualShock * mean)) : 0;
            jointErrors += errorBefore * weight * (cell.Demand - mean);
            jointMeans += meanBefore * weight * mean;
            (errorBefore, meanBefore) = (weight * (cell.Demand - mean), weight * mean);
        }
    }

    /// <summary>Nothing is easier to foresee for being further off.</summary>
    private double[] Shocks(double start, Func<Outcome, double, double> logLikelihood)
    {
        double[] shocks = new double[bands.Length];
        for (int band = 0; band < bands.Length; band++)
        {
            double before = band == 0 ? start : shocks[band - 1];
            List<Outcome> outcomes = bands[band];
            double factor = ScatterFit.BestFactor(
                factor => outcomes.Sum(outcome => logLikelihood(outcome, factor * before)),
                BetweenBands
            );
            shocks[band] = before * (band == 0 ? factor : Math.Max(1, factor));
        }

        return shocks;
    }

    private double[] ByProduct(double[] shocks, int products, Func<Outcome, double, double> logLikelihood)
    {
        ILookup<int, (double Shock, Outcome Outcome)> own = bands
            .SelectMany((band, place) => band.Select(seen => (seen.Product, Seen: (shocks[place], seen))))
            .ToLookup(row => row.Product, row => row.Seen);

        // Each band may have seen the same periods.
        double LogLikelihood(int product, double factor) =>
            own[product].Sum(seen => logLikelihood(seen.Outcome, factor * seen.Shock)) / Horizons.Bands;
        return
        [
            .. Enumerable
                .Range(0, products)
                .Select(product => ScatterFit.BestFactor(factor => LogLikelihood(product, factor), BetweenProducts)),
        ];
    }
}
