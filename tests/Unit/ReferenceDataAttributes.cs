namespace MarketDiscovery.Tests;

/// <summary>A test that reads the reference data, and is reported as skipped without it.</summary>
public sealed class ReferenceFactAttribute : FactAttribute
{
    public ReferenceFactAttribute() => Skip = Reason;

    public static string? Reason => Checkout.HasReferenceData ? null : $"{Checkout.DataVariable} is not set.";
}

/// <inheritdoc cref="ReferenceFactAttribute"/>
public sealed class ReferenceTheoryAttribute : TheoryAttribute
{
    public ReferenceTheoryAttribute() => Skip = ReferenceFactAttribute.Reason;
}
