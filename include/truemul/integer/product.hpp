// The integer family: an exact product, fitted to an integer type.
#pragma once

#include <truemul/vocabulary/exact.hpp>
#include <truemul/vocabulary/outcome.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T>
inline constexpr int value_bits = std::numeric_limits<T>::digits;

/// Whether `To` holds every value of the integer type `From`.
template <class To, class From>
concept holds_all =
    integer<From> && (integer<To> || floating<To>) &&
    (value_bits<From> <= value_bits<To> && (std::is_signed_v<To> || std::is_unsigned_v<From>));

/// Whether `T` holds every product. The square of a lowest value needs one bit more.
template <class T, class A, class B>
concept holds_products =
    holds_all<T, A> && holds_all<T, B> &&
    (value_bits<A> + value_bits<B> + int{std::is_signed_v<A> && std::is_signed_v<B>} <=
     value_bits<T>);

template <integer T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_integer(const wide<N>& magnitude, bool negative) noexcept {
  const word limit = negative ? magnitude_of(lowest_of<T>) : to_word(highest_of<T>);
  return {static_cast<T>(negate_if(resize<1>(magnitude), negative)[0]),
          overflow_if(!fits_words<1>(magnitude) || magnitude[0] > limit), negative};
}

template <integer T, integer From>
TRUEMUL_INLINE constexpr outcome<T> fit_integer(From value) noexcept {
  const auto low = static_cast<T>(value);
  const bool kept = to_word(low) == to_word(value) && is_negative(low) == is_negative(value);
  return {low, overflow_if(!kept), is_negative(value)};
}

/// Drops the fraction, as a cast does in C++ and C#.
template <integer T, std::size_t N>
constexpr outcome<T> truncate_to_integer(const exact<N>& x) noexcept {
  bool ignored = false;
  return fit_integer<T>(truncate_digits(x.magnitude, x.scale, ignored), x.negative);
}

template <integer T, integer A, integer B>
TRUEMUL_INLINE constexpr outcome<T> integer_product(A a, B b) noexcept {
  const bool negative = is_negative(a) != is_negative(b);
  if constexpr (holds_products<T, A, B>) {
    return {static_cast<T>(to_word(a) * to_word(b))};
  } else if constexpr (holds_all<T, A> && holds_all<T, B>) {
    T low{};
    const bool overflowed = multiply_overflows(T{a}, T{b}, low);
    return {low, overflow_if(overflowed), negative};
  } else if constexpr (holds_products<std::int64_t, A, B>) {
    return fit_integer<T>(std::int64_t{a} * std::int64_t{b});
  } else {
    return fit_integer<T>(wide<1>{magnitude_of(a)} * wide<1>{magnitude_of(b)}, negative);
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
