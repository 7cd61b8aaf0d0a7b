using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace MarketDiscovery.PipelineTests;

/// <summary>Loopback ports that lead to the emulator's, and that can be cut.</summary>
internal sealed class Outage : IDisposable
{
    private readonly List<TcpListener> listeners = [];
    private readonly ConcurrentBag<TcpClient> connections = [];
    private volatile bool cut;

    public Outage(IEnumerable<int> targets)
    {
        foreach (int target in targets)
        {
            listeners.Add(new TcpListener(IPAddress.Loopback, 0));
            listeners[^1].Start();
            _ = AcceptAsync(listeners[^1], target);
        }
    }

    public IEnumerable<int> Ports => listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port);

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
                near.GetStream().CopyToAsync(far.GetStream()),
                far.GetStream().CopyToAsync(near.GetStream())
            );
        }
    }
}
