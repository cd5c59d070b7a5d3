// A column product as a value: its types and policies, and what the kernels derive from them once.
#pragma once

#include <truemul/detail/simd/thresholds.hpp>
#include <truemul/detail/types/stored.hpp>
#include <truemul/promotion.hpp>

namespace truemul::detail {

/// How an operand gets into lanes.
struct operand_conversion {
  data_type type{};
  layout stored = layout::other;
  int scale = 0;
  // The rest is for kernels that read it as a double. Past `limit`, that would round it where it
  // must stay exact.
  double limit = 0;
  // A rule set's cast to a float applies the scale, by one of these powers of ten, and may then
  // narrow the double to a float.
  double times = 1;
  double over = 1;
  double inverse = 1;
  bool applies_scale = false;
  bool narrows = false;
};

struct product_spec {
  operand_conversion a{};
  operand_conversion b{};
  result_spec result{};
  conventions how{};
  rule_function rules = nullptr;  // null when the caller chose the result type

  int drop = 0;        // digits that the product has too many; negative for too few
  double inverse = 1;  // 10^-drop
  // The result's limits, cut to one signed word; and limits on its high word that surely keep it in
  // range. `most_high` is negative for a result that has no high word.
  std::int64_t least = 0;
  std::int64_t most = 0;
  std::int64_t least_high = 0;
  std::int64_t most_high = -1;
  thresholds of_remainder{};  // for a floored quotient, and what is left of a divisor of one word
  thresholds of_floor{};      // for a floored quotient, and what is left in quarters
  thresholds of_magnitude{};  // for a truncated magnitude, and what is left in quarters
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Up to this many digits, a remainder fits a signed word twice over.
inline constexpr int most_settled_drop = 18;
/// Up to this exponent, a power of ten as a double has five bits to spare.
inline constexpr int most_double_places = 20;

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr double nearest_power_of_ten(int exponent) noexcept {
  if (exponent == 0) return 1;
  return fit_result<double>(real(exact<1>{{1}, -exponent, false}), rounding_mode::tie_to_even)
      .value;
}

TRUEMUL_ON_DEMAND
constexpr operand_conversion conversion_for(data_type type, data_type cast,
                                            const product_spec& spec) noexcept {
  operand_conversion how{type, layout_of(type), scale_of(type)};
  how.narrows = cast.id == type_id::float32 && spec.result.mode != rounding_mode::exact;
  const bool must_be_exact =
      spec.result.mode == rounding_mode::exact || (spec.how.limits_integers && type.is_integer());
  if (type.is_floating() || (cast.id == type_id::float64 && how.scale == 0 && !must_be_exact)) {
    how.limit = std::numeric_limits<double>::infinity();
  } else {
    how.limit = cast.id == type_id::float32 && must_be_exact ? 0x1p24 : 0x1.fffffffffffffp52;
  }
  if (cast.is_floating() && how.scale != 0) {
    how.applies_scale = true;
    how.times = nearest_power_of_ten(larger(-how.scale, 0));
    how.over = nearest_power_of_ten(larger(how.scale, 0));
    how.inverse = nearest_power_of_ten(-how.scale);
  }
  return how;
}

TRUEMUL_ON_DEMAND
constexpr void set_limits(product_spec& spec) noexcept {
  const fixed_range<4> range = range_of(spec.result.type);
  constexpr wide<4> word_limit{highest_of<std::int64_t>};
  const auto capped = [&](const wide<4>& x) {
    return static_cast<std::int64_t>(smaller(x, word_limit)[0]);
  };
  // A result that keeps its low bits has no limits.
  const bool wraps = spec.result.on_overflow == reaction::wrap;
  spec.most = capped(wraps ? word_limit : limit_of(range, sign::plus));
  spec.least = -capped(wraps ? word_limit : limit_of(range, sign::minus));
  spec.most_high = capped(wraps ? word_limit : limit_of(range, sign::plus) >> 64) - 1;
  spec.least_high = -capped(wraps ? word_limit : limit_of(range, sign::minus) >> 64);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr product_spec spec_for(data_type a, data_type b, const promotion& typed,
                                             rule_function rules, overflow_choice on_overflow,
                                             rounding_mode mode) noexcept {
  product_spec spec{{},
                    {},
                    result_spec_for(typed.type, resolve_for_pair(typed, mode), on_overflow),
                    typed.conventions,
                    rules};
  spec.a = conversion_for(a, spec.how.a_as, spec);
  spec.b = conversion_for(b, spec.how.b_as, spec);
  spec.drop = (spec.a.applies_scale ? 0 : spec.a.scale) +
              (spec.b.applies_scale ? 0 : spec.b.scale) - scale_of(typed.type);
  spec.inverse = nearest_power_of_ten(-spec.drop);
  if (is_fixed_point(spec.result.stored)) set_limits(spec);
  if (spec.drop > 0 && spec.drop <= most_settled_drop) {
    spec.of_remainder =
        thresholds_for(spec.result.mode, power_of_ten<1>(spec.drop)[0], quotient_form::floored);
  }
  spec.of_floor = thresholds_for(spec.result.mode, 4, quotient_form::floored);
  spec.of_magnitude = thresholds_for(spec.result.mode, 4, quotient_form::magnitude);
  return spec;
}

/// Whether the result is `decimal`, and both operands convert to it implicitly.
constexpr bool is_csharp_product(const product_spec& spec) noexcept {
  const auto converts = [](data_type type) {
    return type.id == type_id::decimal || (type.is_integer() && type.bytes <= 8);
  };
  return spec.result.stored == layout::decimal && converts(spec.a.type) && converts(spec.b.type);
}

constexpr bool casts_nothing(const product_spec& spec) noexcept {
  return spec.how.a_as == data_type{} && spec.how.b_as == data_type{} &&
         spec.how.intervals == interval_method::exact;
}

constexpr bool makes_nulls(const product_spec& spec) noexcept {
  return spec.result.on_overflow == reaction::null ||
         either_is(type_id::null, spec.a.type, spec.b.type);
}

}  // namespace TRUEMUL_DETAIL
