// A column product as a value: its types and policies, and what the kernels derive from them once.
#pragma once

#include <truemul/detail/types/stored.hpp>

namespace truemul::detail {

/// `rounds_away` for vectors: a quotient goes up where what is left exceeds its sign's threshold,
/// less 1 if `odd` is 1 and its lowest bit is not `stays`. Where `exact` is all ones, anything left
/// is an error.
struct thresholds {
  std::uint64_t positive = 0;
  std::uint64_t negative = 0;
  std::uint64_t odd = 0;
  std::uint64_t stays = 0;
  std::uint64_t exact = 0;
};

/// How an operand gets into lanes.
struct operand_conversion {
  layout stored = layout::other;
  int scale = 0;
  // As a double, an operand beyond `limit` would be rounded, or refused. A rule set's cast then
  // applies the scale, and may narrow it to a float.
  double limit = 0;
  double times = 1;
  double over = 1;
  double inverse = 1;
  bool applies_scale = false;
  bool narrows = false;
};

struct product_spec {
  data_type a{};
  data_type b{};
  data_type result{};
  conventions how{};
  rule_function rules = nullptr;  // null when the caller chose the result type
  rounding_mode mode = rounding_mode::exact;
  reaction on_overflow = reaction::raise;

  operand_conversion left{};
  operand_conversion right{};
  layout written = layout::other;
  int drop = 0;        // digits that the product has too many; negative for too few
  double inverse = 1;  // 10^-drop
  // A result's limits as one word, and those of its high word if it has one.
  std::int64_t least = 0;
  std::int64_t most = 0;
  std::int64_t least_high = 0;
  std::int64_t most_high = -1;
  thresholds of_remainder{};  // for a floored quotient, and what is left of a divisor of one word
  thresholds of_floor{};      // for a floored quotient, and what is left in quarters
  thresholds of_magnitude{};  // the same for a truncated magnitude
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Up to this many digits, a remainder fits a signed word twice over.
inline constexpr int most_settled_drop = 18;
/// Up to this exponent, a power of ten as a double has five bits to spare.
inline constexpr int most_double_places = 20;

enum class quotient_form : std::uint8_t { floored, magnitude };

/// A floored negative quotient goes up exactly when its magnitude does not.
constexpr thresholds thresholds_for(rounding_mode mode, word divisor, quotient_form form) noexcept {
  const bool ties_to_odd = rounds_away(mode, sign::plus, parity::even, {2, 2}) &&
                           !rounds_away(mode, sign::plus, parity::odd, {2, 2});
  const auto threshold = [=](bool negative) {
    const bool mirrored = negative && form == quotient_form::floored;
    const auto goes_up = [=](word quarters) {
      return mirrored != rounds_away(mode, negative, mirrored != ties_to_odd,
                                     {mirrored ? 4 - quarters : quarters, 2});
    };
    if (goes_up(1)) return word{0};
    return goes_up(3) ? divisor / 2 - word{goes_up(2)} : divisor;
  };
  return {threshold(sign::plus), threshold(sign::minus),
          word{rounds_away(mode, sign::plus, parity::odd, {2, 2}) !=
               rounds_away(mode, sign::plus, parity::even, {2, 2})},
          word{ties_to_odd}, mask_if(mode == rounding_mode::exact)};
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr double nearest_power_of_ten(int exponent) noexcept {
  if (exponent == 0) return 1;
  return round_to_float<double>(real(exact<1>{{1}, -exponent, false}), rounding_mode::tie_to_even)
      .value;
}

TRUEMUL_ON_DEMAND
constexpr operand_conversion conversion_for(data_type type, data_type cast,
                                            const product_spec& spec) noexcept {
  operand_conversion how{layout_of(type), scale_of(type)};
  how.narrows = cast.id == type_id::float32 && spec.mode != rounding_mode::exact;
  const bool must_be_exact =
      spec.mode == rounding_mode::exact || (spec.how.limits_integers && type.is_integer());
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
  const fixed_range<4> range = range_of(spec.result);
  constexpr wide<4> word_limit{highest_of<std::int64_t>};
  const auto capped = [&](const wide<4>& x) {
    return static_cast<std::int64_t>(smaller(x, word_limit)[0]);
  };
  // A result that keeps its low bits has no limits.
  const bool wraps = spec.on_overflow == reaction::wrap;
  spec.most = capped(wraps ? word_limit : limit_of(range, sign::plus));
  spec.least = -capped(wraps ? word_limit : limit_of(range, sign::minus));
  spec.most_high = capped(wraps ? word_limit : limit_of(range, sign::plus) >> 64) - 1;
  spec.least_high = -capped(wraps ? word_limit : limit_of(range, sign::minus) >> 64);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr product_spec spec_for(data_type a, data_type b, const promotion& typed,
                                             rule_function rules, overflow_choice on_overflow,
                                             rounding_mode mode) noexcept {
  const data_type result = typed.type;
  product_spec spec{a,
                    b,
                    result,
                    typed.conventions,
                    rules,
                    resolve_for_pair(typed, mode),
                    result.is_integer() ? on_overflow.for_integers : on_overflow.for_others};
  spec.left = conversion_for(a, spec.how.a_as, spec);
  spec.right = conversion_for(b, spec.how.b_as, spec);
  spec.written = layout_of(result);
  spec.drop = (spec.left.applies_scale ? 0 : spec.left.scale) +
              (spec.right.applies_scale ? 0 : spec.right.scale) - scale_of(result);
  spec.inverse = nearest_power_of_ten(-spec.drop);
  if (is_fixed_point(spec.written)) set_limits(spec);
  if (spec.drop > 0 && spec.drop <= most_settled_drop) {
    spec.of_remainder =
        thresholds_for(spec.mode, power_of_ten<1>(spec.drop)[0], quotient_form::floored);
  }
  spec.of_floor = thresholds_for(spec.mode, 4, quotient_form::floored);
  spec.of_magnitude = thresholds_for(spec.mode, 4, quotient_form::magnitude);
  return spec;
}

/// Whether the result is `decimal`, and both operands convert to it implicitly.
constexpr bool is_csharp_product(const product_spec& spec) noexcept {
  const auto converts = [](data_type type) {
    return type.id == type_id::decimal || (type.is_integer() && type.bytes <= 8);
  };
  return spec.written == layout::decimal && converts(spec.a) && converts(spec.b);
}

constexpr bool casts_nothing(const product_spec& spec) noexcept {
  return spec.how.a_as == data_type{} && spec.how.b_as == data_type{} &&
         spec.how.intervals == interval_method::exact;
}

constexpr bool makes_nulls(const product_spec& spec) noexcept {
  return spec.on_overflow == reaction::null || either_is(type_id::null, spec.a, spec.b);
}

}  // namespace TRUEMUL_DETAIL
