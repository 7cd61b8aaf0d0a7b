using MarketDiscovery.Domain;

namespace MarketDiscovery.Forecasting;

/// <summary>What a model is called: its key in stored results, and its label for readers.</summary>
internal sealed record ModelName(string Key, string Label)
{
    public static ModelName Independent { get; } = new("independent", "Nobody switches");

    public static ModelName Logit { get; } = new("logit", "Logit");

    public static ModelName Types { get; } = new("types", "Customer types");

    public static ModelName Forecast { get; } = new("forecast", "Forecast");
}

/// <summary>
/// A fitted model as the comparison sees it. It is looked up by its name, never by its place in a list.
/// </summary>
internal sealed record NamedModel(ModelName Name, PeriodModel Model, int Parameters);

/// <summary>What is seen in a period: a choice model, and the chance that it has a customer to apply to.</summary>
internal sealed record PeriodModel(ChoiceModel Choices, double ArrivalProbability)
{
    public void Fill(OfferSet offer, Span<double> probabilities)
    {
        probabilities.Clear();
        Choices.AddProbabilities(offer, ArrivalProbability, probabilities);
        probabilities[^1] += Math.Max(0, 1 - ArrivalProbability);
    }

    /// <summary>The probability of what was seen, for each observation.</summary>
    public double[] OfOutcomes(Observations data)
    {
        double[] probabilities = new double[data.Products.Count + 1];
        double[] seen = new double[data.Count];
        for (int t = 0; t < data.Count; t++)
        {
            Fill(data.Offer(t), probabilities);
            seen[t] = probabilities[data.Outcome(t)];
        }

        return seen;
    }
}
