using MarketDiscovery.Numerics;

namespace MarketDiscovery.Demand;

/// <summary>A direction among the parameters, with what it does to the rates, to P and to each part of the day.</summary>
internal sealed record Direction(double[] Parameters, RateTable Rates, FlowTables SecondChoices, double[] Parts);

/// <summary>
/// One thread's share of J' W J times a direction. A row of J is about
/// <code>
/// d log L(j) = own(j) d log lambda(j) + pulled(j) d log t(j) + byMean(j) sum over k of share(k) d log t(k)
///            + present(j) sum over missing i of (spill(i) P(i, j) d log lambda(i) + flow(i) dP(i, j))
/// </code>
/// </summary>
internal sealed class InformationProduct(DemandModel model, Switching switching, Direction direction)
{
    private readonly DemandLayout layout = model.Layout;
    private readonly double[][] changes = [.. direction.Parts.Select(_ => new double[model.Layout.Width])];
    private readonly double[] ofDay = new double[model.Layout.Width];
    private readonly double[] wanted = new double[model.Layout.Width];
    private readonly double[][] flowChanges = new double[model.Layout.Products + 1][];
    private readonly double[][] flowSlopes = new double[model.Layout.Products + 1][];
    private readonly double[] switched = new double[model.Layout.Width];

    public FlowTables SecondChoices { get; } = new(switching);

    public double[] PeriodEffects { get; } = new double[model.Layout.PeriodEffects];

    public double[] Parts { get; } = new double[direction.Parts.Length];

    /// <param name="day">A day.</param>
    /// <param name="logRates">Is set to its entries for the logarithms of its first-choice rates.</param>
    public void Add(DayInformation day, Span<double> logRates)
    {
        direction.SecondChoices.On(layout.Panel.Days[day.Number], flowChanges);
        SecondChoices.On(layout.Panel.Days[day.Number], flowSlopes);
        direction.Rates.Read(layout.Days[day.Number], ofDay);
        for (int part = 0; part < day.Parts.Length; part++)
        {
            // The parts of a day mostly have the same prices, and then share the work.
            if (part == 0 || day.Parts[part].Prices != day.Parts[part - 1].Prices)
            {
                ofDay.AsSpan().CopyTo(wanted);
                day.Parts[part].Prices?.AddChange(direction.Parameters, wanted);
            }

            Forward(day.Parts[part], direction.Parts[part], changes[part]);
        }

        day.Weigh(changes, means: switched);
        logRates.Clear();
        Array.Clear(wanted);
        for (int part = 0; part < day.Parts.Length; part++)
        {
            Parts[part] += Vectors.Sum(changes[part]);
            Backward(day.Parts[part], changes[part], logRates);
            if (part + 1 == day.Parts.Length || day.Parts[part].Prices != day.Parts[part + 1].Prices)
            {
                day.Parts[part].Prices?.AddGradient(wanted, PeriodEffects);
                Vectors.AddScaled(logRates, wanted, 1);
                Array.Clear(wanted);
            }
        }
    }

    private void Forward(DayPart part, double ofHours, double[] change)
    {
        Array.Clear(switched);
        Vectors.AddScaled(switched, flowChanges[^1], part.Flow[layout.Products]);
        for (int from = 0; from < layout.Products; from++)
        {
            if (part.Flow[from] > 0)
            {
                Vectors.AddScaled(switched, model.SecondChoices.OfStockOuts[from], part.Spill[from] * wanted[from]);
                Vectors.AddScaled(switched, flowChanges[from], part.Flow[from]);
            }
        }

        change.AsSpan(0, layout.Outcomes).Fill(ofHours);
        Vectors.AddProducts(change, part.Own, wanted);
        Vectors.AddProducts(change, part.Pulled, ofDay);
        Vectors.AddProducts(change, part.Present, switched);
        Vectors.AddScaled(change, part.ByMean, Vectors.Dot(part.Shares, ofDay));
    }

    private void Backward(DayPart part, double[] slopes, Span<double> logRates)
    {
        Array.Clear(switched);
        Vectors.AddProducts(wanted, part.Own, slopes);
        Vectors.AddProducts(logRates, part.Pulled, slopes);
        Vectors.AddProducts(switched, part.Present, slopes);
        Vectors.AddScaled(logRates, part.Shares, Vectors.Dot(part.ByMean, slopes));
        for (int from = 0; from < layout.Products; from++)
        {
            if (part.Flow[from] > 0)
            {
                wanted[from] += part.Spill[from] * Vectors.Dot(switched, model.SecondChoices.OfStockOuts[from]);
                Vectors.AddScaled(flowSlopes[from], switched, part.Flow[from]);
            }
        }

        Vectors.AddScaled(flowSlopes[^1], switched, part.Flow[layout.Products]);
    }
}
