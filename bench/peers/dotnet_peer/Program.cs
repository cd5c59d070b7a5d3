// System.Decimal's side of the benchmark: dotnet_peer FILE COUNT times the first COUNT operations on
// the file's two columns, and prints each one's nanoseconds a row.
using System.Diagnostics;
using System.Globalization;

string[] lines = File.ReadAllLines(args[0]);
int rows = lines.Length / 2;
decimal[] left = [.. lines[..rows].Select(decimal.Parse)], right = [.. lines[rows..].Select(decimal.Parse)];
var results = new decimal[rows];
var flags = new bool[rows];
const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

Action<decimal[], decimal[], decimal[], bool[], string[]>[] operations =
[
    static (a, b, o, _, _) => { for (int i = 0; i < o.Length; i++) o[i] = a[i] * b[i]; },
    static (a, b, o, _, _) => { for (int i = 0; i < o.Length; i++) o[i] = a[i] + b[i]; },
    static (a, b, o, _, _) => { for (int i = 0; i < o.Length; i++) o[i] = a[i] / b[i]; },
    static (a, b, _, f, _) => { for (int i = 0; i < f.Length; i++) f[i] = a[i] < b[i]; },
    static (a, _, o, _, _) => { for (int i = 0; i < o.Length; i++) o[i] = decimal.Round(a[i], 1); },
    static (_, _, o, _, texts) =>
    {
        var format = NumberFormatInfo.InvariantInfo;
        for (int i = 0; i < o.Length; i++) o[i] = decimal.Parse(texts[i], Plain, format);
    },
    static (a, _, _, f, _) =>
    {
        var format = NumberFormatInfo.InvariantInfo;
        Span<char> buffer = stackalloc char[80];
        for (int i = 0; i < f.Length; i++) f[i] = a[i].TryFormat(buffer, out _, default, format);
    },
];

// The best batch of a second's worth, which is long enough for the JIT's last, profile-guided tier.
foreach (var operation in operations[..int.Parse(args[1])])
{
    double best = double.MaxValue;
    for (var total = Stopwatch.StartNew(); total.ElapsedMilliseconds < 1200;)
    {
        const int Batch = 200;
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < Batch; i++) operation(left, right, results, flags, lines);
        best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalNanoseconds / Batch / rows);
    }
    Console.WriteLine(best);
}
