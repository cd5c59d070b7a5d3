// Scalar arithmetic of every family, to be linked with no C++ runtime. With an argument it raises
// an error instead. See tests/builds/no_runtime.
#include <cstdio>
#include <cstdlib>

#include <truemul/truemul.hpp>

using namespace truemul;

#ifdef TRUEMUL_ERROR_HANDLER
void TRUEMUL_ERROR_HANDLER(const error_info& error) {
  std::printf("handled: %s\n", error.cause());
  std::exit(0);
}
#endif

namespace {

/// A value that the optimiser cannot know.
template <class T>
T unknown(T value) {
  const volatile T copy = value;
  return copy;
}

void raise(char which) {
  const decimal price = 19.99_m * unknown(1);
  switch (which) {
    case 'i': static_cast<void>(multiply<std::int8_t>(unknown(13), 10)); break;
    case 'f': static_cast<void>(multiply<std::int32_t>(unknown(1.5e300), 0.25F)); break;
    case 'd': static_cast<void>(round((unrounded(price) + 1) / (unrounded(2) - 2), 2)); break;
    default: static_cast<void>(parse<decimal>("12 apples"));
  }
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): it is built without exceptions
int main(int argc, char** argv) {
  if (argc > 1) return raise(argv[1][0]), 1;
  const int three = unknown(3);
  const decimal price = 19.99_m * unknown(1);
  const sql_decimal<9, 2> cents(price);
  char text[80] = {};
  const bool answers[] = {
      multiply(three, 4) == 12,
      multiply<std::int64_t>(three, 4, 5U) == 60,
      multiply_divide<std::int16_t, overflow::saturate>(three, 30000, 2) == 32767,
      multiply_wide<std::int8_t>(three, 100).high == 1,
      power<std::int64_t>(three, 39) == 4052555153018976267,
      abs(checked<int>{three} * -8 + 16) == 8,
      multiply<rounding::ceiling>(unknown(0.1), 0.1) > multiply<rounding::floor>(unknown(0.1), 0.1),
      multiply<double>(price, 0.5) == 9.995,
      multiply<decimal>(as_printed(unknown(0.575)), 100) == 57.5_m,
      decimal(unknown(0.1)) == 0.1_m && static_cast<double>(price) == 19.99,
      price + 1 - price / 2 == 10.995_m && price % 2 == 1.99_m && static_cast<int>(price) == 19,
      round(price, 1) == 20 && round_to_multiple(price, 0.25_m) == 20,
      round(unrounded(price) * three * (1 - 0.05_m) * (1 + 0.0825_m), 2) == 61.67_m,
      unrounded(price) / three < 7,
      pow(price, 2) == 399.6001_m,
      cents * cents + cents == 419.5901_m && round(cents, 1) == 20,
      dynamic_decimal(price, 9, 1) * three == 60,
      parse<decimal>("(1,234.50)") == -1234.5_m,
      to_chars(text, text + sizeof text, price).ptr == text + 5,
  };
  int wrong = 0;
  for (const bool& answer : answers) {
    if (!answer)
      wrong += int{std::printf("answer %d is wrong\n", static_cast<int>(&answer - answers)) > 0};
  }
  return wrong;
}
