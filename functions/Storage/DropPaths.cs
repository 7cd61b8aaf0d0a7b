using System.Text.RegularExpressions;
using MarketDiscovery.Documents;
using MarketDiscovery.Domain;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Functions.Storage;

/// <summary>What a path in the drops container means, as far as its name tells.</summary>
internal static partial class DropPaths
{
    public const string SuccessMarker = "_SUCCESS";
    public const string OptionsFile = "options.json";

    // A blob's name has at most 1,024 characters, and a result's adds the run, a segment and a file to this.
    private const int LongestPath = 850;

    public static bool IsInside(string path) =>
        path.Length <= LongestPath
        && !path.Any(c => c == '\\' || char.IsControl(c))
        && path.Split('/').All(name => name.Trim() is not ("" or "." or ".."));

    public static string Checked(string source)
    {
        string path = source.EndsWith('/') ? source[..^1] : source;
        return IsInside(path)
            ? path
            : throw new InputException(
                $"The source {Wording.Quote(source)} must be a path inside the drops container, such as "
                    + $"shop/sales.parquet: no URL, no '..', and at most {LongestPath} characters."
            );
    }

    public static bool IsTable(string path) => Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".CSV";

    public static string Dataset(string source) =>
        IsTable(source) && Path.GetFileNameWithoutExtension(source).Trim('.', ' ').Length > 0
            ? source[..source.LastIndexOf('.')]
            : source;

    /// <summary>The folder above, with its closing slash; empty at the top.</summary>
    public static string Folder(string path) => path[..(path.LastIndexOf('/') + 1)];

    /// <summary>The drop that a new blob completes, or why it completes none.</summary>
    public static (string? Source, string Reason) Completed(string name) =>
        name switch
        {
            _ when !IsInside(name) => (null, "its path is too long or not plain"),
            _ when name.EndsWith("/" + SuccessMarker, StringComparison.Ordinal) && !Source.IsHidden(Folder(name)) => (
                Folder(name)[..^1],
                ""
            ),
            _ when Source.IsHidden(name) => (null, "it is a marker or a working file"),
            _ when !IsTable(name) => (null, "it is neither .parquet nor .csv"),
            _ when Part().IsMatch(name) => (null, $"it is a part, and waits for {SuccessMarker}"),
            _ when InRunFolder().IsMatch(name)
                    && ResultFiles.OfModel.Union(ResultFiles.OfSegmentedRun).Contains(Path.GetFileName(name)) => (
                null,
                "it is a copy of a result"
            ),
            _ => (name, ""),
        };

    // As Spark, Arrow, Dask and DuckDB name their parts.
    [GeneratedRegex(@"/(part[-._]?[0-9][^/]*|data_[0-9]{1,3})\.parquet$", RegexOptions.IgnoreCase)]
    private static partial Regex Part();

    [GeneratedRegex("(^|/)[0-9a-f]{32}/")]
    private static partial Regex InRunFolder();
}
