using Parquet.Serialization;

namespace MarketDiscovery.Rig;

/// <summary>A true choice probability. A null product is "no purchase".</summary>
public sealed record TrueChoice(string[] Offered, string? Product, double Probability);

/// <summary>The *-truth.parquet files of the reference data.</summary>
public static class TruthFile
{
    public static IReadOnlyList<TrueChoice> Read(string path)
    {
        using var bytes = new MemoryStream(File.ReadAllBytes(path));
        return
        [
            .. ParquetSerializer
                .DeserializeUntypedAsync(bytes)
                .GetAwaiter()
                .GetResult()
                .Data.Select(row => new TrueChoice(
                    ((string)row["offered"]).Split('|'),
                    (string?)row.GetValueOrDefault("product"),
                    (double)row["probability"]
                )),
        ];
    }
}
