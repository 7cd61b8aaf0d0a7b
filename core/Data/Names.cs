using System.Text;

namespace MarketDiscovery.Data;

/// <summary>The form in which users' names are compared, so that what looks the same is the same.</summary>
internal static class Names
{
    /// <summary>No outer spaces or padding, no-break spaces as plain ones, and accents composed.</summary>
    public static string Canonical(string name)
    {
        string plain = name.Replace('\u00A0', ' ').Replace('\u202F', ' ').Trim().Trim('\0', '\uFEFF', '\u200B').Trim();
        try
        {
            return plain.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException)
        {
            // Text with a code point that is no character has no composed form.
            return plain;
        }
    }
}
