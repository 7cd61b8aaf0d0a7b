using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;
using MarketDiscovery.Reading.Inference;
using MarketDiscovery.Reading.Rows;

namespace MarketDiscovery.Documents;

/// <summary>
/// A panel as bytes, for the steps of a pipeline run that follow ingestion. Runs in flight depend on this format. It is the shelf
/// of format 2, followed by what each later format added.
/// </summary>
internal static class PanelFile
{
    public const int OneShelf = 2;
    public const int Stores = 4;
    public const int ShopFloor = 5;

    // Format 2 kept single choices with prices as a shelf, and had their number of periods here.
    private const long NoChoicePeriods = -1;

    public static void Write(Panel panel, BinaryWriter writer)
    {
        writer.Write(ShopFloor);
        WriteAll(writer, panel.Products, writer.Write);
        WriteAll(writer, panel.Labels, writer.Write);
        writer.Write(panel.Unit);
        writer.Write(panel.HasVisits);
        writer.Write(panel.Calendar.FirstDay);
        writer.Write(panel.Calendar.LastDay);
        writer.Write(panel.Calendar.Step);
        writer.Write(panel.Calendar.HasHours);
        writer.Write(NoChoicePeriods);
        PriceLevelsEntry.Write(panel.PriceLevels, writer);
        WriteAll(writer, panel.Days, day =>
        {
            writer.Write(day.Number);
            WriteAll(writer, day.Periods, period => WritePeriod(writer, period));
        });
        WriteStores(panel, writer);
        WriteFloor(panel, writer);
    }

    /// <summary>Reads what follows the format's number.</summary>
    public static Panel Read(BinaryReader reader)
    {
        Panel panel = ReadStores(reader);
        ShelfPeriod WithFloor(ShelfPeriod period) =>
            period with
            {
                Restocked = ReadAll(reader, () => new OpeningStock(reader.Read7BitEncodedInt(), reader.ReadSingle())),
                KnownGaps = ReadAll(reader, () =>
                    new KnownGap(reader.Read7BitEncodedInt(), reader.ReadSingle(), reader.ReadSingle())
                ),
            };

        return panel with
        {
            PriceFactors = ReadAll(reader, () => ReadAll(reader, reader.ReadDouble)),
            Days =
            [
                .. panel.Days.Select(day =>
                    day with
                    {
                        StoreSales = reader.ReadSingle(),
                        IsStockedUp = reader.ReadBoolean(),
                        Periods = [.. day.Periods.Select(WithFloor)],
                    }
                ),
            ],
        };
    }

    /// <summary>Reads what format 3 stored.</summary>
    public static Panel ReadStores(BinaryReader reader)
    {
        Panel panel = ReadShelf(reader).Shelf;
        int[] before = [];
        ShelfPeriod WithUnlisted(ShelfPeriod period)
        {
            int[] unlisted = ReadAll(reader, reader.Read7BitEncodedInt);
            before = unlisted.AsSpan().SequenceEqual(before) ? before : unlisted;
            return period with { Unlisted = before };
        }

        ShelfDay WithStore(ShelfDay day) =>
            day with
            {
                Store = reader.Read7BitEncodedInt(),
                Periods = [.. day.Periods.Select(WithUnlisted)],
            };
        ProductAttribute ReadAttribute() =>
            new(reader.ReadString(), ReadAll(reader, reader.ReadInt32), ReadAll(reader, reader.ReadDouble));
        return panel with
        {
            IsPooled = reader.ReadBoolean(),
            InfersAvailability = reader.ReadBoolean(),
            Stores = ReadAll(reader, reader.ReadString),
            Attributes = ReadAll(reader, ReadAttribute),
            Days = [.. panel.Days.Select(WithStore)],
        };
    }

    /// <summary>Reads what format 2 stored, and brings it to what reading its table gives now.</summary>
    public static Dataset ReadOneShelf(BinaryReader reader, ReadingNotes notes)
    {
        (Panel shelf, long choicePeriods) = ReadShelf(reader);
        if (choicePeriods == NoChoicePeriods)
        {
            double unit = SalesUnit.Of(shelf).Size;
            return new Dataset(null, notes, OpeningTimes.Of(Listing.Inferred(shelf, unit), unit));
        }

        IEnumerable<Observation> choices = shelf.Periods.Select(period => new Observation(
            period.Offer,
            period.Outcomes[0].Outcome,
            period.Length
        ));
        var exposure = new Exposure(Censored: false, choicePeriods - (long)shelf.Periods.Sum(period => period.Length));
        return new Dataset(Observations.Of(shelf.Products, Observation.Merged(choices), exposure), notes);
    }

    private static void WriteStores(Panel panel, BinaryWriter writer)
    {
        writer.Write(panel.IsPooled);
        writer.Write(panel.InfersAvailability);

        WriteAll(writer, panel.Stores, writer.Write);
        WriteAll(writer, panel.Attributes, attribute =>
        {
            writer.Write(attribute.Name);
            WriteAll(writer, attribute.Groups, writer.Write);
            WriteAll(writer, attribute.Positions, writer.Write);
        });
        foreach (ShelfDay day in panel.Days)
        {
            writer.Write7BitEncodedInt(day.Store);
            foreach (ShelfPeriod period in day.Periods)
            {
                WriteAll(writer, period.Unlisted, writer.Write7BitEncodedInt);
            }
        }
    }

    private static void WriteFloor(Panel panel, BinaryWriter writer)
    {
        WriteAll(writer, panel.PriceFactors, factors => WriteAll(writer, factors, writer.Write));
        foreach (ShelfDay day in panel.Days)
        {
            writer.Write(day.StoreSales);
            writer.Write(day.IsStockedUp);
            foreach (ShelfPeriod period in day.Periods)
            {
                WriteAll(writer, period.Restocked, stock =>
                {
                    writer.Write7BitEncodedInt(stock.Product);
                    writer.Write(stock.Units);
                });
                WriteAll(writer, period.KnownGaps, gap =>
                {
                    writer.Write7BitEncodedInt(gap.Product);
                    writer.Write(gap.From);
                    writer.Write(gap.To);
                });
            }
        }
    }

    private static (Panel Shelf, long ChoicePeriods) ReadShelf(BinaryReader reader)
    {
        string[] products = ReadAll(reader, reader.ReadString);
        string[] labels = ReadAll(reader, reader.ReadString);
        string unit = reader.ReadString();
        bool hasVisits = reader.ReadBoolean();
        var calendar = new ShelfCalendar(
            reader.ReadInt32(),
            reader.ReadInt32(),
            new Grain(unit, reader.ReadInt32(), reader.ReadBoolean())
        );
        long choicePeriods = reader.ReadInt64();
        PriceLevels? priceLevels = PriceLevelsEntry.Read(reader);
        Dictionary<OfferPrices, OfferPrices> known = [];
        OfferPrices? ReadOfferPrices()
        {
            OfferPrices? read = priceLevels is null ? null : PriceLevelsEntry.ReadOfferPrices(reader, priceLevels);
            return read is null || known.TryAdd(read, read) ? read : known[read];
        }

        ShelfDay[] days = ReadAll(reader, () =>
            new ShelfDay(
                reader.ReadInt32(),
                ReadAll(reader, () => ReadPeriod(reader, products.Length, ReadOfferPrices))
            )
        );
        return (new Panel(products, labels, hasVisits, calendar, days) { PriceLevels = priceLevels }, choicePeriods);
    }

    private static void WritePeriod(BinaryWriter writer, ShelfPeriod period)
    {
        writer.Write(period.Label);
        writer.Write(period.Hour);
        writer.Write(period.Length);
        writer.Write(MemoryMarshal.AsBytes(period.Offer.Words));
        writer.Write(MemoryMarshal.AsBytes(period.Offer.OfferPrices is { } offerPrices ? offerPrices.Values : []));
        WriteAll(writer, period.SoldOut, writer.Write7BitEncodedInt);
        WriteAll(writer, period.Outcomes, seen =>
        {
            writer.Write7BitEncodedInt(seen.Outcome);
            writer.Write(seen.Count);
        });
    }

    private static ShelfPeriod ReadPeriod(BinaryReader reader, int products, Func<OfferPrices?> readOfferPrices)
    {
        int label = reader.ReadInt32();
        int hour = reader.ReadInt32();
        double length = reader.ReadDouble();
        ulong[] words = new ulong[Bits.WordsFor(products)];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(words.AsSpan()));
        var offer = new OfferSet(words) { OfferPrices = readOfferPrices() };
        int[] soldOut = ReadAll(reader, reader.Read7BitEncodedInt);
        OutcomeCount[] outcomes = ReadAll(reader, () =>
            new OutcomeCount(reader.Read7BitEncodedInt(), reader.ReadDouble())
        );
        return new ShelfPeriod(label, hour, length, offer, soldOut, outcomes);
    }

    private static void WriteAll<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    private static T[] ReadAll<T>(BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => read())];
}
