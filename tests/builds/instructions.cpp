// Pairs of functions that must compile to the same instructions: see tests/builds/instructions.
// The message of an overflow names the operands, so the bare versions pass them on too.
#include <truemul/formula.hpp>
#include <truemul/number.hpp>

using namespace truemul;
using std::int32_t, std::int64_t, std::uint64_t;

template <class T>
[[noreturn, gnu::cold]] void fail(T a, T b);

#define CHECKED_PAIR(name, T, builtin, expression)          \
  extern "C" T ours_##name(T a, T b) { return expression; } \
  extern "C" T bare_##name(T a, T b) {                      \
    T result;                                               \
    if (builtin(a, b, &result)) fail(a, b);                 \
    return result;                                          \
  }

#define PLAIN_PAIR(name, Result, T, bare, expression)            \
  extern "C" Result ours_##name(T a, T b) { return expression; } \
  extern "C" Result bare_##name(T a, T b) { return bare; }

// clang-format off
CHECKED_PAIR(int32, int32_t, __builtin_mul_overflow, multiply(a, b))
CHECKED_PAIR(int64, int64_t, __builtin_mul_overflow, multiply(a, b))
CHECKED_PAIR(uint64, uint64_t, __builtin_mul_overflow, multiply(a, b))
CHECKED_PAIR(number_product, int64_t, __builtin_mul_overflow, (checked<int64_t>(a) * b).value())
CHECKED_PAIR(number_sum, int32_t, __builtin_add_overflow, (checked<int32_t>(a) + b).value())
CHECKED_PAIR(number_difference, int64_t, __builtin_sub_overflow, (checked<int64_t>(a) - b).value())
PLAIN_PAIR(number_wrapping, unsigned, unsigned, a * b, (unchecked<unsigned>(a) * b).value())
PLAIN_PAIR(number_less, bool, int32_t, a < b, checked<int32_t>(a) < b)
PLAIN_PAIR(number_and, int64_t, int64_t, a & b, (checked<int64_t>(a) & b).value())
PLAIN_PAIR(number_quotient, double, double, a / b, (checked<double>(a) / b).value())
PLAIN_PAIR(float, float, float, a * b, multiply(a, b))
PLAIN_PAIR(double, double, double, a * b, multiply(a, b))
PLAIN_PAIR(fits_by_type, int64_t, int32_t, int64_t{a} * b,
           multiply(std::bit_cast<sql_decimal<9, 2>>(a), std::bit_cast<sql_decimal<9, 2>>(b)).unscaled())
// clang-format on

// This one reaches every decimal rescale, and the file must hold no divide instruction for it.
extern "C" void decimal_product(const decimal* a, const decimal* b, decimal* out) {
  *out = *try_multiply(*a, *b);
}

// Nor for a constant divisor.
extern "C" void constant_divisors(const int32_t* a, const int64_t* b, int64_t* out) {
  out[0] = number_cast<int32_t, overflow::saturate, rounding::tie_toward_positive>(
      unrounded(a[0]) * a[1] / (int64_t{1} << 31));
  out[1] = *try_multiply_divide<int32_t>(a[0], a[1], 1000);
  out[2] = *try_multiply_divide<int64_t, rounding::tie_to_even>(b[0], b[1], 365);
  out[3] = *try_multiply_divide<int64_t>(b[0], b[1], int64_t{1} << 32);
}
