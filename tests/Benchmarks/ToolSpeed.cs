using System.Diagnostics;
using System.Runtime.InteropServices;
using MarketDiscovery.Rig;
using MathNet.Numerics.Statistics;
using static MarketDiscovery.Benchmarks.Measure;

namespace MarketDiscovery.Benchmarks;

/// <summary>The installed tool, from the start of its process to the end.</summary>
internal static class ToolSpeed
{
    private const int Runs = 15;

    public static async Task HotelAsync()
    {
        using var scratch = new Scratch();
        string tool = await InstallAsync(scratch);
        Header($"Hotel 1, median of {Runs}", "seconds", "types", "log-likelihood", "AICc");
        foreach (string folds in new[] { "0", "5" })
        {
            List<double> times = [];
            while (times.Count < Runs)
            {
                var clock = Stopwatch.StartNew();
                await ChildProcess.RunAsync(
                    tool,
                    "fit",
                    Checkout.Data("hotel/bookings.parquet"),
                    "--out",
                    scratch.At("out"),
                    "--folds",
                    folds
                );
                times.Add(clock.Elapsed.TotalSeconds);
            }

            var model = MarketModel.Load(scratch.At("out"));
            Row(
                $"{folds} folds",
                $"{times.Median():F2}",
                $"{model.Types.Count}",
                $"{model.LogLikelihood:F1}",
                $"{model.Aicc:F1}"
            );
        }
    }

    private static async Task<string> InstallAsync(Scratch scratch)
    {
        string packages = scratch.At("packages");
        string[] flags =
        [
            "--disable-build-servers",
            "-p:RunAnalyzers=false",
            $"-p:RuntimeIdentifiers={RuntimeInformation.RuntimeIdentifier}",
        ];
        await ChildProcess.RunAsync(
            "dotnet",
            ["pack", "cli", "-o", packages, "--artifacts-path", scratch.At("build"), .. flags]
        );
        await ChildProcess.RunAsync(
            "dotnet",
            "tool",
            "install",
            "MarketDiscovery.Cli",
            "--tool-path",
            scratch.At("tool"),
            "--source",
            packages
        );
        return scratch.At("tool/market-discovery");
    }
}
