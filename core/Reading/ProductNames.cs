using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>The vocabulary that all columns of product names share, so that names compare as codes.</summary>
internal sealed class ProductNames
{
    private readonly Dictionary<int, int> respelled = [];

    public ProductNames(Table table, FitOptions options)
    {
        Vocabulary = table.NewVocabulary();
        NoPurchase = options.NoPurchase is { Length: < Limits.ValueBytes / 4 } name
            ? Vocabulary.Code(name)
            : Vocabulary.Missing;
        MissingTextMend = string.IsNullOrEmpty(table.MissingText)
            ? ""
            : $" If {Wording.Quote(table.MissingText)} is a product, pass --missing \"\".";
    }

    public Vocabulary Vocabulary { get; }

    /// <summary>The code of the name that stands for "no purchase", or that of a missing value if none does.</summary>
    public int NoPurchase { get; }

    public string MissingTextMend { get; }

    public bool IsProduct(int code) => code != Vocabulary.Missing && code != NoPurchase;

    public string Name(int code) => Vocabulary.Text(respelled.GetValueOrDefault(code, code));

    public string Quote(int code) => Wording.Quote(Name(code));

    /// <summary>Gives a product the spelling that the rows use in place of a header's.</summary>
    public void Respell(int code, int spelling) => respelled[code] = spelling;
}
