// From a spec to its vector kernels: the one function that templates and binding both ask.
#pragma once

#include <truemul/detail/product/spec.hpp>

namespace truemul::detail {

/// Each has the file of its name in columns/kernels/, but `plain_floats` is in that of `floats`.
enum class kernel_method : std::uint8_t {
  none,
  integers,
  floats,
  plain_floats,
  decimals,
  long_decimals,
  same_scale,
  rescaled,
  long_rescaled,
  estimated,
  nearest_floats,
  any_numbers,
};

/// All that is compiled into a vector kernel. Scales and limits come from the spec.
struct kernel_key {
  kernel_method method = kernel_method::none;
  int bits = 64;  // of the largest operand that it takes: the fewer, the quicker
  layout a = layout::any;
  layout b = layout::any;
  layout out = layout::any;
  reaction on_overflow = reaction::raise;
  rounding_mode mode = rounding_mode::exact;

  TRUEMUL_TAGGED constexpr bool operator==(const kernel_key&) const noexcept = default;
};

inline constexpr std::size_t most_kernels = 3;

/// The kernels to try, narrowest first. What they all leave goes to the scalar kernel.
struct kernel_list {
  kernel_key keys[most_kernels];
  std::size_t count = 0;
  bool is_overfull = false;  // a test holds every choice to `most_kernels`
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Which layouts a kernel leaves open when it is compiled for types that are not yet known.
enum class open_layouts : std::uint8_t {
  operands,
  all,
  none,  // it is a shortcut for the commonest layouts, and others go without it
};

struct kernel_form {
  kernel_method method;
  int bits;
  open_layouts open = open_layouts::all;
};

/// Every vector kernel. Binding must have each of them in `bound_keys`.
inline constexpr kernel_form kernel_forms[] = {
    {kernel_method::integers, 64, open_layouts::operands},
    {kernel_method::floats, 64, open_layouts::operands},
    {kernel_method::plain_floats, 64, open_layouts::none},
    {kernel_method::decimals, 64, open_layouts::operands},
    {kernel_method::long_decimals, 104},
    {kernel_method::same_scale, 32},
    {kernel_method::same_scale, 64},
    {kernel_method::same_scale, 128, open_layouts::none},
    {kernel_method::rescaled, 32, open_layouts::none},
    {kernel_method::rescaled, 64},
    {kernel_method::long_rescaled, 104},
    {kernel_method::estimated, 128},
    {kernel_method::nearest_floats, 52, open_layouts::none},
    {kernel_method::nearest_floats, 64},
    {kernel_method::nearest_floats, 104},
    {kernel_method::any_numbers, 64},
};

constexpr kernel_form form_of(kernel_method method, int bits) noexcept {
  const kernel_form* row = kernel_forms;
  while (row->method != method || row->bits != bits) ++row;
  return *row;
}

/// To name a kernel that the table lacks runs off its end, which does not compile.
struct listed_form : kernel_form {
  consteval listed_form(kernel_method how, int width) noexcept : kernel_form(form_of(how, width)) {}
};

/// Whether lanes of `to` take every value of `from` as it is, in any floating-point environment.
constexpr bool loads_exactly(layout to, layout from) noexcept {
  if (to == from) return true;
  if (!is_fixed_point(from) || bytes_in(from) >= bytes_in(to)) return false;
  return is_fixed_point(to) ? has_sign(to) || !has_sign(from) : has_sign(from);
}

/// Whether a rule set's cast leaves alone every operand of that many bits.
constexpr bool cast_admits(data_type from, data_type to, int bits) noexcept {
  if (to.id == type_id::unsupported) return true;
  if (!keeps_digits(from, to) || (to.is_integer() && !to.is_signed_integer())) return false;
  // 1233 / 4096 is log10(2).
  return to.is_integer() ? 8 * to.bytes >= bits
                         : to.precision - (to.scale - from.scale) > ((bits - 1) * 1233 >> 12);
}

class kernel_chooser {
 public:
  constexpr explicit kernel_chooser(const product_spec& spec) noexcept : spec_(spec) {
    if (spec.how.intervals != interval_method::exact || a_ == layout::other ||
        b_ == layout::other || out_ == layout::other) {
      return;
    }
    if (out_ == layout::decimal) {
      add_decimals();
    } else if (!is_fixed_point(out_)) {
      add_floats();
    } else if (is_fixed_point(a_) && is_fixed_point(b_)) {
      add_fixed_point();
    } else {
      add_any_numbers();
    }
  }

  kernel_list chosen{};

 private:
  using enum kernel_method;

  constexpr void add(listed_form form, reaction on_overflow = reaction::raise,
                     rounding_mode mode = rounding_mode::exact) noexcept {
    chosen.is_overfull |= chosen.count == most_kernels;
    if (chosen.is_overfull) return;
    chosen.keys[chosen.count++] = {form.method, form.bits, a_, b_, out_, on_overflow, mode};
  }

  [[nodiscard]] constexpr bool casts_admit(int bits) const noexcept {
    return cast_admits(spec_.a, spec_.how.a_as, bits) && cast_admits(spec_.b, spec_.how.b_as, bits);
  }

  [[nodiscard]] constexpr bool both_load_exactly() const noexcept {
    return loads_exactly(out_, a_) && loads_exactly(out_, b_) && spec_.left.scale == 0 &&
           spec_.right.scale == 0 && spec_.drop == 0;
  }

  /// Whether doubles can make the rule set's casts.
  [[nodiscard]] constexpr bool casts_suit_doubles() const noexcept {
    const auto suits = [this](const operand_conversion& from, data_type to) {
      if (to.id == type_id::unsupported) return true;
      const bool may_round =
          from.applies_scale || (from.stored == layout::float64 && to.bytes == 4);
      return to.is_floating() && from.stored != layout::decimal &&
             larger(from.scale, -from.scale) <= most_double_places &&
             !(may_round && spec_.mode == rounding_mode::exact);
    };
    return suits(spec_.left, spec_.how.a_as) && suits(spec_.right, spec_.how.b_as);
  }

  TRUEMUL_COLD constexpr void add_decimals() noexcept {
    const auto suits = [](const operand_conversion& from) {
      return from.scale >= 0 && from.scale <= max_decimal_scale;
    };
    if (!suits(spec_.left) || !suits(spec_.right) || !casts_nothing(spec_)) return;
    if (!is_float(a_) && !is_float(b_)) add({decimals, 64});
    add({long_decimals, 104});
  }

  TRUEMUL_COLD constexpr void add_fixed_point() noexcept {
    if (as_counted(spec_.result).is_integer() && bytes_in(out_) <= 8 && both_load_exactly() &&
        casts_admit(128)) {
      add({integers, 64},
          spec_.on_overflow == reaction::null ? reaction::raise : spec_.on_overflow);
      // Two operands of the result's type have a scalar kernel that is as quick as a wider one.
      if (bytes_in(out_) == 8 && a_ != b_) add({same_scale, 64});
      return;
    }
    const int widest = larger(bytes_in(a_) + int{!has_sign(a_)}, bytes_in(b_) + int{!has_sign(b_)});
    const auto add_within = [&](listed_form form, bool is_useful) {
      if (is_useful && casts_admit(form.bits)) add(form);
    };
    if (spec_.drop <= 0) {
      add_within({same_scale, 32}, spec_.drop == 0);
      add_within({same_scale, 64},
                 spec_.drop == 0 ? widest > 4 : -spec_.drop <= 2 * most_settled_drop);
      add_within({same_scale, 128}, spec_.drop == 0 && widest > 8 && is_wide(out_));
    } else {
      const bool settles = spec_.drop <= most_settled_drop;
      add_within({rescaled, 32}, spec_.drop <= 9);
      add_within({rescaled, 64}, settles);
      add_within({estimated, 128}, !settles && spec_.mode != rounding_mode::exact);
      add_within({long_rescaled, 104}, spec_.drop <= 2 * word_digits);
    }
  }

  TRUEMUL_COLD constexpr void add_floats() noexcept {
    const bool is_nearest = spec_.mode == rounding_mode::tie_to_even;
    if (is_nearest && a_ == out_ && b_ == out_ && casts_admit(64)) {
      return add({plain_floats, 64});
    }
    if (!casts_suit_doubles()) return;
    const auto is_uncast = [this](data_type to) {
      return to.id == type_id::unsupported || to == spec_.result;
    };
    const bool is_lossless =
        both_load_exactly() && is_uncast(spec_.how.a_as) && is_uncast(spec_.how.b_as);
    // The product of two floats is exact as a double, so narrowing it rounds once.
    const auto is_float = [](const operand_conversion& x) {
      return x.narrows || x.stored == layout::float32 ||
             (is_fixed_point(x.stored) && bytes_in(x.stored) <= 2);
    };
    const bool rounds_once =
        out_ == layout::float64 || (!is_lossless && is_float(spec_.left) && is_float(spec_.right));
    if (is_nearest && rounds_once && spec_.drop == 0 && a_ != layout::decimal &&
        b_ != layout::decimal) {
      const bool applies_scale = spec_.left.applies_scale || spec_.right.applies_scale;
      if (!applies_scale && out_ == layout::float64 && !spec_.left.narrows &&
          !spec_.right.narrows) {
        add({nearest_floats, 52});
      }
      add({nearest_floats, 64});
      if (applies_scale) add({nearest_floats, 104});
    } else if (!is_lossless) {
      add_any_numbers();
    }
    if (is_lossless) add({floats, 64}, reaction::raise, spec_.mode);
  }

  TRUEMUL_COLD constexpr void add_any_numbers() noexcept {
    if (casts_suit_doubles() && larger(spec_.drop, -spec_.drop) <= most_double_places) {
      add({any_numbers, 64});
    }
  }

  const product_spec& spec_;
  layout a_ = spec_.left.stored;
  layout b_ = spec_.right.stored;
  layout out_ = spec_.written;
};

constexpr kernel_list choose_kernels(const product_spec& spec) noexcept {
  return kernel_chooser(spec).chosen;
}

}  // namespace TRUEMUL_DETAIL
