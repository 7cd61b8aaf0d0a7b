using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>A row of the long or the sales layout.</summary>
/// <param name="Position">Where it stands in the table.</param>
/// <param name="Product">The product's code.</param>
/// <param name="Units">The units sold; in the long layout, 1 if the product was chosen.</param>
/// <param name="Available">Whether the product was flagged as on offer.</param>
internal readonly record struct ProductRow(int Position, int Product, int Units, bool Available);

/// <summary>A period and its rows. The list is reused for the next period.</summary>
internal readonly record struct PeriodRows(Segment Segment, int Code, int? Visits, List<ProductRow> Rows);

/// <summary>
/// Gathers the rows of each period, which may come in any order. A period with a bad row is left out whole,
/// because without that row its offer set or its outcome would be wrong.
/// </summary>
internal sealed class ProductRows(Table table, Roles roles, ProductNames products, Segments segments)
{
    // Rows lie in blocks, so growing never copies them, and each points back to the one before it in its period.
    private const int BlockLength = 1 << 14;
    private readonly List<Held[]> blocks = [];
    private readonly List<Period> periods = [];
    private readonly Dictionary<(int Segment, int Code), int> periodNumbers = [];
    private readonly Column periodColumn = table.Select(roles.Require(Roles.Period), table.NewVocabulary());
    private readonly Column productColumn = table.Select(roles.Require(Roles.Product), products.Vocabulary);
    private readonly ValueColumn? availableColumn = roles.Find(Roles.Available) is { } available
        ? ValueColumn.Flags(table, available)
        : null;
    private int held;

    public string ProductColumn => productColumn.Name;

    public string Describe(PeriodRows period) => $"period {Wording.Quote(periodColumn.Vocabulary.Text(period.Code))}";

    public void Read(ValueColumn unitsColumn, ValueColumn? visitsColumn)
    {
        while (table.Read())
        {
            Segment? segment = segments.OfRow();
            if (segment is not null)
            {
                Take(segment, unitsColumn, visitsColumn);
            }
            else if (
                table.Fault is not null
                && segments.Current.Error is null
                && periodColumn.Code != Vocabulary.Missing
            )
            {
                PeriodOf(segments.Current).Spoiled = true;
            }
        }
    }

    public IEnumerable<PeriodRows> Periods()
    {
        List<ProductRow> rows = [];
        foreach (Period period in periods.Where(period => segments.All[period.Segment].Error is null))
        {
            rows.Clear();
            for (int link = period.Last; link > 0; link = At(link - 1).Previous)
            {
                Held row = At(link - 1);
                rows.Add(
                    new ProductRow(row.Position, row.Product, row.Units < 0 ? ~row.Units : row.Units, row.Units >= 0)
                );
            }

            rows.Reverse();
            var gathered = new PeriodRows(segments.All[period.Segment], period.Code, period.Visits, rows);
            if (!period.Spoiled)
            {
                yield return gathered;
            }
            else if (rows.Count > 0)
            {
                gathered.Segment.Skip("a bad row in the same period", rows.Count, () =>
                    $"{table.Locate(rows[0].Position)}, in {Describe(gathered)}."
                );
            }
        }
    }

    private void Take(Segment segment, ValueColumn unitsColumn, ValueColumn? visitsColumn)
    {
        if (periodColumn.Vocabulary.IsPlaceholder(periodColumn.Code))
        {
            segments.Reject(
                segment,
                new RowFault("no period", periodColumn.Name, "the period is missing. Fill it in on every row."),
                table.Position
            );
            return;
        }

        ref Period period = ref PeriodOf(segment);
        RowFault? fault =
            productColumn.Code == Vocabulary.Missing
                ? new RowFault(
                    "no product",
                    productColumn.Name,
                    $"the product is missing. Fill it in.{products.MissingTextMend}"
                )
                : null;
        bool available = availableColumn is null || availableColumn.Read(ref fault) == 1;

        // Nothing can have sold of a product that was not there, so an empty cell is not in doubt.
        int units = !available && unitsColumn.IsMissing ? 0 : unitsColumn.Read(ref fault);
        if (
            visitsColumn is { IsMissing: false }
            && visitsColumn.Read(ref fault) is var visits
            && visits != (period.Visits ??= visits)
        )
        {
            fault ??= new RowFault(
                "visits that differ within a day",
                visitsColumn.Name,
                $"it has {visits} visits, and an earlier row of the period has {period.Visits}. "
                    + "Give the day's total on every row."
            );
        }

        if (fault is not null)
        {
            period.Spoiled = true;
            segments.Reject(segment, fault, table.Position);
            return;
        }

        period.Last = Hold(new Held(period.Last, table.Position, productColumn.Code, available ? units : ~units));
    }

    private ref Period PeriodOf(Segment segment)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(
            periodNumbers,
            (segment.Number, periodColumn.Code),
            out bool known
        );
        if (!known)
        {
            number =
                periods.Count < Limits.DistinctValues ? periods.Count : throw TooMany(Limits.DistinctValues, "periods");
            periods.Add(new Period { Segment = segment.Number, Code = periodColumn.Code });
        }

        return ref CollectionsMarshal.AsSpan(periods)[number];
    }

    private int Hold(Held row)
    {
        if (held == Limits.HeldRows)
        {
            throw TooMany(Limits.HeldRows, "rows in the long or sales layout");
        }

        if (held % BlockLength == 0)
        {
            blocks.Add(new Held[BlockLength]);
        }

        blocks[^1][held % BlockLength] = row;
        return ++held;
    }

    private Held At(int index) => blocks[index / BlockLength][index % BlockLength];

    private InputException TooMany(int limit, string what) =>
        Limits.Passed(table.Name, limit, what, "Split the file, or use the periods layout, which streams.");

    /// <summary>Sixteen bytes a row: the units are complemented where the product was not available.</summary>
    private readonly record struct Held(int Previous, int Position, int Product, int Units);

    private record struct Period(int Segment, int Code, int Last, int? Visits, bool Spoiled);
}
