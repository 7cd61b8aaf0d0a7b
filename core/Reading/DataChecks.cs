using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Reading;

/// <summary>What can be wrong with a data set as a whole, though each of its rows is sound.</summary>
internal static class DataChecks
{
    private const string ZeroMend =
        "If it means \"no purchase\", pass --no-purchase 0; if it is a real product, pass --no-purchase \"\".";

    public static string? Fault(Segment segment, Observations data, FitOptions options)
    {
        if (data.Purchases == 0)
        {
            string skipped = segment.Skipped.FirstOrDefault() is { } rows
                ? $" Bad rows were skipped, first {rows.First}"
                : "";
            return $"{segment.Place} has no purchase at all, so there is nothing to learn from. Check the column that says what was chosen or sold.{skipped}";
        }

        return data.PurchasesOnly && HasZeroEverywhere(data, options)
            ? $"{segment.Place} has a product '0' in every offer set, and nobody who leaves without buying. {ZeroMend}"
            : null;
    }

    public static IEnumerable<string> Warnings(Segment segment, Observations? data, FitOptions options)
    {
        foreach (SkippedRows rows in segment.Skipped)
        {
            yield return $"Skipped {Wording.Count(rows.Rows, "row")} for {rows.Reason}. The first: {rows.First}";
        }

        if (segment.PeriodsWithNothingOnOffer > 0)
        {
            yield return $"Dropped {Wording.Count(segment.PeriodsWithNothingOnOffer, "period")} with nothing on offer.";
        }

        foreach (string warning in data is null ? [] : segment.Warnings.Concat(OfObservations(data, options)))
        {
            yield return warning;
        }
    }

    private static IEnumerable<string> OfObservations(Observations data, FitOptions options)
    {
        if (HasZeroEverywhere(data, options))
        {
            yield return $"The product '0' is in every offer set. {ZeroMend}";
        }

        string[] neverSold = [.. data.Products.Where((_, product) => data.Sales(product) == 0)];
        if (neverSold.Length > 0)
        {
            yield return $"Offered but never sold: {Wording.List(neverSold, most: 50)}. "
                + "The model keeps such a product, with next to no demand.";
        }

        string[] alike =
        [
            .. data
                .Products.GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
                .Where(group => group.Count() > 1)
                .SelectMany(group => group),
        ];
        if (alike.Length > 0)
        {
            yield return $"These names differ only in letter case, and count as different products: {Wording.List(alike)}. "
                + "If they are the same, spell them alike.";
        }

        if (data.PurchasesOnly)
        {
            yield return "The data holds purchases only, so lost sales cannot be learned from it. "
                + "Add the visits that ended without a purchase.";
        }
        else if (data.Censored && Enumerable.Range(0, data.Count).All(t => data.Offer(t).Count < data.Products.Count))
        {
            yield return "No period offered every product, so the data may not pin down the arrival rate: "
                + "a higher rate with choosier customers can fit as well.";
        }
    }

    private static bool HasZeroEverywhere(Observations data, FitOptions options) =>
        options.NoPurchase is null
        && data.Products.ToList().IndexOf("0") is >= 0 and var zero
        && Bits.Count(data.OfferedIn(zero)) == data.Count;
}
