// How long a formula's `real` can grow, for any values of its operands' types.
#pragma once

#include <truemul/detail/formula/term.hpp>
#include <truemul/detail/types/decimal/bits.hpp>

namespace truemul::detail {

/// Bounds on the fields of a `real`.
struct extent {
  int bits = 0;  // of the magnitude
  int least_scale = 0;
  int most_scale = 0;
  int least_exponent = 0;
  int most_exponent = 0;
  int top = bits;  // of the magnitude and the exponent together
  int divisor_bits = 0;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// What a power of ten adds to a length in bits. A negative power is never multiplied out.
constexpr int bits_of_tens(int tens) noexcept { return (larger(tens, 0) * 10 + 2) / 3; }

TRUEMUL_ON_DEMAND
constexpr extent extent_of_type(data_type type) noexcept {
  if (type.id == type_id::float32) return {24, 0, 0, -149, 127, 128};
  if (type.id == type_id::float64) return {53, 0, 0, -1074, 1023, 1024};
  if (type.id == type_id::decimal) return {decimal_coefficient_bits, 0, max_decimal_scale};
  if (type.id == type_id::dynamic_decimal) return {256, -max_sql_precision, max_sql_precision};
  return {8 * type.bytes, type.scale, type.is_interval() ? 12 : type.scale};
}

template <class T>
inline constexpr extent extent_of = extent_of_type(data_type_of<T>);
template <>
inline constexpr extent extent_of<printed_float<float>>{130, 0, 54};
template <>
inline constexpr extent extent_of<printed_float<double>>{256, -308, 324};

TRUEMUL_ON_DEMAND
constexpr extent combined(operation how, const extent& x, const extent& y) noexcept {
  if (how == operation::magnitude || how == operation::negate) return x;
  if (how == operation::multiply) {
    return {x.bits + y.bits,
            x.least_scale + y.least_scale,
            x.most_scale + y.most_scale,
            x.least_exponent + y.least_exponent,
            x.most_exponent + y.most_exponent,
            x.top + y.top,
            x.divisor_bits + y.divisor_bits};
  }
  if (how == operation::divide) {
    // A positive exponent joins the divisor.
    const int least = larger(-y.most_exponent, 0);
    const int most = larger(-y.least_exponent, 0);
    return combined(operation::multiply, x,
                    {y.divisor_bits, -y.most_scale, -y.least_scale, least, most,
                     y.divisor_bits + most, larger(y.bits, y.top)});
  }
  // Each side is brought to the other's divisor, scale and exponent.
  const auto aligned = [](const extent& a, const extent& b) {
    return a.top + b.divisor_bits + bits_of_tens(b.most_scale - a.least_scale);
  };
  const int top = larger(aligned(x, y), aligned(y, x)) + 1;
  const int least_exponent = smaller(x.least_exponent, y.least_exponent);
  return {top - least_exponent,
          larger(x.least_scale, y.least_scale),
          larger(x.most_scale, y.most_scale),
          least_exponent,
          smaller(x.most_exponent, y.most_exponent),
          top,
          x.divisor_bits + y.divisor_bits};
}

template <operation Operator, class Left, class Right>
inline constexpr extent extent_of<term<Operator, Left, Right>> =
    combined(Operator, extent_of<Left>, extent_of<Right>);

/// Whether a `natural` holds the value, and every step of rounding it to any type.
TRUEMUL_ON_DEMAND
constexpr bool has_room(const extent& x) noexcept {
  const int at_fixed_scale =
      larger(x.bits, x.top) + bits_of_tens(max_sql_precision - x.least_scale);
  const int as_float = x.divisor_bits + bits_of_tens(x.most_scale) + bits_of_tens(-x.least_scale);
  return larger(at_fixed_scale, as_float) <= 64 * (int{natural::capacity} - 4);
}

}  // namespace TRUEMUL_DETAIL
