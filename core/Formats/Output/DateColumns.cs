using System.Globalization;
using Parquet.Schema;

namespace MarketDiscovery.Formats.Output;

/// <summary>How a result holds a date, or a time by the shop's own clock, which has no time zone.</summary>
internal static class DateColumns
{
    public static DataField Field(string name, bool withTimes) =>
        withTimes
            ? new DateTimeDataField(
                name,
                DateTimeFormat.Timestamp,
                isAdjustedToUTC: false,
                DateTimeTimeUnit.Micros,
                isNullable: true
            )
            : new DateTimeDataField(name, DateTimeFormat.Date, isNullable: true);

    public static bool HasTimes(DataField field) =>
        field is not DateTimeDataField { DateTimeFormat: DateTimeFormat.Date };

    /// <summary>As spreadsheets read it.</summary>
    public static string Text(DateTime time, bool withTimes) =>
        time.ToString(withTimes ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
}
