using MarketDiscovery.Domain;

namespace MarketDiscovery.Documents;

/// <summary>A <see cref="Briefing"/> between the steps of a pipeline run. The terms of supply are public, and so keep their shape.</summary>
internal sealed record BriefingEntry(
    IReadOnlyList<PlannedEntry> Plan,
    IReadOnlyList<HolidayEntry> Calendar,
    IReadOnlyList<SupplyTerms>? Supply,
    int Products,
    IReadOnlyDictionary<string, StoreBooksEntry> Books,
    IReadOnlyList<string> NewProducts,
    IReadOnlyList<double?> NewMargins,
    IReadOnlyList<AttributeEntry> Attributes,
    DateOnly? Tonight = null,
    DateOrder? DateOrder = null,
    IReadOnlyList<OpenOrder>? OpenOrders = null,
    IReadOnlyList<RemarkEntry>? SupplyRemarks = null,
    IReadOnlyList<RemarkEntry>? Remarks = null,
    OrderBookDocument? OrderBook = null,
    IReadOnlyList<LineName>? UnreadLines = null,
    bool StatesListing = false
)
{
    public static BriefingEntry Of(Briefing briefing) =>
        new(
            [.. briefing.Plan.Select(PlannedEntry.Of)],
            [.. briefing.Holidays.Select(HolidayEntry.Of)],
            briefing.Supply?.Terms,
            briefing.Books.Values.FirstOrDefault()?.Stock.Length ?? 0,
            briefing.Books.ToDictionary(store => store.Key, store => StoreBooksEntry.Of(store.Value)),
            briefing.NewProducts,
            briefing.NewMargins,
            [
                .. briefing.Attributes.Select(attribute => new AttributeEntry(
                    attribute.Name,
                    attribute.Groups,
                    attribute.Positions
                )),
            ],
            briefing.Tonight,
            briefing.DateOrder,
            briefing.Supply?.OpenOrders,
            [.. briefing.Supply?.Remarks.Select(RemarkEntry.Of) ?? []],
            [.. briefing.Remarks.Select(RemarkEntry.Of)],
            OrderBookDocument.Of(briefing.OrderBook),
            briefing.UnreadLines,
            briefing.StatesListing
        );

    public Briefing ToBriefing() =>
        new()
        {
            Plan = [.. Plan.Select(offer => offer.ToOffer())],
            Holidays = [.. Calendar.Select(holiday => holiday.ToHoliday())],
            Tonight = Tonight,
            DateOrder = DateOrder,
            Supply = Supply is null
                ? null
                : new SupplyInputs(Supply, OpenOrders, [.. SupplyRemarks?.Select(remark => remark.ToRemark()) ?? []]),
            Remarks = [.. Remarks?.Select(remark => remark.ToRemark()) ?? []],
            OrderBook = OrderBook?.ToBook() ?? Domain.OrderBook.Empty,
            UnreadLines = UnreadLines ?? [],
            StatesListing = StatesListing,
            Books = Books.ToDictionary(store => store.Key, store => store.Value.ToBooks(Products)),
            NewProducts = NewProducts,
            NewMargins = NewMargins,
            Attributes =
            [
                .. Attributes.Select(attribute => new ProductAttribute(
                    attribute.Name,
                    attribute.Groups,
                    attribute.Positions
                )),
            ],
        };
}

internal sealed record AttributeEntry(string Name, int[] Groups, double[] Positions);
