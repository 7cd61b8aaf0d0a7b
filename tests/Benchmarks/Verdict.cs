using MarketDiscovery.Analysis;

namespace MarketDiscovery.Benchmarks;

/// <summary>One fit's lost sales and missed demand, against what its customers did.</summary>
internal sealed record Verdict(
    double Error,
    bool Holds,
    double Width,
    double MissedError,
    bool MissedHolds,
    bool CannotTell,
    bool Converged
)
{
    public static string[] Columns { get; } =
    [
        "mean error",
        "bias",
        "worst",
        "range holds",
        "high / low",
        "error of missed demand",
        "its range holds",
        "cannot tell",
        "converged",
    ];

    public static Verdict Of(Findings findings, double lost, double missed)
    {
        Intervals ranges = findings.Intervals!;
        return new Verdict(
            (findings.LostSales / lost) - 1,
            Has(ranges.LostSales, lost),
            ranges.LostSales.High / ranges.LostSales.Low,
            (findings.MissedDemand / missed) - 1,
            Has(ranges.MissedDemand!, missed),
            findings.CannotTellLostSales,
            findings.Shelf!.Fitted.State.IsSettled
        );
    }

    public static bool Has(Interval range, double truth) => range.Low <= truth && truth <= range.High;

    public static string[] Summary(IReadOnlyList<Verdict> all) =>
        [
            $"{all.Average(world => Math.Abs(world.Error)):0%}",
            $"{all.Average(world => world.Error):+0%;-0%}",
            $"{all.Select(world => world.Error).MaxBy(Math.Abs):+0%;-0%}",
            $"{all.Count(world => world.Holds)}",
            $"{all.Average(world => world.Width):F1}",
            $"{all.Average(world => Math.Abs(world.MissedError)):0%}",
            $"{all.Count(world => world.MissedHolds)}",
            $"{all.Count(world => world.CannotTell)}",
            $"{all.Count(world => world.Converged)}",
        ];
}
