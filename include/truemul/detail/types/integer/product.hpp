// The integer family: an exact product, fitted to an integer type.
#pragma once

#include <truemul/detail/base/natural.hpp>
#include <truemul/detail/core/exact.hpp>
#include <truemul/detail/core/outcome.hpp>
#include <truemul/detail/core/rounding.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
inline constexpr int value_bits =
    integer<T> ? int{8 * sizeof(T)} - int{is_signed<T>} : std::numeric_limits<T>::digits;

/// Whether `To` holds every value of the integer type `From`.
template <class To, class From>
concept holds_all = integer<From> && (integer<To> || floating<To>) &&
                    (value_bits<From> <= value_bits<To> && (is_signed<To> || !is_signed<From>));

/// Whether `T` holds every product of an `A` and a `B`. Two signed types need one bit more, since
/// the product of their lowest values is positive.
template <class T, class A, class B>
concept holds_products =
    holds_all<T, A> && holds_all<T, B> &&
    (value_bits<A> + value_bits<B> + int{is_signed<A> && is_signed<B>} <= value_bits<T>);

template <integer T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_integer(const wide<N>& magnitude, bool negative) noexcept {
  constexpr std::size_t words = words_in<T>;
  const wide<words> low = resize<words>(magnitude);
  const wide<words> limit = to_exact(negative ? lowest_of<T> : highest_of<T>).magnitude;
  return {from_words<T>(negate_if(low, negative)),
          overflow_if(!fits_words<words>(magnitude) || limit < low), negative};
}

template <integer T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_result(const rounded<N>& x, bool negative,
                                               rounding_mode mode) noexcept {
  outcome<T> fitted = fit_integer<T>(x.magnitude, negative);
  if (fitted.error == error_kind::none) fitted.error = inexact_if(x.inexact, mode);
  return fitted;
}

template <integer T, integer From>
TRUEMUL_INLINE constexpr outcome<T> fit_integer(From value) noexcept {
  using both = std::conditional_t<word_integer<T> && word_integer<From>, word, unsigned_128>;
  const auto low = static_cast<T>(value);
  const bool kept = static_cast<both>(low) == static_cast<both>(value) &&
                    (is_signed<T> == is_signed<From> || is_negative(low) == is_negative(value));
  return {low, overflow_if(!kept), is_negative(value)};
}

template <integer T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_result(const exact<N>& x, rounding_mode mode) noexcept {
  if (x.scale == 0) return fit_integer<T>(x.magnitude, x.negative);
  if (x.scale > 0) {
    return fit_result<T>(round_digits(x.magnitude, x.scale, no_sticky, x.negative, mode),
                         x.negative, mode);
  }
  natural whole(x.magnitude);
  scale_up(whole, -x.scale, 0);
  return fit_integer<T>(abridge<3>(whole), x.negative);
}

template <integer T, integer A, integer B>
TRUEMUL_INLINE constexpr outcome<T> integer_product(A a, B b) noexcept {
  const bool negative = is_negative(a) != is_negative(b);
  if constexpr (holds_products<T, A, B>) {
    using bits = std::conditional_t<word_integer<T>, word, T>;
    return {static_cast<T>(static_cast<bits>(a) * static_cast<bits>(b))};
  } else if constexpr (word_integer<T> && holds_all<T, A> && holds_all<T, B>) {
    T low{};
    const bool overflowed = multiply_overflows(T{a}, T{b}, low);
    return {low, overflow_if(overflowed), negative};
  } else if constexpr (holds_products<std::int64_t, A, B>) {
    return fit_integer<T>(std::int64_t{a} * std::int64_t{b});
  } else {
    return fit_integer<T>(to_exact(a).magnitude * to_exact(b).magnitude, negative);
  }
}

/// The product in two's complement, in twice the bits of `Half`.
template <integer Half, integer A, integer B>
TRUEMUL_INLINE constexpr outcome<wide<2 * words_in<Half>>> double_width_product(A a, B b) noexcept {
  constexpr bool always_fits = holds_all<Half, A> && holds_all<Half, B>;
  if constexpr (always_fits && sizeof(Half) < sizeof(word)) {
    return {{to_word(a) * to_word(b)}};
  } else if constexpr (always_fits && word_integer<Half> && is_signed<Half>) {
    const word_pair halves = multiply_signed_words(a, b);
    return {{halves.low, halves.high}};
  } else {
    const auto x = to_exact(a) * to_exact(b);
    const bool negative = sign_of(x) < 0;
    // A negative value may be as large as the power of two.
    const int bits = bit_length(x.magnitude - decltype(x.magnitude){word{negative}});
    const bool fits =
        bits <= int{8 * sizeof(Half)} + value_bits<Half> && (is_signed<Half> || !negative);
    return {negate_if(resize<2 * words_in<Half>>(x.magnitude), x.negative),
            overflow_if(!always_fits && !fits)};
  }
}

}  // namespace TRUEMUL_DETAIL
