using MarketDiscovery.Domain;

namespace MarketDiscovery.Estimation;

/// <summary>That a row's rate holds an offer set's rate for its outcome, in this share.</summary>
internal readonly record struct RowEntry(int Offer, int Row, double Share);

/// <summary>That an offer set was on the shelf for this long in a cell, which is one hour of one drawn day.</summary>
internal readonly record struct ExposureEntry(int Offer, int Cell, double Length);

/// <summary>
/// The rows of one outcome. A row is customers whose rate is the same weighted sum over offer sets: one offer set where
/// it is known, or those of a period in which products sold out.
/// </summary>
internal sealed record OutcomeRows(double[] Counts, RowEntry[] Entries);

/// <summary>
/// A shelf and its drawn sell-out times, laid out for the likelihood: y = M A z, with the exposure of each offer set.
/// </summary>
internal sealed class ShelfDesign
{
    private readonly Dictionary<Ranking, TypeColumn> columns = [];
    private readonly Lazy<ShelfPairs> pairs;

    public ShelfDesign(Panel shelf, IReadOnlyList<DrawnDay> days)
    {
        Shelf = shelf;
        Days = days;
        Hours = [.. shelf.Periods.Select(period => period.Hour).Distinct().Order()];
        var builder = new Builder(this);
        Offers = [.. builder.Offers];
        Rows =
        [
            .. builder.Counts.Zip(builder.Entries, (counts, entries) => new OutcomeRows([.. counts], [.. entries])),
        ];
        Exposures = [.. builder.Exposures];
        CustomersByHour = builder.CustomersByHour;
        Customers = CustomersByHour.Sum();
        pairs = new Lazy<ShelfPairs>(() => new ShelfPairs(this));
    }

    public Panel Shelf { get; }

    public IReadOnlyList<DrawnDay> Days { get; }

    /// <summary>
    /// The open hours of the day. Cells are numbered by their hour's place here, and within that by day.
    /// </summary>
    public int[] Hours { get; }

    public OfferSet[] Offers { get; }

    /// <summary>By outcome, with leaving last.</summary>
    public OutcomeRows[] Rows { get; }

    /// <summary>Empty where visits were counted, since traffic then needs no model.</summary>
    public ExposureEntry[] Exposures { get; }

    public double[] CustomersByHour { get; }

    public double Customers { get; }

    public ShelfPairs Pairs => pairs.Value;

    /// <summary>The column of a type in use, which is kept.</summary>
    public TypeColumn Column(Ranking type)
    {
        const int MostKept = 2_000;
        if (columns.TryGetValue(type, out TypeColumn? known))
        {
            return known;
        }

        if (columns.Count == MostKept)
        {
            columns.Clear();
        }

        columns[type] = new TypeColumn(type, this);
        return columns[type];
    }

    private sealed class Builder
    {
        private readonly Dictionary<OfferSet, int> offerNumbers = [];
        private readonly Dictionary<(int Offer, int Outcome), int> certainRows = [];

        public Builder(ShelfDesign design)
        {
            int outcomes = design.Shelf.NoPurchase + 1;
            Counts = [.. Enumerable.Range(0, outcomes).Select(_ => new List<double>())];
            Entries = [.. Enumerable.Range(0, outcomes).Select(_ => new List<RowEntry>())];
            CustomersByHour = new double[design.Hours.Length];
            foreach ((int index, DrawnDay day) in design.Days.Index())
            {
                foreach ((ShelfPeriod period, Stretch[] stretches) in day.Day.Periods.Zip(day.Stretches))
                {
                    int hour = Array.IndexOf(design.Hours, period.Hour);
                    int[] offers = Array.ConvertAll(stretches, stretch => NumberOf(stretch.Offer));
                    CustomersByHour[hour] += day.Weight * period.Customers;
                    AddRows(period, stretches, offers, day.Weight);
                    if (!design.Shelf.HasVisits)
                    {
                        int cell = (hour * design.Days.Count) + index;
                        Exposures.AddRange(
                            stretches.Select(
                                (stretch, k) => new ExposureEntry(offers[k], cell, period.Length * stretch.Share)
                            )
                        );
                    }
                }
            }
        }

        public List<OfferSet> Offers { get; } = [];

        public List<double>[] Counts { get; }

        public List<RowEntry>[] Entries { get; }

        public List<ExposureEntry> Exposures { get; } = [];

        public double[] CustomersByHour { get; }

        private int NumberOf(OfferSet offer)
        {
            if (offerNumbers.TryAdd(offer, Offers.Count))
            {
                Offers.Add(offer);
            }

            return offerNumbers[offer];
        }

        private void AddRows(ShelfPeriod period, Stretch[] stretches, int[] offers, double weight)
        {
            foreach (OutcomeCount seen in period.Outcomes)
            {
                int lastStretch = Array.FindIndex(stretches, stretch => stretch.SellsOut == seen.Outcome);
                int stretchesOnOffer = lastStretch < 0 ? stretches.Length : lastStretch + 1;
                double last = period.LastSale(seen);
                if (last > 0)
                {
                    AddCertain(offers[lastStretch], seen.Outcome, weight * last);
                }

                if (stretches.Length == 1)
                {
                    AddCertain(offers[0], seen.Outcome, weight * seen.Count);
                }
                else if (seen.Count > last)
                {
                    int row = NewRow(seen.Outcome, weight * (seen.Count - last));
                    Entries[seen.Outcome]
                        .AddRange(
                            offers
                                .Take(stretchesOnOffer)
                                .Select((offer, k) => new RowEntry(offer, row, stretches[k].Share))
                        );
                }
            }
        }

        /// <summary>Customers whose offer set is known share a row, whatever their day.</summary>
        private void AddCertain(int offer, int outcome, double count)
        {
            if (!certainRows.TryGetValue((offer, outcome), out int row))
            {
                row = NewRow(outcome, 0);
                certainRows[(offer, outcome)] = row;
                Entries[outcome].Add(new RowEntry(offer, row, Share: 1));
            }

            Counts[outcome][row] += count;
        }

        private int NewRow(int outcome, double count)
        {
            Counts[outcome].Add(count);
            return Counts[outcome].Count - 1;
        }
    }
}
