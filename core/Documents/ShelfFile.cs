using System.Runtime.InteropServices;
using System.Text.Json;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Documents;

/// <summary>
/// A shelf as bytes, for the steps of a pipeline run that follow ingestion. Runs in flight depend on this format.
/// </summary>
internal static class ShelfFile
{
    public const int FormatVersion = 2;

    public static void Write(Panel panel, BinaryWriter writer)
    {
        writer.Write(FormatVersion);
        WriteAll(writer, panel.Products, writer.Write);
        WriteAll(writer, panel.Labels, writer.Write);
        writer.Write(panel.Unit);
        writer.Write(panel.HasVisits);
        writer.Write(panel.Calendar.FirstDay);
        writer.Write(panel.Calendar.LastDay);
        writer.Write(panel.Calendar.Step);
        writer.Write(panel.Calendar.HasHours);
        writer.Write(panel.ChoicePeriods ?? -1);
        writer.Write(
            JsonSerializer.Serialize(
                TariffEntry.Of(panel.Tariff, purchasesOnly: false)!,
                StoredJson.Generated.TariffEntry
            )
        );
        WriteAll(writer, panel.Days, day =>
        {
            writer.Write(day.Number);
            WriteAll(writer, day.Periods, period => WritePeriod(writer, period));
        });
    }

    /// <summary>Reads what follows the format's number.</summary>
    public static Panel Read(BinaryReader reader)
    {
        string[] products = ReadAll(reader, reader.ReadString);
        string[] labels = ReadAll(reader, reader.ReadString);
        string unit = reader.ReadString();
        bool hasVisits = reader.ReadBoolean();
        var calendar = new ShelfCalendar(
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadBoolean()
        );
        long choicePeriods = reader.ReadInt64();
        Tariff? tariff = JsonSerializer.Deserialize(reader.ReadString(), StoredJson.Generated.TariffEntry)?.ToTariff();
        ShelfDay[] days = ReadAll(reader, () =>
            new ShelfDay(reader.ReadInt32(), ReadAll(reader, () => ReadPeriod(reader, products.Length, tariff)))
        );
        return new Panel(products, labels, unit, hasVisits, calendar, days)
        {
            Tariff = tariff,
            ChoicePeriods = choicePeriods < 0 ? null : choicePeriods,
        };
    }

    private static void WritePeriod(BinaryWriter writer, ShelfPeriod period)
    {
        writer.Write(period.Label);
        writer.Write(period.Hour);
        writer.Write(period.Length);
        writer.Write(MemoryMarshal.AsBytes(period.Offer.Words));
        writer.Write(MemoryMarshal.AsBytes(period.Offer.Conditions is { } conditions ? conditions.Values : []));
        WriteAll(writer, period.SoldOut, writer.Write7BitEncodedInt);
        WriteAll(writer, period.Outcomes, seen =>
        {
            writer.Write7BitEncodedInt(seen.Outcome);
            writer.Write(seen.Count);
        });
    }

    private static ShelfPeriod ReadPeriod(BinaryReader reader, int products, Tariff? tariff)
    {
        int label = reader.ReadInt32();
        int hour = reader.ReadInt32();
        double length = reader.ReadDouble();
        ulong[] words = new ulong[Bits.WordsFor(products)];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(words.AsSpan()));
        double[] values = new double[tariff?.Usual.Length ?? 0];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        var offer = new OfferSet(words) { Conditions = tariff is null ? null : new Conditions(values, tariff) };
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
