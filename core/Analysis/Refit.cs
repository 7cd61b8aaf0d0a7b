using MarketDiscovery.Forecasting;

namespace MarketDiscovery.Analysis;

/// <summary>What a fold or a bootstrap fit hands back. Both parts are null if its data had no purchase.</summary>
internal sealed record Refit(FittedModels? Fold, RefitFigures? Figures, bool TimedOut);
