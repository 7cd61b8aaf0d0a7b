using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MarketDiscovery.Numerics;

/// <summary>Logarithms four at a time, to about 12 digits, without the fused operations that some processors lack.</summary>
internal static class VectorLogarithm
{
    /// <summary>The sum of weight times log(value). A value may be zero where its weight is.</summary>
    /// <param name="weights">A multiple of four of them.</param>
    /// <param name="values">As many.</param>
    public static double WeightedSum(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector256<double>> factors = MemoryMarshal.Cast<double, Vector256<double>>(weights);
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(values)[..factors.Length];
        Vector256<double> lanes = Vector256<double>.Zero;
        for (int i = 0; i < factors.Length; i++)
        {
            lanes += factors[i] * Log(fours[i]);
        }

        return lanes[0] + lanes[1] + lanes[2] + lanes[3];
    }

    /// <summary>With x = 2^k m and m between sqrt(1/2) and sqrt(2): log x = k log 2 + 2 artanh((m - 1) / (m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Log(Vector256<double> x)
    {
        const int MantissaBits = 52;
        const ulong BitsOfOne = 0x3FF0000000000000;
        const ulong BitsOfRootHalf = 0x3FE6A09E667F3BCD;
        const ulong BitsOfTwoToThe52 = 0x4330000000000000;
        const double TwoToThe52AndBias = 4503599627370496.0 + 1023;
        const double LogOfTwo = 0.6931471805599453;

        Vector256<ulong> biased = (x.AsUInt64() + Vector256.Create(BitsOfOne - BitsOfRootHalf)) >>> MantissaBits;
        Vector256<double> k =
            (biased | Vector256.Create(BitsOfTwoToThe52)).AsDouble() - Vector256.Create(TwoToThe52AndBias);
        Vector256<double> m = (x.AsUInt64() + Vector256.Create(BitsOfOne) - (biased << MantissaBits)).AsDouble();
        Vector256<double> s = (m - Vector256<double>.One) / (m + Vector256<double>.One);
        Vector256<double> square = s * s;

        // The series 2 (s + s^3 / 3 + s^5 / 5 + ...), by Horner's rule.
        Vector256<double> series = Vector256.Create(2.0 / 13);
        series = (series * square) + Vector256.Create(2.0 / 11);
        series = (series * square) + Vector256.Create(2.0 / 9);
        series = (series * square) + Vector256.Create(2.0 / 7);
        series = (series * square) + Vector256.Create(2.0 / 5);
        series = (series * square) + Vector256.Create(2.0 / 3);
        series = (series * square) + Vector256.Create(2.0);
        return (k * LogOfTwo) + (s * series);
    }
}
