// Apache.Arrow exports arrays to examples/embedding/shim.cpp, and imports and releases the products.
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.C;
using Apache.Arrow.Types;

int failures = 0, checks = 0;
var shim = new Shim(args[0]);

void Expect(string wanted, IArrowArray a, IArrowArray b, string overflow = null)
{
    string got = shim.Multiply(a, b, overflow);
    checks++;
    if (got.StartsWith("error: ") ? wanted.StartsWith("error: ") && got.Contains(wanted[7..]) : got == wanted) return;
    Console.WriteLine($"expected {wanted}\n     got {got}");
    failures++;
}

static Int32Array Ints(params IEnumerable<int?> values)
{
    var builder = new Int32Array.Builder();
    foreach (int? value in values) builder.Append(value);
    return builder.Build();
}

var random = new Random(1);
int?[] Draw() => [.. Enumerable.Range(0, 5000).Select(_ => random.Next(10) == 0 ? (int?)null : random.Next(-40000, 40000))];
int?[] left = Draw(), right = Draw();
Expect("int32 " + string.Join(' ', left[3..4990].Zip(right[13..], (x, y) => (x * y)?.ToString() ?? "null")),
       Ints(left).Slice(3, 4987), Ints(right).Slice(13, 4987));
Expect("int32 ", Ints(), Ints());
Expect("int32 2147483647 6", Ints(1 << 30, 2), Ints(4, 3), "SATURATE");
Expect("error: overflows int32 at row 1", Ints(2, 1 << 30), Ints(3, 4));
Expect("uint8 255", new UInt8Array.Builder().Append(15).Build(), new UInt8Array.Builder().Append(17).Build());
Expect("double -3 null", new DoubleArray.Builder().Append(1.5).AppendNull().Build(),
       new DoubleArray.Builder().Append(-2).Append(1).Build());

var d32 = new Decimal32Array.Builder(new Decimal32Type(4, 2)).Append(-19.99m).AppendNull().Build();
var d64 = new Decimal64Array.Builder(new Decimal64Type(10, 4)).Append(1.0825m).Append(1m).Build();
var d128 = new Decimal128Array.Builder(new Decimal128Type(9, 2)).Append(3m).Append(-0.5m).Build();
var d256 = new Decimal256Array.Builder(new Decimal256Type(40, 3)).Append(-1.5m).Append(2m).Build();
Expect("decimal32(9,4) 399.6001 null", d32, d32);
Expect("decimal64(15,6) -21.639175 null", d32, d64);
Expect("decimal128(20,6) 3.2475 -0.5", d128, d64);
Expect("decimal256(50,5) -4.5 -1", d128, d256);

Expect("duration Millisecond -21", new DurationArray.Builder(DurationType.Millisecond).Append(7).Build(), Ints(-3));
Expect("interval 42", Ints(3), new YearMonthIntervalArray.Builder().Append(new Apache.Arrow.Scalars.YearMonthInterval(14)).Build());
Expect("null 2", new NullArray(2), Ints(1, 2));
var words = new StringArray.Builder().Append("a").Build();
Expect("error: unsupported Arrow format 'u'", words, Ints(1));
Expect("error: dictionary", new DictionaryArray(new DictionaryType(Int32Type.Default, StringType.Default, false), Ints(0), words), Ints(1));

Console.WriteLine($"{checks} exchanges with Apache.Arrow, {failures} wrong");
return failures == 0 ? 0 : 1;

unsafe class Shim(string path)
{
    readonly delegate* unmanaged<CArrowSchema*, CArrowArray*, CArrowSchema*, CArrowArray*, nint, CArrowSchema*, CArrowArray*, byte*, nuint, int> multiply =
        (delegate* unmanaged<CArrowSchema*, CArrowArray*, CArrowSchema*, CArrowArray*, nint, CArrowSchema*, CArrowArray*, byte*, nuint, int>)
        NativeLibrary.GetExport(NativeLibrary.Load(path), "truemul_multiply");

    public string Multiply(IArrowArray a, IArrowArray b, string overflow)
    {
        CArrowSchema*[] schemas = [CArrowSchema.Create(), CArrowSchema.Create(), CArrowSchema.Create()];
        CArrowArray*[] arrays = [CArrowArray.Create(), CArrowArray.Create(), CArrowArray.Create()];
        IArrowArray[] operands = [a, b];
        for (int i = 0; i < 2; i++)
        {
            CArrowSchemaExporter.ExportType(operands[i].Data.DataType, schemas[i]);
            CArrowArrayExporter.ExportArray(operands[i], arrays[i]);
        }
        byte* message = stackalloc byte[400];
        nint option = Marshal.StringToCoTaskMemUTF8(overflow);
        int status = multiply(schemas[0], arrays[0], schemas[1], arrays[1], option, schemas[2], arrays[2], message, 400);
        Marshal.FreeCoTaskMem(option);
        string text = status != 0
            ? "error: " + Marshal.PtrToStringUTF8((nint)message)
            : Describe(CArrowArrayImporter.ImportArray(arrays[2], CArrowSchemaImporter.ImportType(schemas[2])));
        for (int i = 0; i < 3; i++)
        {
            CArrowSchema.Free(schemas[i]);
            // Apache.Arrow 23 throws when it releases its own export of an array with no buffers.
            if (i == 2 || operands[i] is not NullArray) CArrowArray.Free(arrays[i]);
        }
        return text;
    }

    static string Describe(IArrowArray array)
    {
        using (array)
        {
            string Rows(Func<int, object> row) => string.Join(' ', Enumerable.Range(0, array.Length)
                .Select(i => row(i) switch { null => "null", decimal x => x.ToString("0.##########"), var x => x.ToString() }));
            dynamic type = array.Data.DataType, values = array;
            return array switch
            {
                NullArray => $"null {array.NullCount}",
                DurationArray x => $"duration {type.Unit} {Rows(i => x.GetValue(i))}",
                YearMonthIntervalArray x => $"interval {Rows(i => x.GetValue(i)?.Months)}",
                _ when type.Name.StartsWith("decimal") => $"{type.Name}({type.Precision},{type.Scale}) {Rows(i => values.GetValue(i))}",
                _ => $"{type.Name} {Rows(i => values.GetValue(i))}",
            };
        }
    }
}
