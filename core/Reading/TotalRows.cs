using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>A row without a product, and the fault that it is unless it is a total.</summary>
internal sealed record UnnamedRow(int Position, double Units, RowFault Fault);

/// <summary>Finds the rows that are the sum of a period's other rows, by their units and whatever they are called.</summary>
internal sealed class TotalRows(Segments segments, ProductNames products)
{
    private const int PeriodsJudged = 2_000;
    private const int FewestPeriods = 5;
    private const double NearlyAll = 0.9;
    private readonly Dictionary<(Segment Segment, int Store, int Period), UnnamedRow> unnamed = [];

    public void NoteUnnamed(Segment segment, int store, int period, UnnamedRow row)
    {
        // A period has one total at most, and the first row stays to spoil it.
        if (!unnamed.TryAdd((segment, store, period), row))
        {
            unnamed[(segment, store, period)] = unnamed[(segment, store, period)] with { Units = double.NaN };
            segments.Reject(segment, row.Fault, row.Position);
        }
    }

    /// <summary>A period's row without a product, unless it has none or that is its total.</summary>
    public UnnamedRow? TakeFault(PeriodRows period, ref long totals)
    {
        if (unnamed.Count == 0 || !unnamed.Remove((period.Segment, period.Store, period.Code), out UnnamedRow? row))
        {
            return null;
        }

        bool isTotal = period.Rows.Count > 1 && AreEqual(row.Units, period.Rows.Sum(other => other.Units));
        totals += isTotal ? 1 : 0;
        return isTotal ? null : row;
    }

    /// <summary>Answers for the rows without a product that were alone in their periods.</summary>
    public void RejectTheRest()
    {
        foreach (((Segment segment, _, _), UnnamedRow row) in unnamed.OrderBy(entry => entry.Value.Position))
        {
            segments.Reject(segment, row.Fault, row.Position);
        }
    }

    /// <summary>The code of a product that sells as much as two or more others together, in nearly every period.</summary>
    public int? NamedTotal(Segment segment, IEnumerable<PeriodRows> periods)
    {
        List<int?> totals = [];
        foreach (PeriodRows period in periods.Take(PeriodsJudged))
        {
            ProductRow[] selling = [.. period.Rows.Where(row => row.Units > 0 && products.IsProduct(row.Product))];
            if (selling.Length > 2)
            {
                ProductRow largest = selling.MaxBy(row => row.Units);
                totals.Add(AreEqual(2 * largest.Units, selling.Sum(row => row.Units)) ? largest.Product : null);
            }
        }

        (int code, int count) = totals
            .OfType<int>()
            .CountBy(product => product)
            .OrderByDescending(votes => votes.Value)
            .FirstOrDefault();
        if (count < Math.Max(FewestPeriods, NearlyAll * totals.Count))
        {
            return null;
        }

        segment.Warnings.Add(
            $"The units of {products.Quote(code)} are the sum of the other products', so its rows are taken for totals and left out."
        );
        return code;
    }

    // Weights are rounded, each by itself.
    private static bool AreEqual(double total, double sum) =>
        Math.Abs(total - sum) <= 0.002 * Math.Min(Math.Abs(total), 10);
}
