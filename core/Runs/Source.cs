using MarketDiscovery.Documents;
using MarketDiscovery.Formats.Files;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Runs;

/// <summary>The files of a table that is kept somewhere other than a local disk.</summary>
internal sealed class Source
{
    private Source(Input input) => Input = input;

    /// <summary>
    /// The table's parts, and the files that say so. A listing of just these gives the same table again.
    /// </summary>
    public IEnumerable<string> FileNames => Input.Files.Select(file => file.Name).Concat(Input.Consulted);

    internal Input Input { get; }

    /// <param name="name">The path of a file or a folder.</param>
    /// <param name="listing">That file, or every file below that folder.</param>
    /// <param name="open">Opens one of them as a seekable stream.</param>
    public static Source Of(string name, IEnumerable<string> listing, Func<string, Stream> open) =>
        new(
            DatasetFiles.Choose(
                name,
                [.. listing.Select(file => new InputFile(file, () => open(file)))],
                ResultFiles.IsPartOfResult
            )
        );

    /// <summary>The same table, with a way to the further ones that its options name.</summary>
    public Source WithBeside(Func<string, Source> find) => new(Input with { Beside = path => find(path).Input });

    public static bool IsHidden(string path) => DatasetFiles.IsHidden(path);
}
