using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using MarketDiscovery.Formats.Tables;

namespace MarketDiscovery.Formats.Excel;

/// <summary>
/// Finds the cells that hold an error such as #N/A. The workbook library reads them as blank, which could pass for
/// zero.
/// </summary>
internal static class ErrorCells
{
    /// <returns>Their rows from 1, and their columns from 0.</returns>
    public static HashSet<(int Row, int Column)> Of(InputFile workbook, string sheet)
    {
        using var archive = new ZipArchive(workbook.Open());
        using Stream content = SheetEntry(archive, sheet).Open();
        using var xml = XmlReader.Create(content);
        HashSet<(int Row, int Column)> errors = [];
        int row = 0;
        int column = -1;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                row = int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out int numbered)
                    ? numbered
                    : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                if (xml.GetAttribute("t") == "e")
                {
                    errors.Add((row, column));
                }
            }
        }

        return errors;
    }

    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1)
        - 1;

    private static ZipArchiveEntry SheetEntry(ZipArchive archive, string sheet)
    {
        ZipArchiveEntry Entry(string path) =>
            archive.Entries.First(entry => entry.FullName.Equals(path, StringComparison.OrdinalIgnoreCase));
        XElement Element(string path, string attribute, string value)
        {
            using Stream content = Entry(path).Open();
            using var xml = XmlReader.Create(content);
            return XDocument.Load(xml).Descendants().First(element => (string?)element.Attribute(attribute) == value);
        }

        string id = Element("xl/workbook.xml", "name", sheet)
            .Attributes()
            .First(attribute => attribute.Name.LocalName == "id")
            .Value;
        string target = (string?)Element("xl/_rels/workbook.xml.rels", "Id", id).Attribute("Target") ?? "";
        return Entry(target.StartsWith('/') ? target[1..] : $"xl/{target}");
    }
}
