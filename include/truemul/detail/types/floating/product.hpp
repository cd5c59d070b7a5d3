// The floating family: an exact product, rounded once to float or double.
#pragma once

#include <truemul/detail/base/float_unit.hpp>
#include <truemul/detail/core/binary.hpp>
#include <truemul/detail/types/integer/product.hpp>

namespace TRUEMUL_DETAIL {

/// NaN and infinity, alone (`b` is 1) or in a product. A NaN comes back quiet, with its payload.
template <floating F>
constexpr F special_product(binary a, binary b) noexcept {
  using layout = float_layout<F>;
  if (a.kind == binary_kind::nan || b.kind == binary_kind::nan) {
    const binary nan = a.kind == binary_kind::nan ? a : b;
    const word payload = nan.significand >> (64 - layout::fraction_bits);
    return float_from<F>(layout::infinity | layout::quiet | payload, nan.negative);
  }
  const binary other = a.kind == binary_kind::infinite ? b : a;
  if (other.kind == binary_kind::finite && other.significand == 0) {
    return float_from<F>(layout::infinity | layout::quiet, sign::plus);
  }
  return float_from<F>(layout::infinity, a.negative != b.negative);
}

/// Any two operands, in any mode.
template <floating F>
TRUEMUL_INLINE constexpr outcome<F> binary_product(binary a, binary b,
                                                   rounding_mode mode) noexcept {
  if (a.kind != binary_kind::finite || b.kind != binary_kind::finite) [[unlikely]] {
    return {special_product<F>(a, b)};
  }
  return round_to_float<F>(wide<1>{a.significand} * wide<1>{b.significand}, a.exponent + b.exponent,
                           no_sticky, a.negative != b.negative, mode);
}

template <floating F>
TRUEMUL_NOINLINE constexpr outcome<F> unusual_product(F a, F b, rounding_mode mode) noexcept {
  return binary_product<F>(to_binary(a), to_binary(b), mode);
}

/// Two operands of the result's type, in integer arithmetic.
template <floating F>
TRUEMUL_INLINE constexpr outcome<F> software_product(F a, F b, rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  const word x = bits_of(a);
  const word y = bits_of(b);
  const word x_field = (x >> layout::fraction_bits) & layout::special_field;
  const word y_field = (y >> layout::fraction_bits) & layout::special_field;
  const word field_below = x_field + y_field - layout::bias - 1;
  constexpr word normal_fields = layout::special_field - 1;
  if (x_field - 1 >= normal_fields || y_field - 1 >= normal_fields ||
      field_below >= normal_fields - 1) [[unlikely]] {
    return unusual_product(a, b, mode);
  }
  constexpr int spare = 64 - layout::digits;
  constexpr word top_bit = word{1} << 63;
  const word_pair product = multiply_words(x << spare | top_bit, y << spare | top_bit);
  const word carried = product.high >> 63;
  const word significand = product.high + (product.high & (carried - 1));
  return round_into_field<F>(significand | word{product.low != 0},
                             static_cast<int>(field_below + carried), (x ^ y) >= layout::sign,
                             mode);
}

// The functions below get a directed mode from the hardware. Whichever way the caller's
// environment rounds, its product is one of the two neighbours of the true value, and the exact
// residual says which.

/// Whether a float is finite, short of the largest, and at least `least` in magnitude.
template <floating F>
TRUEMUL_INLINE constexpr bool is_ordinary(word bits, word least) noexcept {
  using layout = float_layout<F>;
  using narrow = typename layout::bits;
  return static_cast<narrow>(2 * (bits - least)) < 2 * (layout::infinity - 1 - least);
}

/// Corrects the hardware's product `bits` of the normal floats `x` and `y` to a directed mode,
/// without a fused multiply-add. The exact product differs from it by under 2^55 units, so low
/// words show which way.
template <floating F>
TRUEMUL_INLINE outcome<word> direct_by_low_bits(word x, word y, word bits,
                                                rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  const auto significand = [](word z) { return z % layout::unit + layout::unit; };
  constexpr int low_bits = layout::fraction_bits;
  const word shift =
      ((bits >> low_bits) - (x >> low_bits) - (y >> low_bits) + layout::bias + low_bits) % 64;
  // A double's exponent is shifted out of the word, so it need not be masked off.
  const word kept = sizeof(F) == sizeof(word) ? bits : significand(bits);
  const word residual = significand(x) * significand(y) - (kept << shift);
  const word away{rounds_away(mode, bits >= layout::sign, parity::even, {1, 2})};
  return {bits + away - ((residual - away) >> 63), inexact_if(residual != 0, mode)};
}

template <floating F>
TRUEMUL_INLINE outcome<F> directed_product(F a, F b, rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  // Under -ffast-math the product could otherwise be regrouped with whatever made its operands.
  a = pinned(a);
  b = pinned(b);
  const F rough = pinned(a * b);
  if constexpr (hardware_fma) {
    if (!is_ordinary<F>(bits_of(rough), layout::least_with_residual)) [[unlikely]] {
      return unusual_product(a, b, mode);
    }
    return {step_towards_product(a, b, rough, rounds_away(mode, sign::plus, parity::even, {1, 2}),
                                 !rounds_away(mode, sign::minus, parity::even, {1, 2})),
            inexact_if(fused_residual(a, b, rough) != 0, mode)};
  } else {
    outcome<word> answer;
    if (!is_ordinary<F>(bits_of(rough), 2 * layout::unit) || (bits_of(a) & layout::infinity) == 0 ||
        (bits_of(b) & layout::infinity) == 0) [[unlikely]] {
      const outcome<F> slow = unusual_product(a, b, mode);
      answer = {pinned(bits_of(slow.value)), inexact_if(slow.error != error_kind::none, mode)};
    } else {
      answer = direct_by_low_bits<F>(bits_of(a), bits_of(b), bits_of(rough), mode);
    }
    return {float_from<F>(pinned(answer.value), sign::plus), answer.error};
  }
}

/// Two operands of the result's type, right in any floating-point environment.
template <floating F>
TRUEMUL_INLINE constexpr outcome<F> guarded_product(F a, F b, rounding_mode mode) noexcept {
  if (std::is_constant_evaluated() || !is_directed(mode)) return software_product(a, b, mode);
  return directed_product(a, b, mode);
}

/// What has a `binary` form.
template <class T>
concept binary_number = word_integer<T> || floating<T>;

/// The hardware's conversions and product, with ties to even. Returns false unless the environment
/// rounds to nearest and the result is neither NaN nor so tiny that flush-to-zero could touch it.
template <floating F, binary_number A, binary_number B>
TRUEMUL_INLINE bool hardware_product(A a, B b, F& product) noexcept {
  product = pinned(pinned(static_cast<F>(anchored(a))) * pinned(static_cast<F>(anchored(b))));
  if (!exceeds(product, (std::numeric_limits<F>::min)())) [[unlikely]] {
    return false;
  }
  if (!rounds_to_nearest()) [[unlikely]] {
    return false;
  }
  return true;
}

TRUEMUL_INLINE constexpr bool suits_hardware(rounding_mode mode) noexcept {
  return hardware_rounds_once && mode == rounding_mode::tie_to_even &&
         !std::is_constant_evaluated();
}

/// Whether a cast to `F` keeps a value.
template <floating F, binary_number T>
TRUEMUL_INLINE constexpr bool casts_exactly(T value) noexcept {
  if constexpr (value_bits<T> <= value_bits<F> || floating<T>) {
    return value_bits<T> <= value_bits<F>;
  } else {
    return magnitude_of(value) <= word{1} << value_bits<F>;
  }
}

template <floating F, binary_number A, binary_number B>
TRUEMUL_INLINE constexpr outcome<F> float_product(A a, B b, rounding_mode mode) noexcept {
  if constexpr (std::same_as<A, F> && std::same_as<B, F>) {
    if (suits_hardware(mode)) return {ordered_product(a, b)};
    return guarded_product(a, b, mode);
  } else {
    F product{};
    if (suits_hardware(mode) && casts_exactly<F>(a) && casts_exactly<F>(b) &&
        hardware_product(a, b, product)) [[likely]] {
      return {product};
    }
    return binary_product<F>(to_binary(a), to_binary(b), mode);
  }
}

/// A rule set's conversion of an operand: ties go to even, but `exact` refuses to lose anything.
constexpr rounding_mode conversion_mode(rounding_mode mode) noexcept {
  return mode == rounding_mode::exact ? mode : rounding_mode::tie_to_even;
}

template <floating F, class From>
  requires integer<From> || floating<From>
TRUEMUL_INLINE constexpr outcome<F> convert_to_float(From value, rounding_mode mode) noexcept {
  if constexpr (std::same_as<From, F>) {
    return {value};
  } else if constexpr (holds_all<F, From> && is_signed<From>) {
    // Exact in any environment. An unsigned conversion may subtract, and turn 0 into -0.
    return {static_cast<F>(value)};
  } else if constexpr (two_word_integer<From>) {
    return round_to_float<F>(to_exact(value).magnitude, 0, no_sticky, is_negative(value),
                             conversion_mode(mode));
  } else {
    return binary_product<F>(to_binary(value), to_binary(1), conversion_mode(mode));
  }
}

}  // namespace TRUEMUL_DETAIL
