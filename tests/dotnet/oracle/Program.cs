// Prints what .NET computes, one case a line, for the checker to recompute.
//
//   oracle decimals COUNT     D a b places mode = results;  F double float = casts;  P text = value
//   oracle operators COUNT    N type type a b = results, COUNT lines for each pair of types
//   oracle read               checks lines of "bytes text" from standard input
using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
switch (args[0])
{
    case "decimals":
        Decimals.Print(output, int.Parse(args[1]));
        return 0;
    case "operators":
        Operators.Print(output, int.Parse(args[1]));
        return 0;
    default:
        return Decimals.ReadBack(output);
}
