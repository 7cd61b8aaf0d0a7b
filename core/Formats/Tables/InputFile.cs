namespace MarketDiscovery.Formats.Tables;

/// <summary>A file to read, on disk or in storage.</summary>
/// <param name="Name">What errors call it. A part's name may hold partition folders such as store=12/.</param>
/// <param name="Open">Opens a seekable stream.</param>
internal sealed record InputFile(string Name, Func<Stream> Open);

/// <summary>The files of one table: one file, or the parts of a folder.</summary>
internal sealed record Input(string Name, IReadOnlyList<InputFile> Files);
