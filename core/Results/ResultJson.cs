using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;
using MarketDiscovery.Fitting;
using MarketDiscovery.Options;

namespace MarketDiscovery.Results;

/// <summary>The JSON conventions of all that is stored. The serialisers are generated, which spares a short run the reflection.</summary>
[JsonSerializable(typeof(ModelDocument))]
[JsonSerializable(typeof(RunDocument))]
internal sealed partial class ResultJson : JsonSerializerContext
{
    public static ResultJson Stored { get; } = new(Conventions());

    public static JsonSerializerOptions Conventions() => new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new OptionsJson(),
            new JsonStringEnumConverter<StopReason>(JsonNamingPolicy.CamelCase),
            new JsonStringEnumConverter<RunStatus>(JsonNamingPolicy.CamelCase),
        },
    };

    public static byte[] Bytes<T>(T value, JsonTypeInfo<T> type) => [.. JsonSerializer.SerializeToUtf8Bytes(value, type), (byte)'\n'];
}
