// A `dynamic_decimal`'s state, and fitting a value to a type that can gain digits.
#pragma once

#include <truemul/sql_decimal.hpp>

namespace truemul::detail {

struct dynamic_state {
  unscaled_integer<256> unscaled;
  std::int32_t precision = 1;
  std::int32_t scale = 0;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline constexpr const char* invalid_decimal =
    " is not a type: it needs 1 <= precision <= 76 and -76 <= scale <= 76";

constexpr outcome<dynamic_state> dynamic_from(const fixed_outcome<4>& x, data_type type) noexcept {
  return {{store_words<unscaled_integer<256>>(x.value), type.precision, type.scale}, x.error};
}

template <std::size_t N>
constexpr outcome<dynamic_state> fit_dynamic(const exact<N>& x, bool sticky, data_type type,
                                             rounding_mode mode) noexcept {
  return dynamic_from(
      fit_any_scale(x, sticky, range_of_digits<4>(type.precision, type.scale), mode), type);
}

/// Rounds `x` to `type`, with more whole digits if the value needs them. Past 76 digits, the whole
/// digits that it does not need go first, and then places.
template <std::size_t N>
constexpr outcome<dynamic_state> fit_growing(const exact<N>& x, bool sticky, data_type type,
                                             rounding_mode mode) noexcept {
  constexpr int most = max_sql_precision;
  const auto with_whole_digits = [&](int whole) {
    const int scale =
        larger(smaller(type.scale, most - larger(whole, 0)), larger(smaller(type.scale, 0), -most));
    const int precision = larger(whole, type.precision - type.scale) + scale;
    return fit_dynamic(x, sticky,
                       {type_id::sql_decimal, larger(smaller(precision, most), 1), scale}, mode);
  };
  const int whole = is_zero(x.magnitude) ? -most : digit_count(x.magnitude) - x.scale;
  const outcome<dynamic_state> fitted = with_whole_digits(whole);
  // Rounding may carry into one more whole digit.
  return fitted.error == error_kind::overflow ? with_whole_digits(whole + 1) : fitted;
}

}  // namespace TRUEMUL_DETAIL
