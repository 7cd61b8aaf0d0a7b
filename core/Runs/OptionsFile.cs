using System.Text.Json;
using System.Text.Json.Nodes;
using MarketDiscovery.Documents;
using MarketDiscovery.Formats.Files;

namespace MarketDiscovery.Runs;

/// <summary>An options.json on a local disk.</summary>
internal static class OptionsFile
{
    public static FitOptions Load(string path) =>
        OptionsJson.Apply(new FitOptions(), JsonInput.Parse(Disk.ReadAll(path), path));

    /// <summary>Writes the options that differ from the defaults.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="options">What to write.</param>
    /// <param name="table">The path of the table that they are for.</param>
    public static void Save(string path, FitOptions options, string table)
    {
        if (OptionTable.Files(options).Append(table).Any(input => Disk.RealPath(input) == Disk.RealPath(path)))
        {
            throw new InputException(
                $"{path} is an input, and saving the options would replace it. Name another file."
            );
        }

        JsonObject changed = [];
        foreach (
            OptionSpec option in OptionTable.All.Where(option =>
                !JsonNode.DeepEquals(option.Store(options), option.Store(new FitOptions()))
            )
        )
        {
            changed[option.Name] = option.Store(options);
        }

        File.WriteAllText(path, changed.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n");
    }
}
