using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The long layout: a row is a product in a period, and at most one row of a period is chosen.</summary>
internal sealed class LongRows(Table table, Roles roles, ProductNames products, Segments segments)
{
    private readonly ProductRows rows = new(table, roles, products, segments);
    private readonly ValueColumn chosenColumn = ValueColumn.Flags(table, roles.Require(Roles.Chosen));
    private readonly List<int> offered = [];

    public void Read()
    {
        rows.Read(chosenColumn, visitsColumn: null);
        foreach (PeriodRows period in rows.Periods())
        {
            Take(period);
        }
    }

    private void Take(PeriodRows period)
    {
        offered.Clear();
        ProductRow? purchase = null;
        foreach (ProductRow row in period.Rows)
        {
            if (row.Units == 1 && Check(period, row, purchase) is { } fault)
            {
                segments.Reject(period.Segment, fault, row.Position, period.Rows.Count);
                return;
            }

            purchase = row.Units == 1 ? row : purchase;
            if (row.Available && products.IsProduct(row.Product))
            {
                offered.Add(row.Product);
            }
        }

        if (offered.Count == 0)
        {
            period.Segment.DropEmpty(periods: 1, period.Rows.Count);
            return;
        }

        int chosen =
            purchase is { } bought && products.IsProduct(bought.Product) ? bought.Product : ObservationTally.NoPurchase;
        segments.Count(period.Segment, CollectionsMarshal.AsSpan(offered), chosen, 1);
    }

    private RowFault? Check(PeriodRows period, ProductRow chosen, ProductRow? earlier)
    {
        if (earlier is { } first)
        {
            string problem =
                $"{rows.Describe(period)} has two purchases: "
                + $"{products.Quote(chosen.Product)} here, and {products.Quote(first.Product)} at "
                + $"{table.Locate(first.Position)}.";
            return new RowFault(
                "two purchases in one period",
                chosenColumn.Name,
                $"{problem} Give each customer a period of their own, or use the sales layout."
            );
        }

        return chosen.Available || !products.IsProduct(chosen.Product)
            ? null
            : new RowFault(
                "a purchase that was not on offer",
                chosenColumn.Name,
                $"{products.Quote(chosen.Product)} was bought but is not on offer in {rows.Describe(period)}. "
                    + "Mark it as available."
            );
    }
}
