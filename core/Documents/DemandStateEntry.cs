using System.Runtime.InteropServices;
using MarketDiscovery.Demand;

namespace MarketDiscovery.Documents;

/// <summary>
/// The demand model between two activities. A chain's vectors have millions of entries, so they are stored as their
/// bytes, which are little-endian on every processor that .NET runs this on.
/// </summary>
internal sealed record DemandStateEntry(
    PointEntry Point,
    PointEntry Mean,
    double[] Scales,
    byte[] Times,
    byte[] Customers,
    byte[] Shocks,
    IReadOnlyList<SpellEntry> EmptyShelves,
    IReadOnlyList<EpochEntry> Epochs,
    string? Ending
)
{
    public static DemandStateEntry Of(DemandState state) =>
        new(
            PointEntry.Of(state.Point),
            PointEntry.Of(state.Mean),
            state.Scales,
            BytesOf(state.Hidden.Times),
            BytesOf(state.Hidden.Customers),
            BytesOf(state.Hidden.Shocks),
            [
                .. state.EmptyShelves.Select(spell => new SpellEntry(
                    spell.Product,
                    spell.FirstDay,
                    spell.FirstPeriod,
                    spell.Periods,
                    spell.Chance
                )),
            ],
            [.. state.Epochs.Select(epoch => new EpochEntry(epoch.Steps, epoch.Lost, epoch.Error))],
            state.Ending is { } ending ? StoredJson.NameOf(ending) : null
        );

    public static byte[] BytesOf<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static T[] ValuesOf<T>(byte[] bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray();

    public DemandState ToState() =>
        new(
            Point.ToPoint(),
            Mean.ToPoint(),
            Scales,
            new HiddenState(ValuesOf<float>(Times), ValuesOf<int>(Customers), ValuesOf<float>(Shocks)),
            [
                .. EmptyShelves.Select(spell => new EmptySpell(
                    spell.Product,
                    spell.FirstDay,
                    spell.FirstPeriod,
                    spell.Periods,
                    spell.Chance
                )),
            ],
            [.. Epochs.Select(epoch => new Epoch(epoch.Steps, epoch.Lost, epoch.Error))],
            Ending is null ? null : Enum.Parse<DemandEnding>(Ending, ignoreCase: true)
        );
}

internal sealed record PointEntry(
    byte[] Parameters,
    double DayShape,
    double ProductShape,
    double LeaverShape,
    double MoreChance,
    double UnusualDays
)
{
    public static PointEntry Of(DemandPoint point) =>
        new(
            DemandStateEntry.BytesOf(point.Parameters),
            point.Noise.DayShape,
            point.Noise.ProductShape,
            point.Noise.LeaverShape,
            point.Noise.MoreChance,
            point.Noise.UnusualDays
        );

    public DemandPoint ToPoint() =>
        new(
            DemandStateEntry.ValuesOf<double>(Parameters),
            new Noise(DayShape, ProductShape, LeaverShape, MoreChance, UnusualDays)
        );
}

internal sealed record SpellEntry(int Product, int FirstDay, int FirstPeriod, int Periods, double Chance);

internal sealed record EpochEntry(int Steps, double Lost, double Error);
