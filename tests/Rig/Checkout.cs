namespace MarketDiscovery.Rig;

/// <summary>Where things are in and beside the repository.</summary>
public static class Checkout
{
    public const string DataVariable = "MARKET_DISCOVERY_DATA";

    public static string Root { get; } = FindRoot();

    public static bool HasReferenceData => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(DataVariable));

    public static string Sample => At("samples/milk-shelf.csv");

    public static string At(string relativePath) => Path.GetFullPath(relativePath, Root);

    /// <summary>A file of the reference data, which is other people's and so is not in the repository.</summary>
    public static string Data(string relativePath) =>
        Path.Combine(
            At(
                Environment.GetEnvironmentVariable(DataVariable)
                    ?? throw new InvalidOperationException($"Set {DataVariable} to the folder of the reference data.")
            ),
            relativePath
        );

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Functions.sln")))
        {
            folder = folder.Parent
                ?? throw new InvalidOperationException("Run this from a build inside the repository.");
        }

        return folder.FullName;
    }
}
