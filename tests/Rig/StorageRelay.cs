using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace MarketDiscovery.Rig;

/// <summary>Loopback ports that lead to the emulator's. They note each request, and can hold one back or be cut.</summary>
public sealed partial class StorageRelay : IDisposable
{
    private readonly List<TcpListener> listeners = [];
    private readonly ConcurrentBag<TcpClient> connections = [];
    private readonly ConcurrentQueue<string> requests = [];
    private readonly ConcurrentDictionary<string, Task> held = [];
    private volatile bool cut;

    public StorageRelay(IEnumerable<int> targets)
    {
        foreach (int target in targets)
        {
            listeners.Add(new TcpListener(IPAddress.Loopback, 0));
            listeners[^1].Start();
            _ = AcceptAsync(listeners[^1], target);
        }
    }

    public IEnumerable<int> Ports => listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port);

    /// <summary>Each so far, as its method and its path with the query.</summary>
    public IReadOnlyCollection<string> Requests => requests;

    /// <summary>Downloads of a blob wait until the test sets the result.</summary>
    public TaskCompletionSource HoldDownloads(string blob)
    {
        var release = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        held[blob] = release.Task;
        return release;
    }

    public async Task CutForAsync(TimeSpan time)
    {
        cut = true;
        DropConnections();
        await Task.Delay(time);
        cut = false;
    }

    public void Dispose()
    {
        listeners.ForEach(listener => listener.Dispose());
        DropConnections();
    }

    [GeneratedRegex(@"^[A-Z]+ /\S*(?= HTTP/1\.1\r\n)")]
    private static partial Regex RequestLine();

    private static bool IsDownload(string request, string blob) =>
        request.StartsWith("GET ", StringComparison.Ordinal) && request.EndsWith($"/{blob}", StringComparison.Ordinal);

    /// <summary>A client waits for each answer, so a request always starts a read.</summary>
    private async Task NoteAndCopyAsync(Stream from, Stream to)
    {
        const int LongestLine = 2048;
        byte[] buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer) is > 0 and var length)
        {
            Match line = RequestLine().Match(Encoding.Latin1.GetString(buffer, 0, Math.Min(length, LongestLine)));
            if (line.Success)
            {
                string request = Uri.UnescapeDataString(line.Value);
                requests.Enqueue(request);
                await Task.WhenAll(held.Where(hold => IsDownload(request, hold.Key)).Select(hold => hold.Value));
            }

            await to.WriteAsync(buffer.AsMemory(0, length));
        }
    }

    private void DropConnections()
    {
        while (connections.TryTake(out TcpClient? connection))
        {
            connection.Dispose();
        }
    }

    private async Task AcceptAsync(TcpListener listener, int target)
    {
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), target);
        }
    }

    private async Task RelayAsync(TcpClient accepted, int target)
    {
        using TcpClient near = accepted,
            far = new() { NoDelay = true };
        if (!cut)
        {
            near.NoDelay = true;
            connections.Add(near);
            await far.ConnectAsync(IPAddress.Loopback, target);
            await Task.WhenAny(
                NoteAndCopyAsync(near.GetStream(), far.GetStream()),
                far.GetStream().CopyToAsync(near.GetStream())
            );
        }
    }
}
