using System.Text.Json.Serialization;
using MarketDiscovery.Domain;

namespace MarketDiscovery.Documents;

/// <summary>order-book.json: what the last nights ordered, which the next one counts as placed.</summary>
/// <param name="FormatVersion">The version of this format.</param>
/// <param name="Lines">By store and product.</param>
internal sealed record OrderBookDocument(int FormatVersion, IReadOnlyList<BookedLineEntry> Lines)
{
    public static OrderBookDocument Of(OrderBook book) =>
        new(
            StoredJson.NewestFormat,
            [
                .. book
                    .Lines.OrderBy(line => line.Key.Store, StringComparer.Ordinal)
                    .ThenBy(line => line.Key.Product, StringComparer.Ordinal)
                    .Select(line => new BookedLineEntry(
                        line.Key.Store,
                        line.Key.Product,
                        Array.ConvertAll(line.Value, BookedNightEntry.Of)
                    )),
            ]
        );

    /// <param name="bytes">Null for a result without a book.</param>
    /// <param name="name">Its file.</param>
    public static OrderBook Parse(byte[]? bytes, string name) =>
        bytes is null
            ? OrderBook.Empty
            : StoredJson.Parse(bytes, name, StoredJson.Generated.OrderBookDocument, "order book").ToBook();

    public void WriteTo(Stream stream) => StoredJson.WriteCompact(stream, this, StoredJson.Generated.OrderBookDocument);

    public OrderBook ToBook() =>
        new(
            Lines
                .DistinctBy(line => (line.Store, line.Product))
                .ToDictionary(
                    line => (line.Store, line.Product),
                    line => Array.ConvertAll(line.Nights, night => night.ToNight())
                )
        );
}

internal sealed record BookedLineEntry(string? Store, string Product, BookedNightEntry[] Nights);

internal sealed record DeliveryEntry(DateOnly Date, double Units)
{
    public static DeliveryEntry Of(Delivery delivery) => new(delivery.Date, delivery.Units);

    public Delivery ToDelivery() => new(Date, Units);
}

/// <summary>See <see cref="BookedNight"/>.</summary>
internal sealed record BookedNightEntry(
    DateOnly Night,
    DeliveryEntry? Order,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? OnHand = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] DeliveryEntry[]? Dues = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] DeliveryEntry[]? OpenOrders = null
)
{
    public static BookedNightEntry Of(BookedNight night) =>
        new(
            night.Night,
            night.Order is { } order ? DeliveryEntry.Of(order) : null,
            night.OnHand,
            night.Dues?.Select(DeliveryEntry.Of).ToArray(),
            night.OpenOrders?.Select(DeliveryEntry.Of).ToArray()
        );

    public BookedNight ToNight() =>
        new(Night, Order?.ToDelivery())
        {
            OnHand = OnHand,
            Dues = Dues?.Select(due => due.ToDelivery()).ToArray(),
            OpenOrders = OpenOrders?.Select(due => due.ToDelivery()).ToArray(),
        };
}
