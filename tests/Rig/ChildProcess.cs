using System.Collections.Concurrent;
using System.Diagnostics;

namespace MarketDiscovery.Rig;

/// <summary>A process whose output is kept, and which ends with its children when disposed.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = new();

    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Checkout.Root,
        };

        // A test run leaves MSBuild's own settings behind, which would steer a nested build.
        foreach (
            string name in start
                .Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase))
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = new Process { StartInfo = start };
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', lines);

    /// <summary>Runs a program that must succeed, and gives its output.</summary>
    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return await child.ExitCodeAsync() == 0
            ? child.Output
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{child.Output}");
    }

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(20));
        return process.ExitCode;
    }

    /// <summary>Waits for a line that holds the marker, and gives the rest of that line.</summary>
    public Task<string> LineAfterAsync(string marker) =>
        Poll.UntilAsync($"the line '{marker}'", () =>
            Task.FromResult(
                lines.FirstOrDefault(line => line.Contains(marker, StringComparison.Ordinal))?.Split(marker)[1]
                    ?? (
                        process.HasExited
                            ? throw new InvalidOperationException($"The process ended before '{marker}':\n{Output}")
                            : null
                    )
            )
        );

    /// <summary>SIGKILL, as with kill -9: nothing gets to clean up.</summary>
    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(TimeSpan.FromSeconds(10));
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            lines.Enqueue(line.Data);
        }
    }
}
