using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Documents;

/// <summary>
/// Observations as bytes, for the steps of a pipeline run that follow ingestion. Runs in flight depend on this format.
/// </summary>
internal static class ObservationsFile
{
    public const int Plain = 1;
    public const int Priced = 3;

    public static void Write(Observations data, Stream stream)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(data.PriceLevels is null ? Plain : Priced);
        if (data.PriceLevels is not null)
        {
            PriceLevelsEntry.Write(data.PriceLevels, writer);
        }

        writer.Write(data.Censored);
        writer.Write(data.Exposure.PeriodsWithoutArrival);
        writer.Write(data.Exposure.Days);
        writer.Write(data.Products.Count);
        foreach (string product in data.Products)
        {
            writer.Write(product);
        }

        writer.Write(data.Count);
        for (int t = 0; t < data.Count; t++)
        {
            writer.Write(data.Outcome(t));
            writer.Write((long)data.Counts[t]);
            writer.Write(MemoryMarshal.AsBytes(data.Offer(t).Words));
            writer.Write(MemoryMarshal.AsBytes(data.Offer(t).OfferPrices is { } offerPrices ? offerPrices.Values : []));
        }
    }

    /// <summary>Reads what follows the format's number.</summary>
    public static Observations Read(Stream stream, int format)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        PriceLevels? priceLevels = format == Priced ? PriceLevelsEntry.Read(reader) : null;

        var exposure = new Exposure(reader.ReadBoolean(), reader.ReadInt64(), reader.ReadInt64());
        string[] products = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        int words = Bits.WordsFor(products.Length);
        int[] outcomes = new int[reader.ReadInt32()];
        double[] counts = new double[outcomes.Length];
        OfferPrices[]? offerPrices = priceLevels is null ? null : new OfferPrices[outcomes.Length];
        ulong[] offers = new ulong[outcomes.Length * words];
        for (int t = 0; t < outcomes.Length; t++)
        {
            outcomes[t] = reader.ReadInt32();
            counts[t] = reader.ReadInt64();
            stream.ReadExactly(MemoryMarshal.AsBytes(offers.AsSpan(t * words, words)));
            offerPrices?[t] = PriceLevelsEntry.ReadOfferPrices(reader, priceLevels!);
        }

        return new Observations(products, offers, outcomes, counts, exposure, offerPrices);
    }
}
