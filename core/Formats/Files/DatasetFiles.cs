using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>
/// Says which files make up a table, wherever they are kept. A disk and blob storage only list and open them.
/// </summary>
internal static class DatasetFiles
{
    /// <param name="name">The path of a file or a folder.</param>
    /// <param name="listing">That file, or every file below that folder, with names that start with its path.</param>
    public static Input Choose(string name, IReadOnlyList<InputFile> listing)
    {
        if (listing is [var only] && only.Name == name)
        {
            return new Input(name, listing);
        }

        IEnumerable<InputFile> parts = listing.Where(file => IsPart(RelativePath(name, file)));
        return new Input(name, [.. parts.OrderBy(file => file.Name, StringComparer.Ordinal)]);
    }

    /// <summary>
    /// Spark and its kin hide markers, checksums and unfinished work behind a leading underscore or dot.
    /// </summary>
    public static bool IsHidden(string relativePath) =>
        relativePath.Split('/').Any(name => name.StartsWith('_') || name.StartsWith('.'));

    private static string RelativePath(string folder, InputFile file) =>
        file.Name[folder.Length..].Replace(Path.DirectorySeparatorChar, '/').TrimStart('/');

    private static bool IsPart(string relativePath) =>
        !IsHidden(relativePath) && relativePath.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);
}
