using System.Runtime.InteropServices;
using MarketDiscovery.Domain;
using MarketDiscovery.Numerics;

namespace MarketDiscovery.Documents;

/// <summary>
/// Observations as bytes, for the steps of a pipeline run that follow ingestion. Runs in flight depend on this format.
/// </summary>
internal static class ObservationsFile
{
    public const int FormatVersion = 1;

    public static void Write(Observations data, Stream stream)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(FormatVersion);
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
            writer.Write(data.Counts[t]);
            writer.Write(MemoryMarshal.AsBytes(data.Offer(t).Words));
        }
    }

    /// <summary>Reads what follows the format's number.</summary>
    public static Observations Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);

        var exposure = new Exposure(reader.ReadBoolean(), reader.ReadInt64(), reader.ReadInt64());
        string[] products = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        int words = Bits.WordsFor(products.Length);
        int[] outcomes = new int[reader.ReadInt32()];
        long[] counts = new long[outcomes.Length];
        ulong[] offers = new ulong[outcomes.Length * words];
        for (int t = 0; t < outcomes.Length; t++)
        {
            outcomes[t] = reader.ReadInt32();
            counts[t] = reader.ReadInt64();
            stream.ReadExactly(MemoryMarshal.AsBytes(offers.AsSpan(t * words, words)));
        }

        return new Observations(products, offers, outcomes, counts, exposure);
    }
}
