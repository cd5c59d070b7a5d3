using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static Values;

// Asks the C# compiler which of the fourteen operators it accepts on each pair of types, what type
// it infers, and what it computes, checked and unchecked.
static class Operators
{
    static readonly string[] Types =
        ["sbyte", "short", "int", "long", "byte", "ushort", "uint", "ulong", "float", "double", "decimal", "char"];
    static readonly string[] Symbols = ["+", "-", "*", "/", "%", "&", "|", "^", "==", "!=", ">", "<", ">=", "<="];
    static readonly string[] Contexts = ["checked", "unchecked"];

    static object Operand(int type)
    {
        long Integer(int bits) => Values.Random.Next(6) switch
        {
            0 => Values.Random.Next(-1, 2),
            1 => 1L << (bits - 1),
            _ => (long)Bits(bits) * (Values.Random.Next(2) * 2 - 1),
        };
        return type switch
        {
            0 => (object)(sbyte)Integer(8), 1 => (short)Integer(16), 2 => (int)Integer(32), 3 => Integer(64),
            4 => (byte)Integer(8), 5 => (ushort)Integer(16), 6 => (uint)Integer(32), 7 => (ulong)Integer(64),
            8 => (float)Double(), 9 => Double(), 10 => Decimal(), _ => (char)Integer(16),
        };
    }

    static CSharpCompilation Compile(IEnumerable<string> methods) => CSharpCompilation.Create(
        "table", [CSharpSyntaxTree.ParseText($"public static class Table {{ {string.Join('\n', methods)} }}")],
        [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)],
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));

    public static void Print(TextWriter output, int count)
    {
        // One method a line, so that an error's line says which expression C# refuses.
        var methods = (from a in Types from b in Types from context in Contexts from symbol in Symbols
                       select $"(object a, object b) => {context}(({a})a {symbol} ({b})b);")
            .Select((body, i) => $"public static object M{i}{body}").ToArray();
        var refused = Compile(methods).GetDiagnostics().Where(d => d.Severity == DiagnosticSeverity.Error)
            .Select(d => d.Location.GetLineSpan().StartLinePosition.Line).ToHashSet();
        var image = new MemoryStream();
        Compile(methods.Where((_, i) => !refused.Contains(i))).Emit(image);
        Type table = Assembly.Load(image.ToArray()).GetType("Table");

        int perPair = Contexts.Length * Symbols.Length;
        for (int pair = 0; pair < Types.Length * Types.Length; pair++)
        {
            var calls = Enumerable.Range(pair * perPair, perPair)
                .Select(i => table.GetMethod($"M{i}")?.CreateDelegate<Func<object, object, object>>()).ToArray();
            int left = pair / Types.Length, right = pair % Types.Length;
            for (int i = 0; i < count; i++)
            {
                object a = Operand(left), b = Operand(right);
                var results = calls.Select((call, k) =>
                    call == null ? "-" : Attempt(() => Typed(Compute(call, Symbols[k % Symbols.Length], a, b))));
                output.WriteLine($"N {left} {right} {Show(a)} {Show(b)} = {string.Join(' ', results)}");
            }
        }
    }

    static object Compute(Func<object, object, object> call, string symbol, object a, object b)
    {
        try { return call(a, b); }
        catch (OverflowException) when (symbol == "%" && (a is decimal || b is decimal))
        {
            static decimal AsDecimal(object x) => x is char c ? c : Convert.ToDecimal(x);
            return Remainder(AsDecimal(a), AsDecimal(b));
        }
    }

    /// <summary>A boxed result has the type that the compiler inferred.</summary>
    static string Typed(object value) => value switch
    {
        int => "i", long => "l", uint => "I", ulong => "L", float => "f", double => "d", decimal => "m", bool => "",
        _ => "?",
    } + Show(value);
}
