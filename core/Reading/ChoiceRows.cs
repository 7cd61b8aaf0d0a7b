using MarketDiscovery.Domain;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Reading;

/// <summary>
/// The periods and wide layouts, in which a row is a period. They differ only in how they state the offer set.
/// </summary>
internal sealed class ChoiceRows(Table table, Roles roles, ProductNames products, Segments segments, bool censored)
{
    private readonly Column chosenColumn = table.Select(roles.Require(Roles.Chosen), products.Vocabulary);
    private readonly ValueColumn? arrivedColumn = roles.Find(Roles.Arrived) is { } arrived
        ? ValueColumn.Flags(table, arrived)
        : null;
    private readonly ValueColumn? countColumn = roles.Find(Roles.Count) is { } count
        ? ValueColumn.Counts(table, count)
        : null;
    private readonly Dictionary<int, int> aliases = [];

    public void Read(OfferColumns offers)
    {
        while (table.Read())
        {
            if (segments.OfRow() is { } segment && Take(segment, offers) is { } fault)
            {
                segments.Reject(segment, fault, table.Position);
            }
        }
    }

    private RowFault? Take(Segment segment, OfferColumns offers)
    {
        RowFault? fault = null;
        ReadOnlySpan<int> offered = offers.Read(ref fault);
        int count = countColumn?.Read(ref fault) ?? 1;
        bool arrived =
            arrivedColumn is null || (censored && arrivedColumn.IsMissing) || arrivedColumn.Read(ref fault) == 1;
        int chosen = products.IsProduct(chosenColumn.Code) ? chosenColumn.Code : ObservationTally.NoPurchase;
        if (fault is not null)
        {
            return fault;
        }

        if (chosen != ObservationTally.NoPurchase && !offered.Contains(chosen))
        {
            chosen = Alias(chosen, offers);
            if (!offered.Contains(chosen))
            {
                return NotOnOffer(offered);
            }
        }

        if (chosen != ObservationTally.NoPurchase && !arrived)
        {
            return new RowFault(
                "a purchase without an arrival",
                arrivedColumn!.Name,
                $"nobody arrived, yet {products.Quote(chosen)} was bought. Mend one or the other."
            );
        }

        if (offered.IsEmpty)
        {
            segment.DropEmpty(count, rows: 1);
        }
        else
        {
            segments.Count(segment, offered, chosen, count, arrived || censored);
        }

        return null;
    }

    /// <summary>
    /// The product that a choice means though it is spelled otherwise: 3.0 for 3, as pandas writes it, or a header in
    /// other letter case.
    /// </summary>
    private int Alias(int chosen, OfferColumns offers)
    {
        if (!aliases.TryGetValue(chosen, out int alias))
        {
            string text = products.Vocabulary.Text(chosen);
            bool isFloat = text is [_, .., '.' or ',', '0'] && text[..^2].All(char.IsAsciiDigit);
            alias = isFloat ? products.Vocabulary.Code(text[..^2]) : offers.HeaderFor(chosen);
            aliases[chosen] = alias;
        }

        return alias;
    }

    private RowFault NotOnOffer(ReadOnlySpan<int> offered)
    {
        string chosen = Wording.Quote(chosenColumn.Text);
        string[] names = [.. offered.ToArray().Select(products.Name)];
        string offer = names.Length == 0 ? "nothing is" : $"the offer is {Wording.List(names)}";
        string mend =
            names is [var only] && only.Contains(chosenColumn.Text, StringComparison.Ordinal)
                ? "Separate the products on offer with '|'."
                : $"Add it to the offer or, if it means \"no purchase\", pass --no-purchase {chosen}.";
        return new RowFault(
            "a purchase that was not on offer",
            chosenColumn.Name,
            $"{chosen} was bought but is not on offer ({offer}). {mend}"
        );
    }
}
