namespace MarketDiscovery.Forecasting;

/// <summary>The forecast, and how it and the other models compare.</summary>
/// <param name="Forecast">The mixture that answers questions.</param>
/// <param name="Validated">Whether folds chose its weights.</param>
/// <param name="Comparison">A score for each model.</param>
/// <param name="Converged">Whether the optimiser of every model beside the types converged.</param>
internal sealed record Stack(Forecast Forecast, bool Validated, IReadOnlyList<ModelScore> Comparison, bool Converged)
{
    public ModelScore Score(ModelName name) => Comparison.Single(score => score.Name == name);
}

/// <summary>One model's row in the comparison. It has no held-out score without folds.</summary>
internal sealed record ModelScore(ModelName Name, double LogLikelihood, double? Aicc, HeldOutScore? HeldOut);

/// <summary>How a model did on data that it had not seen, over all folds.</summary>
internal sealed record HeldOutScore(double LogLikelihood, double Rmse, long Impossible);
