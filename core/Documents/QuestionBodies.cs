using MarketDiscovery.Domain;
using MarketDiscovery.Reading;

namespace MarketDiscovery.Documents;

/// <summary>The tables of a question as JSON: a list of objects, whose members are named as the table's columns are.</summary>
internal static class QuestionBodies
{
    private static readonly string[] PlanMembers = ["period", "product", "store", "price", "features", "listed"];

    /// <param name="rows">The list.</param>
    /// <param name="features">The fit's. A row may have them as members of its own, or in "features".</param>
    public static Placed<PlannedOffer>[] Plan(JsonInput rows, IReadOnlyList<string> features)
    {
        PlannedOffer OfferOf(JsonInput row)
        {
            Dictionary<string, JsonInput> members = row.Members([.. PlanMembers, .. features]);
            IEnumerable<KeyValuePair<string, JsonInput>> amounts = members
                .Where(member => features.Contains(member.Key))
                .UnionBy(members.GetValueOrDefault("features")?.Members() ?? [], member => member.Key);
            return new PlannedOffer(DateOf(row.Member("period")), row.Member("product").Text())
            {
                Store = members.GetValueOrDefault("store")?.Text(),
                Price = members.GetValueOrDefault("price")?.Number(),
                Features = amounts.ToDictionary(amount => amount.Key, amount => NumberOrFlag(amount.Value)),
                Listed = members.GetValueOrDefault("listed") is { } listed ? NumberOrFlag(listed) > 0 : null,
            };
        }

        return [.. rows.Items().Select(row => new Placed<PlannedOffer>(row.Place, OfferOf(row)))];
    }

    private static double NumberOrFlag(JsonInput value) =>
        value.Element.ValueKind switch
        {
            System.Text.Json.JsonValueKind.True => 1,
            System.Text.Json.JsonValueKind.False => 0,
            _ => value.Number(),
        };

    /// <summary>The year comes first, since one text cannot show the order of day and month.</summary>
    private static DateOnly DateOf(JsonInput period) =>
        period.Text() is [>= '1' and <= '2', >= '0' and <= '9', >= '0' and <= '9', ..] text
        && DateText.Parse(text, DateOrder.Ymd) is { } time
            ? DateOnly.FromDateTime(time.Clock)
            : throw new InputException(
                $"{period.Place} has {Wording.Quote(period.Text())}, and must be a period such as 2025-01-31, 2025-W05 or 2025-01."
            );
}
