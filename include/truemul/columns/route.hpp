// From a job to its vector steps: the one function that templates and binding both ask.
#pragma once

#include <truemul/columns/job.hpp>

namespace truemul::detail {

enum class step_kind : std::uint8_t {
  none,
  integers,        // in lanes of the result's type, which holds both operands
  floats,          // likewise, right in any environment
  plain_floats,    // two floats of the result's type, with ties to even: the hardware's `*`
  decimals,        // System.Decimal, where nothing rounds
  same_scale,      // whole layouts, where no digit is dropped
  rescaled,        // whole layouts, where some are
  estimated,       // the same where so many are that an estimate nearly always decides
  nearest_floats,  // operands as doubles, and the hardware's product
  any_numbers,     // operands as doubles, and their exact product rounded to a float or a scale
};

/// How large an operand a step takes. A narrow step is quick, and leaves the rest to a wider one.
enum class reach : std::uint8_t { half_word, one_word, two_words };

/// All that is compiled into a vector kernel. Scales and limits come from the job.
struct step_key {
  step_kind kind = step_kind::none;
  reach operands = reach::one_word;
  layout a = layout::any;
  layout b = layout::any;
  layout out = layout::any;
  reaction on_overflow = reaction::raise;
  rounding_mode mode = rounding_mode::exact;

  TRUEMUL_TAGGED constexpr bool operator==(const step_key&) const noexcept = default;
};

inline constexpr std::size_t most_steps = 3;

/// Steps to try, narrowest first. What none of them settles goes row by row.
struct route {
  step_key steps[most_steps];
  std::size_t count = 0;
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Whether lanes of `to` take every value of `from` as it is, in any floating-point environment.
constexpr bool loads_exactly(layout to, layout from) noexcept {
  if (to == from) return true;
  if (!is_whole(from) || bytes_in(from) >= bytes_in(to)) return false;
  return is_whole(to) ? has_sign(to) || !has_sign(from) : has_sign(from);
}

/// Whether a rule set's cast leaves alone every operand within a reach.
constexpr bool cast_admits(data_type from, data_type to, reach operands) noexcept {
  if (to.id == type_id::unsupported) return true;
  if (!keeps_digits(from, to) || (to.is_integer() && !to.is_signed_integer())) return false;
  const int bits = 32 << static_cast<int>(operands);
  // 1233 / 4096 is log10(2).
  return to.is_integer() ? 8 * to.bytes >= bits
                         : to.precision - (to.scale - from.scale) > ((bits - 1) * 1233 >> 12);
}

class route_builder {
 public:
  constexpr explicit route_builder(const job& task) noexcept : task_(task) {
    if (task.how.intervals != interval_method::exact || a_ == layout::other ||
        b_ == layout::other || out_ == layout::other) {
      return;
    }
    if (out_ == layout::decimal) {
      add_decimals();
    } else if (!is_whole(out_)) {
      add_floats();
    } else if (is_whole(a_) && is_whole(b_)) {
      add_wholes();
    } else {
      add_any_numbers();
    }
  }

  route steps{};

 private:
  constexpr void add(step_kind kind, reach operands = reach::one_word,
                     reaction on_overflow = reaction::raise,
                     rounding_mode mode = rounding_mode::exact) noexcept {
    steps.steps[steps.count++] = {kind, operands, a_, b_, out_, on_overflow, mode};
  }

  [[nodiscard]] constexpr bool casts_admit(reach operands) const noexcept {
    return cast_admits(task_.a, task_.how.a_as, operands) &&
           cast_admits(task_.b, task_.how.b_as, operands);
  }

  [[nodiscard]] constexpr bool both_load_exactly() const noexcept {
    return loads_exactly(out_, a_) && loads_exactly(out_, b_) && task_.left.scale == 0 &&
           task_.right.scale == 0 && task_.drop == 0;
  }

  /// Whether doubles can make the rule set's casts.
  [[nodiscard]] constexpr bool casts_suit_doubles() const noexcept {
    const auto suits = [this](const reading& from, data_type to) {
      if (to.id == type_id::unsupported) return true;
      const bool may_round =
          from.applies_scale || (from.stored == layout::float64 && to.bytes == 4);
      return to.is_floating() && from.stored != layout::decimal &&
             larger(from.scale, -from.scale) <= most_double_places &&
             !(may_round && task_.mode == rounding_mode::exact);
    };
    return suits(task_.left, task_.how.a_as) && suits(task_.right, task_.how.b_as);
  }

  TRUEMUL_COLD constexpr void add_decimals() noexcept {
    const auto suits = [](const reading& from) {
      return from.stored == layout::decimal ||
             (is_whole(from.stored) && from.scale >= 0 && from.scale <= max_decimal_scale);
    };
    if (suits(task_.left) && suits(task_.right) && casts_nothing(task_)) {
      add(step_kind::decimals);
    }
  }

  TRUEMUL_COLD constexpr void add_wholes() noexcept {
    if (as_counted(task_.result).is_integer() && bytes_in(out_) <= 8 && both_load_exactly() &&
        casts_admit(reach::two_words)) {
      add(step_kind::integers, reach::one_word,
          task_.on_overflow == reaction::null ? reaction::raise : task_.on_overflow);
      // Two operands of the result's type have a scalar kernel that is as quick as a wider step.
      if (bytes_in(out_) == 8 && a_ != b_) add(step_kind::same_scale);
      return;
    }
    const int widest = larger(bytes_in(a_) + int{!has_sign(a_)}, bytes_in(b_) + int{!has_sign(b_)});
    const auto add_within = [&](step_kind kind, reach operands, bool is_useful) {
      if (is_useful && casts_admit(operands)) add(kind, operands);
    };
    if (task_.drop <= 0) {
      add_within(step_kind::same_scale, reach::half_word, task_.drop == 0);
      add_within(step_kind::same_scale, reach::one_word,
                 task_.drop == 0 ? widest > 4 : -task_.drop <= 2 * most_settled_drop);
      add_within(step_kind::same_scale, reach::two_words,
                 task_.drop == 0 && widest > 8 && is_wide(out_));
    } else {
      const bool settles = task_.drop <= most_settled_drop;
      add_within(step_kind::rescaled, reach::half_word, task_.drop <= 9);
      add_within(step_kind::rescaled, reach::one_word, settles);
      add_within(step_kind::estimated, reach::two_words,
                 !settles && task_.mode != rounding_mode::exact);
      add_within(step_kind::rescaled, reach::two_words, task_.drop <= 2 * word_digits);
    }
  }

  TRUEMUL_COLD constexpr void add_floats() noexcept {
    const bool is_nearest = task_.mode == rounding_mode::tie_to_even;
    if (is_nearest && a_ == out_ && b_ == out_ && casts_admit(reach::one_word)) {
      return add(step_kind::plain_floats);
    }
    if (!casts_suit_doubles()) return;
    const auto is_uncast = [this](data_type to) {
      return to.id == type_id::unsupported || to == task_.result;
    };
    const bool is_lossless =
        both_load_exactly() && is_uncast(task_.how.a_as) && is_uncast(task_.how.b_as);
    // The product of two floats is exact as a double, so narrowing it rounds once.
    const auto is_float = [](const reading& x) {
      return x.narrows || x.stored == layout::float32 ||
             (is_whole(x.stored) && bytes_in(x.stored) <= 2);
    };
    const bool rounds_once =
        out_ == layout::float64 || (!is_lossless && is_float(task_.left) && is_float(task_.right));
    if (is_nearest && rounds_once && task_.drop == 0 && a_ != layout::decimal &&
        b_ != layout::decimal) {
      const bool applies_scale = task_.left.applies_scale || task_.right.applies_scale;
      if (!applies_scale && out_ == layout::float64 && !task_.left.narrows &&
          !task_.right.narrows) {
        add(step_kind::nearest_floats, reach::half_word);
      }
      add(step_kind::nearest_floats);
      if (applies_scale) add(step_kind::nearest_floats, reach::two_words);
    } else if (!is_lossless) {
      add_any_numbers();
    }
    if (is_lossless) add(step_kind::floats, reach::one_word, reaction::raise, task_.mode);
  }

  TRUEMUL_COLD constexpr void add_any_numbers() noexcept {
    if (casts_suit_doubles() && larger(task_.drop, -task_.drop) <= most_double_places) {
      add(step_kind::any_numbers);
    }
  }

  const job& task_;
  layout a_ = task_.left.stored;
  layout b_ = task_.right.stored;
  layout out_ = task_.written;
};

constexpr route route_of(const job& task) noexcept { return route_builder(task).steps; }

}  // namespace truemul::detail::inline TRUEMUL_TARGET
