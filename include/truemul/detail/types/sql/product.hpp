// Products at a fixed scale: by a float or a text, or proven to fit by type.
#pragma once

#include <truemul/detail/core/binary.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

/// Times the exact value of a float, for an `a` at the range's scale.
template <std::size_t Q, std::size_t A>
constexpr fixed_outcome<Q> fixed_product(const exact<A>& a, binary b, const fixed_range<Q>& range,
                                         rounding_mode mode) noexcept {
  if (b.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  // One digit beyond the result's scale lets the shift leave a sticky bit and no rounding. The
  // words hold that, and a value that outgrows them is still out of range once its scale is gone.
  constexpr std::size_t words = A + Q + 1;
  exact<words> x = resize<words>(a * exact<1>{{b.significand * 10}, 1, b.negative});
  bool sticky = false;
  if (b.exponent < 0) {
    x.magnitude = shift_right(x.magnitude, -b.exponent, sticky);
  } else if (!is_zero(x.magnitude)) {
    if (bit_length(x.magnitude) + b.exponent > int{64 * words}) {
      return fixed_overflow(range, x.negative);
    }
    x.magnitude = x.magnitude << b.exponent;
  }
  return fit_fixed(x, sticky, range, mode);
}

/// Times every digit of a text, however many. The first 77 are more than any result keeps.
template <std::size_t Q, std::size_t A>
constexpr fixed_outcome<Q> fixed_product(const exact<A>& a, const leading_digits<4>& b,
                                         const fixed_range<Q>& range, rounding_mode mode) noexcept {
  // Long multiplication from the last digit up: only the carry and a sticky bit survive.
  wide<A + 1> carry{};
  bool sticky = false;
  for (std::size_t i = b.tail.size(); i > 0; --i) {
    const written_digit digit = digit_at(b.tail, i - 1);
    if (digit.bytes == 0) continue;
    carry = truncate_digits(carry + a.magnitude * wide<1>{digit.value}, 1, sticky);
  }
  exact<A + 4> x = a * b.value;
  x.magnitude = x.magnitude + resize<A + 4>(carry);
  return fit_any_scale(x, sticky, range, mode);
}

/// The product of two stored values whose types prove that it fits: no rounding and no check.
template <class Out, class A, class B>
TRUEMUL_INLINE constexpr Out proven_product(const A& a, const B& b) noexcept {
  constexpr std::size_t words = smaller(words_in<Out>, (sizeof(A) + sizeof(B) + 7) / 8);
  if constexpr (words == 2 && std::is_signed_v<A> && std::is_signed_v<B>) {
    const word_pair product = multiply_signed_words(a, b);
    return store_words<Out>(wide<2>{product.low, product.high});
  } else {
    return store_words<Out>(multiply_low<words>(load_words<words>(a), load_words<words>(b)));
  }
}

/// Whether `proven_product` applies.
constexpr bool fits_by_type(data_type result, data_type a, data_type b) noexcept {
  const auto is_stored = [](data_type x) { return x.is_sql_decimal() || x.is_signed_integer(); };
  return result.is_sql_decimal() && is_stored(a) && is_stored(b) &&
         result.scale == a.scale + b.scale && digits_of(a) + digits_of(b) <= result.precision;
}

}  // namespace TRUEMUL_DETAIL
