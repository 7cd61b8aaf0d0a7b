using System.Globalization;
using System.Text.RegularExpressions;

namespace MarketDiscovery.Rig.Households;

/// <summary>The tables that pass between a town and whoever orders for it.</summary>
public static class Paperwork
{
    /// <summary>A CSV text with a row for each product.</summary>
    public static string Table(this Town town, string header, Func<int, Article, FormattableString> rowOf) =>
        string.Join(
            '\n',
            town.Articles.Select((own, article) => FormattableString.Invariant(rowOf(article, own))).Prepend(header)
        );

    /// <summary>All that is on its way, before tonight's order.</summary>
    public static string OpenOrders(this Town town)
    {
        IEnumerable<string> rows =
            from store in town.Stores.Index()
            from article in town.Articles.Index()
            let due = store.Item.DueTomorrow(article.Index)
            where due > 0
            select $"s{store.Index},{article.Item.Name},{Town.FirstDay.AddDays(store.Item.Days):O},{due}";
        return string.Join('\n', rows.Prepend("store,product,date,units"));
    }

    /// <summary>The prices of the coming days.</summary>
    public static string Plan(this Town town, int days)
    {
        IEnumerable<string> rows =
            from day in Enumerable.Range(town.Stores[0].Days, days)
            from article in town.Articles.Index()
            select FormattableString.Invariant(
                $"{Town.FirstDay.AddDays(day):O},{article.Item.Name},{town.Price(article.Index, day)}"
            );
        return string.Join('\n', rows.Prepend("period,product,price"));
    }

    /// <summary>Sends an order in place of the stores' own. They get none of a product whose line is blank or missing.</summary>
    /// <param name="town">The town.</param>
    /// <param name="orders">The table orders as CSV, flat or not.</param>
    /// <returns>Each line's attention.</returns>
    public static string[] Send(this Town town, string orders)
    {
        town.SendNothing();
        string[] lines = orders.TrimStart('\uFEFF').TrimEnd().Split('\n');
        List<string> header = [.. lines[0].Split(',')];
        string[][] rows = Array.ConvertAll(lines[1..], line => Regex.Split(line, ",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)"));
        foreach (string[] row in rows.Where(row => row[header.IndexOf("order")].Length > 0))
        {
            town.Stores[int.Parse(row[header.IndexOf("store")][1..], CultureInfo.InvariantCulture)]
                .Order(
                    Array.FindIndex(town.Articles, own => own.Name == row[header.IndexOf("product")]),
                    int.Parse(row[header.IndexOf("order")], CultureInfo.InvariantCulture)
                );
        }

        return Array.ConvertAll(rows, row => row[header.IndexOf("attention")]);
    }

    /// <summary>Takes back the stores' own order of tonight.</summary>
    public static void SendNothing(this Town town)
    {
        foreach (Grocer store in town.Stores)
        {
            for (int article = 0; article < town.Articles.Length; article++)
            {
                store.Order(article, 0);
            }
        }
    }
}
