using System.Globalization;

namespace MarketDiscovery.Report;

/// <summary>
/// A plot in the coordinates of the template's SVG: 420 by 280, with the data from x 62 to 404 and y 14 to 234.
/// </summary>
internal sealed record Chart(
    string Title,
    string Caption,
    string XLabel,
    string YLabel,
    Tick[] XTicks,
    Tick[] YTicks,
    string Line,
    Mark[] Marks
);

internal sealed record Tick(string At, string Label);

/// <summary>A point. One with a label gets it written beside it; the tip shows on hover.</summary>
internal sealed record Mark(string X, string Y, string Style, string Tip, string? Label = null);

/// <summary>Maps values to pixels, over a range widened to round ticks.</summary>
internal sealed class Axis
{
    private readonly double low;
    private readonly double step;
    private readonly int steps;
    private readonly (double From, double To) pixels;

    private Axis(double least, double most, double finestStep, (double From, double To) pixels)
    {
        double rough = Math.Max((most - least) / 5, finestStep);
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        step =
            power
            * (rough / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        low = Math.Floor(least / step) * step;
        steps = Math.Max(1, (int)Math.Ceiling(((most - low) / step) - 1e-9));
        this.pixels = pixels;
    }

    public static Axis Across(double least, double most, double finestStep) => new(least, most, finestStep, (62, 404));

    public static Axis Up(double least, double most, double finestStep) => new(least, most, finestStep, (234, 14));

    public double Pixel(double value)
    {
        double along = (value - low) / (step * steps);
        return pixels.From + (along * (pixels.To - pixels.From));
    }

    public string At(double value) => Pixel(value).ToString("F1", CultureInfo.InvariantCulture);

    public Tick[] Ticks(Func<double, string> label) =>
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(i => low + (i * step))
                .Select(value => new Tick(At(value), label(value))),
        ];
}
