#:property PublishAot=false
#:property InvariantGlobalization=true
// A billing routine in C#. billing.cpp is its port, line for line, and prints the same.
// Run it with `dotnet run billing.cs`.

static decimal ToCents(decimal amount) => Math.Round(amount, 2, MidpointRounding.AwayFromZero);

static decimal AddPercent(decimal x, double percent) => x * (decimal)(1.0 + percent / 100.0);

(string Name, decimal Price, uint Quantity)[] lines =
    [("Paper", 4.35m, 12), ("Toner", 89.99m, 3), ("Stapler", 12.5m, 1)];

decimal subtotal = 0;
long items = 0;
foreach (var line in lines)
{
    decimal amount = line.Price * line.Quantity;
    if (line.Quantity >= 10) amount -= ToCents(amount * 7.5m / 100);
    subtotal += amount;
    items = checked(items + line.Quantity);
    Console.WriteLine($"{line.Name,-10}{amount,10}");
}
decimal total = ToCents(AddPercent(subtotal, 8.25));
Console.WriteLine($"{"Tax",-10}{total - subtotal,10}");
Console.WriteLine($"{"Total",-10}{total,10}");
Console.WriteLine($"{items} items at {total / items} each");
