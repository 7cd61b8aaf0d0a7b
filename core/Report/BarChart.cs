using System.Globalization;

namespace MarketDiscovery.Report;

/// <summary>A bar's figures: a base, and what is stacked on it.</summary>
internal sealed record BarValue(string Label, double Base, double Top, string Tip);

/// <summary>A bar in pixels. Its base runs from the middle down to the axis.</summary>
internal sealed record Bar(
    string X,
    string Width,
    string TopY,
    string TopHeight,
    string BaseY,
    string BaseHeight,
    string Tip
);

/// <summary>Stacked bars, as high as a <see cref="Chart"/> and as wide as one or two.</summary>
internal sealed record BarChart(string Title, string Caption, int Width, Tick[] XTicks, Tick[] YTicks, Bar[] Bars)
{
    public const int Narrow = 420;
    public const int Wide = 860;
    private const double Left = 50;
    private const double Right = 16;
    private const double Filled = 0.78;

    public static BarChart Of(string title, string caption, BarValue[] values, int width, int labelEvery)
    {
        static string Pixels(double value) => value.ToString("F1", CultureInfo.InvariantCulture);

        double highest = values.Max(value => value.Base + value.Top);
        var y = Axis.Up(0, highest, finestStep: 1);
        double pitch = (width - Left - Right) / values.Length;
        double Middle(int place) => Left + ((place + 0.5) * pitch);

        Bar BarOf(BarValue value, int place)
        {
            double top = y.Pixel(value.Base + value.Top);
            double join = y.Pixel(value.Base);
            string left = Pixels(Middle(place) - (Filled * pitch / 2));
            return new Bar(
                left,
                Pixels(Filled * pitch),
                Pixels(top),
                Pixels(join - top),
                Pixels(join),
                Pixels(y.Pixel(0) - join),
                value.Tip
            );
        }

        Tick[] labels =
        [
            .. values
                .Select((value, place) => new Tick(Pixels(Middle(place)), value.Label))
                .Where((_, place) => place % labelEvery == 0),
        ];
        return new BarChart(title, caption, width, labels, y.Ticks(FitCharts.Short), [.. values.Select(BarOf)]);
    }
}
