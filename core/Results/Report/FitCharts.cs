using MarketDiscovery.Data;
using MarketDiscovery.Forecasting;
using static MarketDiscovery.Wording;

namespace MarketDiscovery.Results.Report;

/// <summary>The two plots that show whether to trust a fit.</summary>
internal static class FitCharts
{
    private const int Bins = 200;
    private const int FewestExpectedInAPoint = 25;
    private const int PointsAimedAt = 24;

    public static Chart Likelihood(Findings findings)
    {
        ModelDocument model = findings.Model;
        IReadOnlyList<Iteration> rounds = findings.Run.Iterations;
        double[] gains = [0, .. rounds.Select(round => round.LogLikelihood - model.InitialLogLikelihood)];
        (Axis x, Axis y) = (Axis.Across(0, rounds.Count, 1), Axis.Up(0, 1.12 * gains.Max(), 1));
        int[] kept = [0, .. Enumerable.Range(1, rounds.Count).Where(number => rounds[number - 1].Accepted)];
        Mark MarkOf(int number, string style, string? label = null) => new(x.At(number), y.At(gains[number]), style, $"Round {number}: {Number(model.InitialLogLikelihood + gains[number], 1)}", label);

        string refined = model.Options.Refine && Math.Abs(model.LogLikelihood - model.InitialLogLikelihood - gains[kept[^1]]) > 0.005 ? "After refinement, the" : "The";
        string gap = model.OptimalityGap is { } bound ? $", and no set of types can add more than {Number(bound, 1)}" : "";
        return new Chart(
            "Fit by round",
            $"Each round adds one type. {Headlines.StopSentence(model)}. {refined} log-likelihood is {Number(model.LogLikelihood, 1)}{gap}.",
            "Round",
            "Log-likelihood gained",
            x.Ticks(value => Number(value)),
            y.Ticks(Short),
            string.Join(' ', kept.Select(number => $"{x.At(number)},{y.At(gains[number])}")),
            [.. kept.Where(_ => kept.Length <= 40).Select(number => MarkOf(number, "point")), MarkOf(rounds.Count, "stop", "stopped")]);
    }

    /// <summary>Groups every (offer set, product) chance by its size, and compares each group's prediction with how often it came true.</summary>
    public static Chart Calibration(Findings findings)
    {
        Observations data = findings.Data;
        double arriving = data.Censored ? findings.Model.ArrivalRate * (data.Exposure.Days > 0 ? data.Exposure.Days : data.Periods) / data.Total : 1;
        var bins = new Group[Bins + 1];
        double[] chances = new double[data.Products.Count + 1];
        for (int t = 0; t < data.Count; t++)
        {
            new PeriodModel(findings.Forecast, 1).Fill(data.Offer(t), chances);
            double customers = arriving * data.Counts[t];
            foreach (int product in Bits.Members(data.Offer(t)))
            {
                ref Group bin = ref bins[(int)(Bins * Math.Sqrt(Math.Min(1, chances[product])))];
                bin = bin.Plus(new Group(customers, customers * chances[product], data.Outcome(t) == product ? data.Counts[t] : 0));
            }
        }

        List<Group> groups = Merge(bins, Math.Max(FewestExpectedInAPoint, data.Purchases / PointsAimedAt));
        double most = groups.Max(group => Math.Max(group.Predicted, group.Bought) / group.Chances);
        (Axis x, Axis y) = (Axis.Across(0, most, 0.01), Axis.Up(0, most, 0.01));
        return new Chart(
            "Predicted against observed",
            "Each dot gathers cases where the forecast gave a product about the same chance, in the data it was fitted to. On the line, it was bought just that often.",
            "Predicted chance of being bought",
            "Observed",
            x.Ticks(value => Percent(value)),
            y.Ticks(value => Percent(value)),
            $"{x.At(0)},{y.At(0)} {x.At(most)},{y.At(most)}",
            [.. groups.Select(g => new Mark(x.At(g.Predicted / g.Chances), y.At(g.Bought / g.Chances), "point", $"{Number(g.Predicted)} sales predicted, {Number(g.Bought)} observed"))]);
    }

    private static string Short(double value) => value >= 1e6 ? Number(value / 1e6, 1) + "M" : value >= 1e4 && value % 1000 == 0 ? Number(value / 1e3) + "k" : Number(value);

    private static List<Group> Merge(Group[] bins, double fewestPredicted)
    {
        List<Group> groups = [];
        foreach (Group bin in bins.Where(bin => bin.Chances > 0))
        {
            if (groups.Count > 0 && groups[^1].Predicted < fewestPredicted)
            {
                groups[^1] = groups[^1].Plus(bin);
            }
            else
            {
                groups.Add(bin);
            }
        }

        return groups;
    }

    private readonly record struct Group(double Chances, double Predicted, double Bought)
    {
        public Group Plus(Group other) => new(Chances + other.Chances, Predicted + other.Predicted, Bought + other.Bought);
    }
}
