// A column product as a value: its types and policies, and what the kernels derive from them once.
#pragma once

#include <truemul/product/stored.hpp>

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
struct reading {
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

struct job {
  data_type a{};
  data_type b{};
  data_type result{};
  conventions how{};
  rule_function rules = nullptr;  // null when the caller chose the result type
  rounding_mode mode = rounding_mode::exact;
  reaction on_overflow = reaction::raise;

  reading left{};
  reading right{};
  layout written = layout::other;
  int drop = 0;        // digits that the product has too many; negative for too few
  double inverse = 1;  // 10^-drop
  // A result's limits as one word, and those of its high word if it has one.
  std::int64_t least = 0;
  std::int64_t most = 0;
  std::int64_t least_high = 0;
  std::int64_t most_high = -1;
  thresholds of_floor{};      // for a floored quotient, and what is left of `divisor_for(drop)`
  thresholds of_magnitude{};  // for a truncated magnitude, and what is left in quarters
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Up to this many digits, a remainder fits a signed word twice over.
inline constexpr int most_settled_drop = 18;
/// Up to this exponent, a power of ten as a double has five bits to spare.
inline constexpr int most_double_places = 20;

/// Where the remainder is out of a word's reach, it is only estimated, in quarters.
constexpr word divisor_for(int drop) noexcept {
  return drop > 0 && drop <= most_settled_drop ? power_of_ten<1>(drop)[0] : 4;
}

/// A floored negative quotient goes up exactly when its magnitude does not.
constexpr thresholds thresholds_for(rounding_mode mode, word divisor, bool is_floored) noexcept {
  const bool ties_to_odd =
      rounds_away(mode, false, false, {2, 2}) && !rounds_away(mode, false, true, {2, 2});
  const auto threshold = [=](bool negative) {
    const bool mirrored = negative && is_floored;
    const auto goes_up = [=](word quarters) {
      return mirrored != rounds_away(mode, negative, mirrored != ties_to_odd,
                                     {mirrored ? 4 - quarters : quarters, 2});
    };
    if (goes_up(1)) return word{0};
    return goes_up(3) ? divisor / 2 - word{goes_up(2)} : divisor;
  };
  return {threshold(false), threshold(true),
          word{rounds_away(mode, false, true, {2, 2}) != rounds_away(mode, false, false, {2, 2})},
          word{ties_to_odd}, mask_if(mode == rounding_mode::exact)};
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr double nearest_power_of_ten(int exponent) noexcept {
  if (exponent == 0) return 1;
  return round_to_float<double>(real(exact<1>{{1}, -exponent, false}), rounding_mode::tie_to_even)
      .value;
}

TRUEMUL_ON_DEMAND
constexpr reading reading_for(data_type type, data_type cast, const job& task) noexcept {
  reading how{layout_of(type), scale_of(type)};
  how.narrows = cast.id == type_id::float32 && task.mode != rounding_mode::exact;
  const bool must_be_exact =
      task.mode == rounding_mode::exact || (task.how.limits_integers && type.is_integer());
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
constexpr void set_limits(job& task) noexcept {
  const fixed_range<4> range = range_of(task.result);
  constexpr wide<4> word_limit{highest_of<std::int64_t>};
  const auto capped = [&](const wide<4>& x) {
    return static_cast<std::int64_t>(smaller(x, word_limit)[0]);
  };
  // A result that keeps its low bits has no limits.
  const bool wraps = task.on_overflow == reaction::wrap;
  task.most = capped(wraps ? word_limit : limit_of(range, false));
  task.least = -capped(wraps ? word_limit : limit_of(range, true));
  task.most_high = capped(wraps ? word_limit : limit_of(range, false) >> 64) - 1;
  task.least_high = -capped(wraps ? word_limit : limit_of(range, true) >> 64);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr job job_for(data_type a, data_type b, const promotion& typed,
                                   rule_function rules, overflow_choice on_overflow,
                                   rounding_mode mode) noexcept {
  const data_type result = typed.type;
  job task{a,
           b,
           result,
           typed.conventions,
           rules,
           resolve_for_pair(typed, mode),
           result.is_integer() ? on_overflow.for_integers : on_overflow.for_others};
  task.left = reading_for(a, task.how.a_as, task);
  task.right = reading_for(b, task.how.b_as, task);
  task.written = layout_of(result);
  task.drop = (task.left.applies_scale ? 0 : task.left.scale) +
              (task.right.applies_scale ? 0 : task.right.scale) - scale_of(result);
  task.inverse = nearest_power_of_ten(-task.drop);
  if (is_whole(task.written)) set_limits(task);
  task.of_floor = thresholds_for(task.mode, divisor_for(task.drop), true);
  task.of_magnitude = thresholds_for(task.mode, 4, false);
  return task;
}

/// Whether the result is `decimal`, and both operands convert to it implicitly.
constexpr bool is_csharp_product(const job& task) noexcept {
  const auto converts = [](data_type type) {
    return type.id == type_id::decimal || (type.is_integer() && type.bytes <= 8);
  };
  return task.written == layout::decimal && converts(task.a) && converts(task.b);
}

constexpr bool casts_nothing(const job& task) noexcept {
  return task.how.a_as == data_type{} && task.how.b_as == data_type{} &&
         task.how.intervals == interval_method::exact;
}

constexpr bool makes_nulls(const job& task) noexcept {
  return task.on_overflow == reaction::null || either_is(type_id::null, task.a, task.b);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
