namespace MarketDiscovery.Data.Tables;

/// <summary>A file to read, on disk or in storage.</summary>
/// <param name="Name">What errors call it. A part's name may hold partition folders such as store=12/.</param>
/// <param name="Open">Opens a seekable stream.</param>
internal sealed record InputFile(string Name, Func<Stream> Open);

/// <summary>One file, or the parts of a folder.</summary>
internal sealed record Input(string Name, IReadOnlyList<InputFile> Files)
{
    public static Input FromPath(string path)
    {
        if (File.Exists(path))
        {
            return new Input(path, [OnDisk(path)]);
        }

        if (!Directory.Exists(path))
        {
            throw new InputException($"{path} does not exist. Give a Parquet file, a folder of Parquet parts or a CSV file.");
        }

        IEnumerable<string> parts = Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories)
            .Where(file => IsPart(Path.GetRelativePath(path, file).Replace(Path.DirectorySeparatorChar, '/')))
            .Order(StringComparer.Ordinal);
        return new Input(Path.TrimEndingDirectorySeparator(path), [.. parts.Select(OnDisk)]);
    }

    /// <summary>Spark and its kin hide markers, checksums and unfinished work behind a leading underscore or dot.</summary>
    public static bool IsHidden(string relativePath) => relativePath.Split('/').Any(name => name.StartsWith('_') || name.StartsWith('.'));

    public static bool IsPart(string relativePath) => !IsHidden(relativePath) && relativePath.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);

    /// <summary>The bytes of a small file that a user named.</summary>
    public static byte[] ReadAll(string path)
    {
        using Stream stream = OnDisk(path).Open();
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static InputFile OnDisk(string path) => new(path, () => OpenOnDisk(path));

    private static FileStream OpenOnDisk(string path)
    {
        FileStream stream;
        try
        {
            stream = File.OpenRead(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path} cannot be opened: {fault.Message}", fault);
        }

        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException($"{path} is a pipe, which can be read only once. Save it to a file first.");
        }

        return stream;
    }
}
