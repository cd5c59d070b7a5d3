using System.Numerics;

// Seeded, edge-heavy operands, and the text in which values travel.
static class Values
{
    public static readonly Random Random = new(2026);
    static readonly UInt128 Limit = UInt128.One << 96;

    public static UInt128 Bits(int most)
    {
        int length = Random.Next(most + 1);
        if (length == 0) return 0;
        var top = UInt128.One << (length - 1);
        var noise = new UInt128((ulong)Random.NextInt64(), (ulong)Random.NextInt64() * 3);
        return Random.Next(8) switch { 0 => top, 1 => top + top - 1, _ => top + noise % top };
    }

    static UInt128 PowerOfTen(int most) => UInt128.Parse("1" + new string('0', Random.Next(most + 1)));

    public static decimal Decimal()
    {
        UInt128 size = Random.Next(10) switch
        {
            0 => Bits(8),
            1 => Bits(34),
            2 => Bits(12) * PowerOfTen(25),
            3 => PowerOfTen(28) * (UInt128)Random.Next(1, 8) + (UInt128)Random.Next(3) - 1,
            4 => (Limit - 1) / PowerOfTen(Random.Next(2) * 20) - Bits(3),
            5 => Bits(60) * 10 + 5,
            _ => Bits(96),
        };
        int scale = Random.Next(4) switch { 0 => Random.Next(5), 1 => Random.Next(22, 29), _ => Random.Next(29) };
        return new((int)size, (int)(size >> 32), (int)(size >> 64), Random.Next(2) == 0, (byte)scale);
    }

    public static double Double() => Random.Next(8) switch
    {
        0 => new[] { 0.0, -0.0, double.NaN, double.PositiveInfinity, double.MinValue, 5e-324, 1e15, 7.922816251426433e28 }[Random.Next(8)],
        1 or 2 => (double)Decimal(),
        3 => Math.BitDecrement(Math.Pow(10, Random.Next(-30, 30))),
        _ => Math.ScaleB((double)Bits(53), Random.Next(-140, 70)) * (Random.Next(2) * 2 - 1),
    };

    /// <summary>Integers in decimal, floats as bits, a decimal as hex coefficient and hex flags.</summary>
    public static string Show(object value)
    {
        if (value is decimal number)
        {
            int[] bits = decimal.GetBits(number);
            return $"{new UInt128((uint)bits[2], (ulong)(uint)bits[1] << 32 | (uint)bits[0]):x}/{bits[3] >>> 16:x}";
        }
        return value switch
        {
            double x => double.IsNaN(x) ? "nan" : $"{BitConverter.DoubleToUInt64Bits(x):x}",
            float x => float.IsNaN(x) ? "nan" : $"{BitConverter.SingleToUInt32Bits(x):x}",
            bool x => x ? "T" : "F",
            char x => $"{(int)x}",
            _ => value.ToString(),
        };
    }

    /// <summary>
    /// a % b. A remainder always fits, but for rare operands .NET 10's long division faults and
    /// reports an overflow. Only then, BigInteger gives the answer.
    /// </summary>
    public static decimal Remainder(decimal a, decimal b)
    {
        try { return a % b; }
        catch (OverflowException)
        {
            int scale = Math.Max(a.Scale, b.Scale);
            BigInteger Units(decimal x) =>
                BigInteger.Parse(Math.Abs(x).ToString().Replace(".", "")) * BigInteger.Pow(10, scale - x.Scale);
            var rest = (UInt128)(Units(a) % Units(b));
            return new((int)rest, (int)(rest >> 32), (int)(rest >> 64), a < 0, (byte)scale);
        }
    }

    /// <summary>A value's text, or ! for an overflow and z for a division by zero.</summary>
    public static string Attempt(Func<object> compute)
    {
        try { return Show(compute()); }
        catch (OverflowException) { return "!"; }
        catch (DivideByZeroException) { return "z"; }
    }
}
