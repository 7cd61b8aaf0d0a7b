using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Reads a table once, in any layout, into the observations of each of its segments.</summary>
internal static class Ingestion
{
    /// <summary>
    /// One data set for each segment, sorted by name; without --by, just one, which has observations.
    /// </summary>
    public static IReadOnlyList<Dataset> Read(Input input, FitOptions options)
    {
        try
        {
            using Table table = Roles.OpenTable(input, options);
            return Read(table, options);
        }
        catch (OutOfMemoryException fault)
        {
            throw new InputException(
                $"{input.Name} needs more memory than this process has. "
                    + "Split it, write it with smaller row groups, or give the process more.",
                fault
            );
        }
    }

    private static List<Dataset> Read(Table table, FitOptions options)
    {
        var roles = new Roles(table, options);
        Layout layout = roles.Recognise();
        bool censored = IsCensored(table, layout, roles, options);
        var products = new ProductNames(table, options);
        var segments = new Segments(table, roles, options);
        switch (layout)
        {
            case Layout.Periods:
                new ChoiceRows(table, roles, products, segments, censored).Read(
                    OfferColumns.Listed(table, roles, products)
                );
                break;
            case Layout.Wide:
                new ChoiceRows(table, roles, products, segments, censored).Read(
                    OfferColumns.Flagged(table, roles, products)
                );
                break;
            case Layout.Long:
                new LongRows(table, roles, products, segments).Read();
                break;
            default:
                new SalesRows(table, roles, products, segments, options.PeriodsPerDay).Read();
                break;
        }

        if (segments.All.All(segment => segment.RowsRead == 0))
        {
            throw new InputException($"{table.Name} has no rows. Export it again with its data.");
        }

        string[] unread =
        [
            .. roles
                .Unread(layout)
                .Select(role =>
                    $"The column {Wording.Quote(role)} is ignored: the {Roles.Name(layout)} layout does not read it."
                ),
        ];
        List<Dataset> datasets = [];
        foreach (Segment segment in segments.All.OrderBy(segment => segment.Name, StringComparer.Ordinal))
        {
            Observations? data = segment.Error is null
                ? segment.Tally.Build(products.Name, censored, segment.Days)
                : null;
            if (data is not null && DataChecks.Fault(segment, data, options) is { } error)
            {
                segments.Fail(segment, error);
                data = null;
            }

            string[] warnings = [.. unread, .. DataChecks.Warnings(segment, data, options)];
            datasets.Add(
                new Dataset(
                    data,
                    new ReadingNotes(
                        segment.Name,
                        Roles.Name(layout),
                        segment.RowsRead,
                        segment.RowsDropped,
                        [.. segment.Skipped],
                        warnings,
                        segment.Error
                    )
                )
            );
        }

        return datasets;
    }

    private static bool IsCensored(Table table, Layout layout, Roles roles, FitOptions options)
    {
        bool unitsOnly = layout == Layout.Sales && roles.Find(Roles.Visits) is null;
        if (unitsOnly && options.Arrivals == Arrivals.Observed)
        {
            throw new InputException(
                $"{table.Name} has sales without visits, so its arrivals are not observed. "
                    + "Leave out --arrivals, or name the visits with --column visits=NAME."
            );
        }

        return unitsOnly || options.Arrivals == Arrivals.Censored;
    }
}
