// Calls that must not compile. Each `#if` line names a case, and after "says" the text that its
// error must contain. With no case chosen the file compiles, so a failure is the case's own.
#include <atomic>
#include <iostream>
#include <vector>

#include <truemul/truemul.hpp>
// What that leaves out.
#include <truemul/chrono.hpp>
#include <truemul/dotnet.hpp>

using namespace truemul;

#ifdef add_percent  // says decimal cannot mix with float or double; cast
decimal add_percent_without_a_cast(decimal x, double percent) {
  return x * (1.0 + percent / 100.0);
}
#endif

void calls([[maybe_unused]] std::vector<std::int8_t>& bytes,
           [[maybe_unused]] std::vector<int>& ints, [[maybe_unused]] std::uint8_t* bits) {
#ifdef decimal_times_double  // says C# rule 1: decimal cannot mix with float or double; cast one
  [[maybe_unused]] decimal product = multiply(1.5_m, 2.0);
#endif
#ifdef uint64_times_int  // says write a constant as 2u
  [[maybe_unused]] auto product = try_multiply(std::uint64_t{1}, 2);
#endif
#ifdef count_times_sizeof  // says truemul: name the result type, as in multiply<std::size_t>(...)
  ints.reserve(multiply(ints[0], sizeof(int)));
#endif
#ifdef sql_quotient  // says truemul: name the quotient's type, as in multiply_divide<
  [[maybe_unused]] sql_decimal<9, 2> quotient = sql_decimal<9, 2>{} / sql_decimal<5, 0>{};
#endif
#ifdef sql_divide_in_place  // says truemul: name the quotient's type, as in multiply_divide<
  sql_decimal<9, 2> share;
  share /= 3;
#endif
#ifdef sql_minus_double  // says truemul: write a constant as 1.5_m
  [[maybe_unused]] sql_decimal<9, 2> rest = 1.0 - sql_decimal<9, 2>{};
#endif
#ifdef two_durations  // says truemul: multiply a duration by numbers only
  [[maybe_unused]] auto area = multiply(std::chrono::seconds{1}, std::chrono::seconds{1});
#endif
#ifdef float_quotient  // says with a float, write a formula
  [[maybe_unused]] double quotient = multiply_divide(1.0, 2, 3);
#endif
#ifdef over_an_interval  // says truemul: multiply_divide cannot divide by an interval
  [[maybe_unused]] auto quotient = multiply_divide(1, 2, year_month_interval{});
#endif
#ifdef step_for_places  // says truemul: places are an int; for a step such as 0.05_m, use
  [[maybe_unused]] decimal cash = round(1.23_m, 0.05_m);
#endif
#ifdef min_of_decimal_and_double  // says truemul: C# rule 1
  [[maybe_unused]] decimal least = dotnet::min(1_m, 2.0);
#endif
#ifdef size_times_int  // says write a constant as 2u
  [[maybe_unused]] auto size = checked<std::size_t>{ints.size()} * 8 + 16;
#endif
#ifdef int_times_size  // says write a constant as 2u
  [[maybe_unused]] auto size = 8 * checked<std::size_t>{ints.size()};
#endif
#ifdef size_equals_a_signed_number  // says write a constant as 2u
  [[maybe_unused]] bool is_equal = checked<std::size_t>{ints.size()} == checked<int>{8};
#endif
#ifdef size_below_int  // says write a constant as 2u
  [[maybe_unused]] bool is_short = checked<std::size_t>{ints.size()} < 8;
#endif
#ifdef size_plus_equals_int  // says write a constant as 2u
  checked<std::size_t> size;
  size += 16;
#endif
#ifdef number_decimal_plus_double  // says cast the float
  [[maybe_unused]] auto sum = checked<decimal>{1} + 0.5;
#endif
#ifdef mixed_policies  // says give both numbers the same policies
  [[maybe_unused]] auto sum = checked<int>{1} + unchecked<int>{1};
#endif
#ifdef number_cannot_round  // says cannot round so
  [[maybe_unused]] auto sum = number<double, overflow::error, rounding::floor>{1} + 0.1;
#endif
#ifdef null_into_a_number  // says hold the number in an optional
  number<int, overflow::null> count;
  count += 1;
#endif
#ifdef wider_into_an_optional  // says the result is wider
  std::optional<number<int, overflow::null>> count;
  count += std::int64_t{1};
#endif
#ifdef null_size_plus_int  // says write a constant as 2u
  [[maybe_unused]] auto size = number<std::size_t, overflow::null>{ints.size()} * 8U + 16;
#endif
#ifdef unsigned_plus_equals_int  // says the result is wider
  checked<unsigned> count;
  count += 1;
#endif
#ifdef decimal_to_a_stream  // says include truemul iostream hpp
  std::cout << 1.5_m << '\n';
#endif
#ifdef number_to_a_stream  // says include truemul iostream hpp
  std::cout << checked<int>{1};
#endif
#ifdef decimal_from_a_stream  // says include truemul iostream hpp
  decimal amount;
  std::cin >> amount;
#endif
#ifdef number_from_a_stream  // says include truemul iostream hpp
  checked<int> count;
  std::cin >> count;
#endif
#ifdef formula_to_a_stream  // says round the formula first
  std::cout << unrounded(1.5_m) * 2;
#endif
#ifdef result_to_a_stream  // says print its value
  std::cout << try_multiply(1, 2);
#endif
#ifdef atomic_operand  // says load() an atomic
  const std::atomic<int> count{1};
  [[maybe_unused]] int product = multiply(count, 2);
#endif
#ifdef pointers_and_a_length  // says truemul: a column is a range; pass std::span(pointer, length)
  multiply_columns<int>(ints.data(), ints.data(), ints.data(), ints.size());
#endif
#ifdef pointer_for_a_column  // says truemul: a column is a range; pass std::span(pointer, length)
  multiply_columns(ints.data(), ints, ints);
#endif
#ifdef sum_of_pointers  // says truemul: a column is a range; pass std::span(pointer, length)
  [[maybe_unused]] int total = sum_of_products(ints.data(), ints.data(), ints.size());
#endif
#ifdef bool_operand  // says cast bool, char and long double
  [[maybe_unused]] auto product = multiply(true, 2);
#endif
#ifdef string_into_int  // says parse a string first
  [[maybe_unused]] auto product = multiply<int>("1.5", 2);
#endif
#ifdef unlisted_pair  // says name a concrete result type
  [[maybe_unused]] auto product = multiply(sql_decimal<5, 2>{}, 1.5_m);
#endif
#ifdef past_arrows_cap  // says more digits than this rule set allows
  [[maybe_unused]] auto product = multiply<rules::arrow>(sql_decimal<38, 2>{}, sql_decimal<5, 2>{});
#endif
#ifdef no_such_precision  // says 1 <= precision <= 76
  [[maybe_unused]] sql_decimal<77, 0> value;
#endif
#ifdef literal_too_large  // says beyond the range of decimal
  [[maybe_unused]] decimal value = 1e29_m;
#endif
#ifdef overflow_in_a_constant  // says raise_product
  [[maybe_unused]] constexpr auto product = multiply<std::int8_t>(13, 10);
#endif
#ifdef wrong_output_type  // says two int8_t promote to int32_t
  multiply_columns(bytes, bytes, bytes);
#endif
#ifdef no_output_bitmap  // says pass nullable(out, out_bits)
  multiply_columns(nullable(ints, bits), 2, ints);
#endif
#ifdef null_policy_without_bitmap  // says pass nullable(out, out_bits)
  multiply_columns<int, overflow::null>(ints, 2, ints);
#endif
#ifdef const_output  // says neither it nor its bitmap const
  multiply_columns(ints, 2, std::as_const(ints));
#endif
#ifdef fractional_exponent  // says truemul: an exponent is an integer; for a fraction take a root
  [[maybe_unused]] decimal root = pow(2_m, 0.5_m);
#endif
#ifdef fractional_exponent_of_a_formula  // says truemul: an exponent is an integer
  [[maybe_unused]] decimal root = round(pow(unrounded(2), 0.5), 2);
#endif
#ifdef formula_as_a_decimal  // says a formula must be rounded: round(x, 2)
  [[maybe_unused]] decimal line = unrounded(1.5_m) * 2;
#endif
#ifdef round_a_double  // says truemul: round(as_printed(x), 2) rounds the digits
  [[maybe_unused]] auto cents = round(2.675, 2);
#endif
#ifdef decimal_star_double  // says decimal cannot mix with float or double; cast
  [[maybe_unused]] auto half = 1_m * 0.5;
#endif
#ifdef struct_as_an_operand  // says specialise truemul::representation
  struct cents {
    int count;
  };
  [[maybe_unused]] auto twice = multiply(cents{1}, 2);
#endif
#ifdef struct_in_a_formula  // says specialise truemul::representation
  struct cents {
    int count;
  };
  [[maybe_unused]] auto twice = unrounded(2) * cents{1};
#endif
#ifdef print_a_sql_quotient  // says truemul: name the quotient's type
  std::cout << sql_decimal<9, 2>{} / sql_decimal<5, 0>{} << '\n';
#endif
#ifdef parse_an_integer  // says truemul: parse reads decimals and intervals
  [[maybe_unused]] std::int64_t count = parse<std::int64_t>("12");
#endif
#ifdef over_a_duration  // says truemul: a duration times numbers gives a duration
  [[maybe_unused]] auto rate = multiply_divide(1, 2, std::chrono::seconds{1});
#endif
#ifdef formula_accumulates  // says truemul: a formula does not accumulate
  auto total = unrounded(1_m);
  total += unrounded(2_m) * 3;
#endif
#ifdef formula_added_to_a_decimal  // says truemul: a formula does not accumulate
  decimal total;
  total += unrounded(2_m) * 3;
#endif
#ifdef float_for_a_step  // says truemul: a step is an integer or a decimal
  [[maybe_unused]] auto cash = round_to_multiple(1.02_m, 0.05);
#endif
#ifdef untyped_sql_power  // says truemul: name the power
  [[maybe_unused]] auto value = power(sql_decimal<5, 2>{}, 3);
#endif
#ifdef wrapped_fraction_power  // says truemul: only a power of an integer wraps
  [[maybe_unused]] auto value = power<int, overflow::silent>(1.5, 3);
#endif
#ifdef formula_of_a_temporary  // says truemul: a formula only views its columns
  [[maybe_unused]] auto line = unrounded(ints) * std::vector<int>(3);
#endif
#ifdef column_formula_as_a_scalar  // says truemul: a formula with a column in it ends in
  [[maybe_unused]] auto value = round(unrounded(ints) + 1, 2);
#endif
#ifdef scalar_formula_as_a_column  // says truemul: the formula has no column
  evaluate_columns(unrounded(2) + 1, ints);
#endif
#ifdef formula_without_a_bitmap  // says truemul: nulls can arise
  evaluate_columns(unrounded(nullable(ints, bits)) + 1, ints);
#endif
#ifdef sum_of_quotients  // says round each row first
  [[maybe_unused]] auto total = sum_of_products<double>(unrounded(ints) / 3);
#endif
}
