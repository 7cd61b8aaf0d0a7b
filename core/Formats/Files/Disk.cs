using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>Files on a local disk.</summary>
internal static class Disk
{
    /// <summary>The table at a path that a user named.</summary>
    public static Input Find(string path)
    {
        if (File.Exists(path))
        {
            return DatasetFiles.Choose(path, [OnDisk(path)]);
        }

        if (!Directory.Exists(path))
        {
            throw new InputException(
                $"{path} does not exist. Give a Parquet file, a folder of Parquet parts or a CSV file."
            );
        }

        string folder = Path.TrimEndingDirectorySeparator(path);
        IEnumerable<string> listing = Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories);
        return DatasetFiles.Choose(folder, [.. listing.Select(OnDisk)]);
    }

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
