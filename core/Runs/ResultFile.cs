namespace MarketDiscovery.Runs;

/// <summary>A file of a result. A large chain's history goes straight to its place, and is never held whole.</summary>
internal sealed class ResultFile(Action<Stream> write)
{
    public ResultFile(Func<byte[]> render)
        : this(stream => stream.Write(render())) { }

    public void WriteTo(Stream stream) => write(stream);

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return bytes.ToArray();
    }
}
