namespace MarketDiscovery.Domain;

/// <summary>Holds the terms of supply against a shelf. The messages name the table's columns, however the rows came.</summary>
internal static class SupplyCheck
{
    public const string LeadTime = "lead_time";
    public const string Review = "review";
    public const string OnHand = "on_hand";
    public const string Due = "due_";
    public const string Margin = "margin";
    public const string HoldingCost = "holding_cost";
    public const string ServiceLevel = "service_level";
    public const string CaseSize = "case_size";
    public const string ShelfLife = "shelf_life";

    public static IReadOnlyList<string> Columns { get; } =
    [LeadTime, Review, OnHand, Due + 1, Margin, HoldingCost, ServiceLevel, CaseSize, ShelfLife];

    /// <summary>The rows about this shelf, with its own spelling of each name.</summary>
    public static SupplyTerms[] Sound(
        IEnumerable<Placed<SupplyTerms>> rows,
        ShelfNames names,
        ICollection<string> warnings
    )
    {
        Dictionary<(int Product, int? Store), Placed<SupplyTerms>> seen = [];
        foreach ((string place, SupplyTerms terms) in rows)
        {
            CheckFigures(place, terms);
            if (
                names.Find(place, terms.Product, terms.Store) is { } key
                && !seen.TryAdd(
                    key,
                    new(place, terms with { Product = names.Products[key.Product], Store = names.NameOf(key.Store) })
                )
            )
            {
                throw new InputException(
                    $"{place}: {Wording.Quote(terms.Product)} has other terms in {seen[key].Place}. Keep one of the two rows."
                );
            }
        }

        foreach (((int product, _), (string place, SupplyTerms terms)) in seen)
        {
            if ((terms.LeadTime ?? seen.GetValueOrDefault((product, null))?.Row.LeadTime) is null)
            {
                throw new InputException(
                    $"{place}: {Wording.Quote(terms.Product)} has no {LeadTime}. Give the whole periods until an order can be sold."
                );
            }
        }

        names.WarnOfUnknown("supply table", warnings);
        return [.. seen.Values.Select(row => row.Row)];
    }

    /// <summary>A row from its figures by column, as a table or a JSON object has them.</summary>
    public static SupplyTerms TermsOf(
        string place,
        string product,
        string? store,
        IReadOnlyDictionary<string, double> figures
    )
    {
        double? Amount(string column) => figures.TryGetValue(column, out double value) ? value : null;
        int? Periods(string column) =>
            Amount(column) switch
            {
                null => null,
                { } value when double.IsInteger(value) && Math.Abs(value) <= Limits.LargestCount => (int)value,
                { } value => throw Bad(place, column, value, "a whole number of periods"),
            };
        int lastDue = figures.Keys.Max(PeriodDue) ?? 0;
        return new SupplyTerms(product)
        {
            Store = store,
            LeadTime = Periods(LeadTime),
            Review = Periods(Review),
            OnHand = Amount(OnHand),
            Due = lastDue == 0 ? null : [.. Enumerable.Range(1, lastDue).Select(period => Amount(Due + period) ?? 0)],
            Margin = Amount(Margin),
            HoldingCost = Amount(HoldingCost),
            ServiceLevel = Amount(ServiceLevel),
            CaseSize = Amount(CaseSize),
            ShelfLife = Periods(ShelfLife),
        };
    }

    /// <summary>The 2 of due_2; null for any other column.</summary>
    public static int? PeriodDue(string column) =>
        column.StartsWith(Due, StringComparison.Ordinal)
        && int.TryParse(column[Due.Length..], out int period)
        && period is > 0 and <= Limits.Horizon
        && column == Due + period
            ? period
            : null;

    private static void CheckFigures(string place, SupplyTerms terms)
    {
        void Require(string column, double? value, double least, double most, string words)
        {
            if (value is { } figure && !(figure >= least && figure <= most))
            {
                throw Bad(place, column, figure, words);
            }
        }

        const int Longest = Limits.Horizon / 2;
        Require(LeadTime, terms.LeadTime, 0, Longest, $"from 0 to {Longest} periods");
        Require(Review, terms.Review, 1, Longest, $"from 1 to {Longest} periods");
        Require(OnHand, terms.OnHand, 0, Limits.LargestCount, "0 or more");
        Require(Margin, terms.Margin, 0, Limits.LargestCount, "0 or more");
        Require(HoldingCost, terms.HoldingCost, 0, Limits.LargestCount, "0 or more");
        Require(ServiceLevel, terms.ServiceLevel, 0.01, 0.9999, "a share from 0.01 to 0.9999, such as 0.95");
        Require(CaseSize, terms.CaseSize, 1e-3, Limits.LargestCount, "above 0");
        Require(ShelfLife, terms.ShelfLife, 1, Limits.LargestCount, "1 or more, or blank for none");
        foreach ((int period, double units) in (terms.Due ?? []).Index())
        {
            Require(Due + (period + 1), units, 0, Limits.LargestCount, "0 or more");
        }
    }

    private static InputException Bad(string place, string column, double value, string words) =>
        new(FormattableString.Invariant($"{place}: {column} is {value}, and must be {words}. Mend it."));
}
