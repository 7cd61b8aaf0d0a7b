using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>Reads a table, in any layout, into the data of each of its segments.</summary>
internal static class Ingestion
{
    /// <summary>
    /// One data set for each segment, sorted by name; without --by, just one, which can be fitted.
    /// </summary>
    public static IReadOnlyList<Dataset> Read(Input input, FitOptions options) =>
        [.. InBatches(input, options).SelectMany(batch => batch.Datasets)];

    /// <summary>
    /// The same, a few segments at a time. Rows are held until the table ends, so a large table is read once for each
    /// batch, and memory follows its largest segment.
    /// </summary>
    public static IEnumerable<DatasetBatch> InBatches(
        Input input,
        FitOptions options,
        long rowsInBatch = Limits.RowsInBatch
    )
    {
        using IEnumerator<DatasetBatch> batches = AsTold(input, options, rowsInBatch).GetEnumerator();
        while (Advised(batches.MoveNext, input, options))
        {
            yield return batches.Current;
        }
    }

    /// <summary>The same, without looking for other flags when it fails.</summary>
    public static IEnumerable<DatasetBatch> AsTold(Input input, FitOptions given, long rowsInBatch = Limits.RowsInBatch)
    {
        var export = Export.Of(input, given);
        FitOptions options = export.Options;
        AttributeTable? attributes = options.Attributes is { } path
            ? new AttributeTable(input.Beside(path), options)
            : null;
        var briefings = new Briefings(input, options, attributes);
        HashSet<int>[] batches = options.By is null
            ? []
            : SegmentBatches.Of(export.Sales, options, attributes, rowsInBatch);
        if (batches.Length <= 1)
        {
            List<Dataset> all = Read(export, attributes, briefings, wanted: null);
            yield return new DatasetBatch(all, all.Count);
            yield break;
        }

        foreach (HashSet<int> wanted in batches)
        {
            yield return new DatasetBatch(
                Read(export, attributes, briefings, wanted),
                batches.Sum(batch => batch.Count)
            );
        }
    }

    private static bool Advised(Func<bool> read, Input input, FitOptions options)
    {
        try
        {
            return read();
        }
        catch (InputException fault) when (fault.DoubtsRoles)
        {
            throw Proposal.For(input, options) is { } proposal
                ? new InputException($"{fault.Message} {proposal.Advice}", fault)
                : fault;
        }
    }

    private static List<Dataset> Read(
        Export export,
        AttributeTable? attributes,
        Briefings briefings,
        HashSet<int>? wanted
    )
    {
        Input input = export.Sales;
        try
        {
            using Table table = Roles.OpenTable(input, export.Options);
            return Read(
                table,
                export,
                attributes,
                briefings,
                wanted,
                [.. input.Warnings, .. IgnoredPrices.Warnings(input, table, export.Options)]
            );
        }
        catch (InputException fault) when (fault.DoubtsRoles && input.Warnings.Count > 0)
        {
            throw new InputException(string.Join(' ', [fault.Message, .. input.Warnings]), fault)
            {
                DoubtsRoles = true,
            };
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

    private static List<Dataset> Read(
        Table table,
        Export export,
        AttributeTable? attributes,
        Briefings briefings,
        HashSet<int>? wanted,
        IReadOnlyList<string> ofFiles
    )
    {
        FitOptions options = export.Options;
        var roles = new Roles(table, options);
        Layout layout = roles.Recognise();
        var products = new ProductNames(table, options);
        var segments = new Segments(table, roles, options, attributes) { Wanted = wanted };
        var ignored = new IgnoredColumns(table, roles, layout, options);
        RequirePriceable(table, layout, options);
        RequireShelfOptions(table, layout, options);
        Action readRows = layout switch
        {
            Layout.Periods => new ChoiceRows(table, roles, products, segments, options).ReadLists,
            Layout.Wide => new ChoiceRows(table, roles, products, segments, options).ReadFlags,
            Layout.Long => new LongRows(table, roles, products, segments, options).Read,
            Layout.Sales => new SalesRows(table, roles, products, segments, export).Read,
            _ => new EventRows(table, roles, products, segments, export).Read,
        };
        readRows();
        if (segments.All.All(segment => segment.RowsRead == 0))
        {
            throw new InputException($"{table.Name} has no rows. Export it again with its data.");
        }

        List<Dataset> datasets = [];
        foreach (
            Segment segment in segments
                .All.Where(segment => segment.IsWanted)
                .OrderBy(segment => segment.Name, StringComparer.Ordinal)
        )
        {
            Observations? data = null;
            var briefing = new Briefing();
            segment.Warnings.InsertRange(0, [.. ofFiles, .. ignored.Warnings, .. DataChecks.OfSkipped(segment)]);
            if (segment.Error is null)
            {
                segments.Within(segment, () =>
                {
                    data = Finish(segment, products, attributes, options);
                    briefing = briefings.For(segment, data?.Products, products);
                });
            }

            var notes = new ReadingNotes(
                segment.Name,
                Roles.Name(layout),
                segment.RowsRead,
                segment.RowsDropped,
                [.. segment.Skipped],
                segment.Warnings,
                segment.Error
            );
            datasets.Add(
                new Dataset(data, notes, segment.Error is null ? segment.Panel : null)
                {
                    Soundness = segment.Soundness,
                    Briefing = briefing,
                }
            );
        }

        return datasets;
    }

    private static void RequireShelfOptions(Table table, Layout layout, FitOptions options)
    {
        if (options.Traffic == TrafficModel.Store && layout != Layout.Sales)
        {
            throw new InputException(
                $"{table.Name} has the {Roles.Name(layout)} layout, and --traffic store is for the sales layout. Leave it out."
            );
        }

        if (layout is Layout.Sales or Layout.Events)
        {
            return;
        }

        if (options.Stock is not null || options.Availability == Availability.Inferred || options.SaleKinds?.Count > 0)
        {
            throw new InputException(
                $"{table.Name} has the {Roles.Name(layout)} layout, and --stock, --availability and --sale-kind are for sales and events. Leave them out."
            );
        }

        if (options.Store is not null)
        {
            throw new InputException(
                $"{table.Name} has the {Roles.Name(layout)} layout, and --store is for sales and events. "
                    + "Fit the stores apart with --by, or as one by leaving both out."
            );
        }
    }

    private static void RequirePriceable(Table table, Layout layout, FitOptions options)
    {
        string? why = (layout, options.Arrivals) switch
        {
            (Layout.Periods, _) =>
                "has the periods layout, which has no place for prices or features. Use the long or the wide layout.",
            (Layout.Long or Layout.Wide, Arrivals.Censored) =>
                "cannot have both prices and censored arrivals. Leave out --arrivals: "
                    + "periods without a customer then count as never-buyers.",
            _ => null,
        };
        if (why is not null && PriceColumns.AreWanted(options))
        {
            throw new InputException($"{table.Name} {why}");
        }
    }

    /// <summary>Checks a segment as a whole. It gives its observations, or null if it is a shelf.</summary>
    private static Observations? Finish(
        Segment segment,
        ProductNames products,
        AttributeTable? attributes,
        FitOptions options
    )
    {
        DataChecks.RequireMostRows(segment);
        if (segment.Panel is not { } listed)
        {
            Observations data = segment.Priced?.Build(products, options)
                ?? segment.Tally.Build(products.Name, options.Arrivals == Arrivals.Censored);
            DataChecks.Require(segment, data, options);
            segment.Warnings.AddRange(DataChecks.Warnings(data, options));
            return data;
        }

        DataChecks.Require(segment, listed, options);
        Panel open = OpeningTimes.Of(listed) with
        {
            Attributes = attributes?.For(listed.Products, segment.Warnings) ?? [],
        };
        segment.Panel = PriceColumns.AreWanted(options) ? PriceLevelsSurvey.Apply(open, options) : open;
        segment.Warnings.AddRange([
            .. DataChecks.OfProducts(listed.Products, listed.Totals()),
            .. ShelfChecks.Warnings(segment.Panel, options),
        ]);
        return null;
    }
}
