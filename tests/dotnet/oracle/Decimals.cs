using System.Globalization;
using static Values;

// Every operator and conversion of System.Decimal.
static class Decimals
{
    /// <summary>Often a relative of <paramref name="a"/>, so that results cancel, tie or just fit.</summary>
    static decimal Partner(decimal a)
    {
        try
        {
            return Values.Random.Next(16) switch
            {
                0 => -a,
                1 => a * 1.000m,
                2 when a != 0 => decimal.MaxValue / a,
                3 => a / Values.Random.Next(1, 1000),
                4 => decimal.Round(-a, Values.Random.Next(29)),
                _ => Decimal(),
            };
        }
        catch (OverflowException) { return Decimal(); }
    }

    static string Bytes(decimal value)
    {
        var stream = new MemoryStream();
        new BinaryWriter(stream).Write(value);
        return Convert.ToHexStringLower(stream.ToArray());
    }

    static string Text()
    {
        string Digits(int most) => string.Concat(Enumerable.Range(0, Values.Random.Next(1, most))
            .Select(_ => "0000599123456789"[Values.Random.Next(16)]));
        string exponent = Values.Random.Next(3) == 0 ? $"e{Values.Random.Next(-35, 35)}" : "";
        return Values.Random.Next(2) == 0 ? $"{Decimal()}{Digits(4)}{exponent}" : $"{Digits(31)}.{Digits(35)}{exponent}";
    }

    public static void Print(TextWriter output, int count)
    {
        for (int i = 0; i < count; i++)
        {
            decimal a = Decimal(), b = Partner(a);
            int places = Values.Random.Next(29), mode = Values.Random.Next(5);
            Func<object>[] results =
            [
                () => a * b, () => a + b, () => a - b, () => a / b, () => Remainder(a, b), () => Math.Sign(a.CompareTo(b)),
                () => decimal.Round(a, places, (MidpointRounding)mode), () => decimal.Floor(a),
                () => decimal.Ceiling(a), () => decimal.Truncate(a), () => Math.Abs(a), () => -a,
                () => (double)a, () => (float)a, () => (sbyte)a, () => (short)a, () => (int)a, () => (long)a,
                () => (byte)a, () => (ushort)a, () => (uint)a, () => (ulong)a, () => a.ToString(),
            ];
            output.WriteLine($"D {Bytes(a)} {Show(b)} {places} {mode} = {string.Join(' ', results.Select(Attempt))}");
            double x = Double();
            float y = (float)Double();
            output.WriteLine($"F {Show(x)} {Show(y)} = {Attempt(() => (decimal)x)} {Attempt(() => (decimal)y)}");
            string text = Text();
            output.WriteLine($"P {text} = {Attempt(() => decimal.Parse(text, NumberStyles.Float))}");
        }
    }

    public static int ReadBack(TextWriter output)
    {
        int right = 0, wrong = 0;
        while (Console.ReadLine()?.Split(' ') is [string bytes, string text])
        {
            decimal value = new BinaryReader(new MemoryStream(Convert.FromHexString(bytes))).ReadDecimal();
            if (value.ToString() == text) right++; else wrong++;
        }
        output.WriteLine($"BinaryReader agrees on {right} decimals and differs on {wrong}");
        return wrong == 0 && right > 0 ? 0 : 1;
    }
}
