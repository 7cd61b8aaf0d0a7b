using System.Buffers.Binary;
using System.IO.Compression;
using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Files;

/// <summary>The file inside a gzip, Zstandard or zip file.</summary>
internal static class Packing
{
    public static InputFile Gzip(InputFile file) =>
        file with
        {
            Open = () =>
            {
                Stream packed = file.Open();
                var content = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
                return new UnpackedStream(file.Name, content, packed, (length, _) =>
                    EndsWithLength(packed, length) || EndsCleanly(packed)
                );
            },
        };

    public static InputFile Zstandard(InputFile file) =>
        file with
        {
            Open = () =>
            {
                Stream packed = file.Open();
                return new UnpackedStream(file.Name, new ZstdSharp.DecompressionStream(packed), packed, (_, _) => true);
            },
        };

    /// <summary>
    /// The files in a zip archive with their unpacked sizes, apart from what an operating system adds.
    /// </summary>
    public static (string Name, long Length)[] Entries(InputFile file)
    {
        try
        {
            using ZipArchive archive = OpenZip(file);
            return
            [
                .. archive
                    .Entries.Where(entry =>
                        entry.Name.Length > 0
                        && entry.Name[0] != '.'
                        && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal)
                    )
                    .Select(entry => (entry.FullName, entry.Length)),
            ];
        }
        catch (InvalidDataException fault)
        {
            throw UnpackedStream.Damaged(file.Name, fault);
        }
    }

    public static InputFile Entry(InputFile file, string name) => file with { Open = () => OpenEntry(file, name) };

    /// <summary>For a format that has to seek.</summary>
    public static InputFile InMemory(InputFile file)
    {
        using Stream content = file.Open();
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read = content.Read(buffer); read > 0; read = content.Read(buffer))
        {
            bytes.Write(buffer, 0, read);
            if (bytes.Length > Limits.UnpackedInMemory)
            {
                throw Limits.Passed(
                    file.Name,
                    Limits.UnpackedInMemory >> 20,
                    "MB once unpacked",
                    "Unpack it, and give the file inside."
                );
            }
        }

        var whole = new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length);
        return file with { Open = () => new MemoryStream(whole.Array!, 0, whole.Count, writable: false) };
    }

    private static ZipArchive OpenZip(InputFile file) => new(file.Open(), ZipArchiveMode.Read);

    private static UnpackedStream OpenEntry(InputFile file, string name)
    {
        ZipArchive archive = OpenZip(file);
        try
        {
            ZipArchiveEntry entry = archive.GetEntry(name)!;
            Stream content = entry.IsEncrypted ? throw new InvalidDataException() : entry.Open();
            return new UnpackedStream(file.Name, content, archive, (_, checksum) => checksum == entry.Crc32);
        }
        catch (InvalidDataException fault)
        {
            archive.Dispose();
            throw UnpackedStream.Damaged(file.Name, fault);
        }
    }

    private static bool EndsWithLength(Stream packed, long length)
    {
        Span<byte> last = stackalloc byte[4];
        packed.Position = Math.Max(0, packed.Length - last.Length);
        packed.ReadAtLeast(last, last.Length, throwOnEndOfStream: false);
        return BinaryPrimitives.ReadUInt32LittleEndian(last) == (uint)length;
    }

    /// <summary>
    /// A file of several members states only the last one's length. It is whole if a member added to it can be read.
    /// </summary>
    private static bool EndsCleanly(Stream packed)
    {
        ReadOnlySpan<byte> probe = "The file before this member was whole."u8;
        using var extended = new MemoryStream();
        packed.Position = 0;
        packed.CopyTo(extended);
        using (var member = new GZipStream(extended, CompressionLevel.NoCompression, leaveOpen: true))
        {
            member.Write(probe);
        }

        extended.Position = 0;
        using var content = new GZipStream(extended, CompressionMode.Decompress);
        byte[] buffer = new byte[1 << 16];
        byte[] tail = [];
        try
        {
            for (int read = content.Read(buffer); read > 0; read = content.Read(buffer))
            {
                tail = [.. tail.TakeLast(probe.Length), .. buffer.AsSpan(0, read)];
            }
        }
        catch (InvalidDataException)
        {
            return false;
        }

        return tail.AsSpan().EndsWith(probe);
    }
}
