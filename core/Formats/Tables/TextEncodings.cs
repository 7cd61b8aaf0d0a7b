using System.Text;

namespace MarketDiscovery.Formats.Tables;

/// <summary>
/// Decoders that fail on a bad byte. A code page is never guessed, since a wrong guess silently renames products.
/// </summary>
internal static class TextEncodings
{
    public static Encoding Utf8 { get; } =
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    /// <summary>The encoding that the first bytes show, by a byte-order mark or by the zero bytes of UTF-16.</summary>
    public static Encoding? Marked(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Utf8,
            [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(
                bigEndian: false,
                byteOrderMark: true,
                throwOnInvalidCharacters: true
            ),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(
                bigEndian: true,
                byteOrderMark: true,
                throwOnInvalidCharacters: true
            ),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => new UnicodeEncoding(
                bigEndian: false,
                byteOrderMark: true,
                throwOnInvalidBytes: true
            ),
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => new UnicodeEncoding(
                bigEndian: true,
                byteOrderMark: true,
                throwOnInvalidBytes: true
            ),
            _ => null,
        };

    public static Encoding? Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            ) ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// The line of the first byte that the encoding rejects. A decoder reads ahead, so its own position does not tell.
    /// </summary>
    public static int FirstBadLine(Stream stream, Encoding encoding)
    {
        const char Mark = '\uFFFF';
        var marking = (Encoding)encoding.Clone();
        marking.DecoderFallback = new DecoderReplacementFallback(Mark.ToString());
        using var reader = new StreamReader(stream, marking, detectEncodingFromByteOrderMarks: false);
        int line = 1;
        int previous = 0;
        for (int next = reader.Read(); next is not (-1 or Mark); next = reader.Read())
        {
            bool endsLine = next == '\r' || (next == '\n' && previous != '\r');
            line += endsLine ? 1 : 0;
            previous = next;
        }

        return line;
    }
}
