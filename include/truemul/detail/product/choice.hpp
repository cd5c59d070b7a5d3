// How a spec gets its vector kernels. Each method in kernels/ says for itself which specs it takes,
// and they are asked in the order of kernels/all.inl. Templates and binding ask alike.
#pragma once

#include <tuple>

#include <truemul/detail/batch/plan.hpp>
#include <truemul/detail/product/spec.hpp>

namespace truemul::detail {

/// All that is compiled into a vector kernel. Scales and limits come from the spec at run time, and
/// so does a layout that is `any` here.
struct kernel_key {
  int bits = 0;  // of the largest operand that it takes: the fewer, the quicker
  layout a = layout::any;
  layout b = layout::any;
  layout out = layout::any;
  reaction on_overflow = reaction::raise;
  rounding_mode mode = rounding_mode::exact;
  std::size_t method = 0;  // its position in the list of methods
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Collects keys from one method after another.
template <std::size_t Most>
struct key_list {
  kernel_key keys[Most];
  std::size_t count = 0;
  std::size_t method = 0;  // the one that is being asked

  /// A key beyond `Most` is left out, which leaves its rows to the scalar kernel.
  constexpr void add(kernel_key key) noexcept {
    key.method = method;
    if (count < Most) keys[count++] = key;
  }
};

/// The kernels that binding compiles. A method lists those for the commonest layouts first, and
/// then ones with `any` layouts, which between them serve every key that it offers.
using bound_key_list = key_list<112>;

/// Whether a rule set's cast leaves alone every operand of that many bits.
constexpr bool cast_admits(data_type from, data_type to, int bits) noexcept {
  if (to.id == type_id::unsupported) return true;
  if (!keeps_digits(from, to) || (to.is_integer() && !to.is_signed_integer())) return false;
  return to.is_integer()
             ? 8 * to.bytes >= bits
             : to.precision - (to.scale - from.scale) > digits_below_power_of_two(bits - 1);
}

/// The kernels for one spec so far, and the questions about a spec that several methods share.
struct kernel_choice : key_list<most_kernels> {
  const product_spec& spec;
  layout a = spec.a.stored;
  layout b = spec.b.stored;
  layout out = spec.result.stored;
  /// No further kernel is wanted: no vector holds the values, or a kernel takes every row.
  bool is_closed = spec.how.intervals != interval_method::exact || a == layout::other ||
                   b == layout::other || out == layout::other;

  /// Adds a kernel of the method that is being asked, for operands of up to that many bits.
  constexpr void offer(int bits, reaction on_overflow = reaction::raise,
                       rounding_mode mode = rounding_mode::exact) noexcept {
    if (!is_closed) add({bits, a, b, out, on_overflow, mode});
  }
  /// Offers a kernel for fixed-point operands and results, unless a cast could change what it
  /// reads.
  constexpr void offer_fixed_point(int bits) noexcept {
    if (is_all_fixed_point() && casts_admit(bits)) offer(bits);
  }

  [[nodiscard]] constexpr bool is_all_fixed_point() const noexcept {
    return is_fixed_point(a) && is_fixed_point(b) && is_fixed_point(out);
  }
  [[nodiscard]] constexpr bool casts_admit(int bits) const noexcept {
    return cast_admits(spec.a.type, spec.how.a_as, bits) &&
           cast_admits(spec.b.type, spec.how.b_as, bits);
  }
  /// Whether lanes of the result's type hold both operands exactly, with no scale to apply.
  [[nodiscard]] constexpr bool both_load_exactly() const noexcept {
    return loads_exactly(out, a) && loads_exactly(out, b) && spec.a.scale == 0 &&
           spec.b.scale == 0 && spec.drop == 0;
  }
  /// Whether the result is a float that holds both operands, and no cast is to any other type.
  [[nodiscard]] constexpr bool suits_float_lanes() const noexcept {
    const auto is_harmless = [this](data_type cast) {
      return cast.id == type_id::unsupported || cast == spec.result.type;
    };
    return is_float(out) && both_load_exactly() && is_harmless(spec.how.a_as) &&
           is_harmless(spec.how.b_as);
  }
  /// Whether the result is a `decimal`, and each operand is uncast and at a scale that one can
  /// have.
  [[nodiscard]] constexpr bool suits_dotnet_kernels() const noexcept {
    return out == layout::decimal && casts_nothing(spec) &&
           smaller(spec.a.scale, spec.b.scale) >= 0 &&
           larger(spec.a.scale, spec.b.scale) <= max_decimal_scale;
  }
  /// Whether doubles can make the rule set's casts.
  [[nodiscard]] constexpr bool casts_suit_doubles() const noexcept {
    const auto suits = [this](const operand_conversion& from, data_type to) {
      if (to.id == type_id::unsupported) return true;
      const bool may_round =
          from.applies_scale || (from.stored == layout::float64 && to.bytes == 4);
      return to.is_floating() && from.stored != layout::decimal &&
             larger(from.scale, -from.scale) <= most_double_places &&
             !(may_round && spec.result.mode == rounding_mode::exact);
    };
    return suits(spec.a, spec.how.a_as) && suits(spec.b, spec.how.b_as);
  }
};

/// A way to multiply. It also has a `kernel<Key>`, which `product_kernel` checks.
template <class Method>
concept product_method = requires(kernel_choice& choice, bound_key_list& keys) {
  { Method::name } -> std::convertible_to<const char*>;
  Method::choose(choice);
  Method::list_bound(keys);
};

template <product_method... Methods>
constexpr key_list<most_kernels> choose_kernels(const product_spec& spec,
                                                std::tuple<Methods...> /*methods*/) noexcept {
  kernel_choice choice{{}, spec};
  ((Methods::choose(choice), ++choice.method), ...);
  return choice;
}

template <product_method... Methods>
consteval bound_key_list list_bound_kernels(std::tuple<Methods...> /*methods*/) noexcept {
  bound_key_list keys;
  ((Methods::list_bound(keys), ++keys.method), ...);
  return keys;
}

}  // namespace TRUEMUL_DETAIL
