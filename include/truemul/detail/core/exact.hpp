// Sign, magnitude and scale: the form in which every exact type meets the others.
#pragma once

#include <compare>

#include <truemul/data_type.hpp>
#include <truemul/detail/base/powers_of_ten.hpp>

namespace truemul::detail {

/// The door through which the library makes and opens its value types, unchecked.
struct access {
  template <class T>
  TRUEMUL_TAGGED static constexpr auto& state(T& value) noexcept {
    return value.state_;
  }
  /// What a bound sum holds beside its binding, which is its `state`.
  template <class T>
  TRUEMUL_TAGGED static constexpr auto& held(T& front) noexcept {
    return front.held_;
  }
  template <class T, class State>
  TRUEMUL_TAGGED static constexpr T make(const State& state) noexcept {
    T value;
    value.state_ = state;
    return value;
  }
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

// Names for the arguments `negative`, `odd` and `sticky`.
namespace sign {
inline constexpr bool plus = false;
inline constexpr bool minus = true;
}  // namespace sign
namespace parity {
inline constexpr bool even = false;
inline constexpr bool odd = true;
}  // namespace parity
inline constexpr bool no_sticky = false;

/// The number +-magnitude / 10^scale.
template <std::size_t N>
struct exact {
  wide<N> magnitude;
  int scale;
  bool negative;
};

/// Each exact type specialises this with `unpack`. Those with a fixed scale add `words`, `range`
/// and `pack`, which is all that it takes to be the result of a product.
template <class T>
struct exact_form;

template <integer T>
struct exact_form<T> {
  TRUEMUL_INLINE static constexpr exact<words_in<T>> unpack(T value) noexcept {
    if constexpr (word_integer<T>) {
      return {{magnitude_of(value)}, 0, is_negative(value)};
    } else {
      return {negate_if(to_words(value), is_negative(value)), 0, is_negative(value)};
    }
  }
};

template <std::size_t N>
struct exact_form<exact<N>> {
  TRUEMUL_INLINE static constexpr exact<N> unpack(const exact<N>& value) noexcept { return value; }
};

template <class T>
concept exact_number = requires(T value) { exact_form<T>::unpack(value); };

template <exact_number T>
TRUEMUL_INLINE constexpr auto to_exact(const T& value) noexcept {
  return exact_form<T>::unpack(value);
}

template <std::size_t M, std::size_t N>
TRUEMUL_INLINE constexpr exact<M> resize(const exact<N>& x) noexcept {
  return {resize<M>(x.magnitude), x.scale, x.negative};
}

template <std::size_t A, std::size_t B>
TRUEMUL_INLINE constexpr exact<A + B> operator*(const exact<A>& a, const exact<B>& b) noexcept {
  return {a.magnitude * b.magnitude, a.scale + b.scale, a.negative != b.negative};
}

/// The magnitude at a scale that is no smaller. M words must hold it.
template <std::size_t M, std::size_t N>
TRUEMUL_INLINE constexpr wide<M> magnitude_at(const exact<N>& x, int scale) noexcept {
  return multiply_low<M>(x.magnitude, power_of_ten<N>(scale - x.scale));
}

/// The sum at the larger scale, in M words. Both operands' powers of ten must fit N words. When
/// the two cancel, the zero has the sign of `a`.
template <std::size_t M, std::size_t N>
TRUEMUL_INLINE constexpr exact<M> exact_sum(const exact<N>& a, const exact<N>& b) noexcept {
  const int scale = larger(a.scale, b.scale);
  const wide<M> sum =
      magnitude_at<M>(a, scale) + negate_if(magnitude_at<M>(b, scale), a.negative != b.negative);
  const bool flipped = sum[M - 1] >> 63 != 0;
  return {negate_if(sum, flipped), scale, a.negative != flipped};
}

template <std::size_t N>
TRUEMUL_INLINE constexpr int sign_of(const exact<N>& x) noexcept {
  return int{!is_zero(x.magnitude)} * (1 - 2 * int{x.negative});
}

template <std::size_t N>
TRUEMUL_INLINE constexpr exact<N> operator-(exact<N> x) noexcept {
  x.negative = !x.negative;
  return x;
}

/// Compares by value, so 1.0 is equivalent to 1.00.
template <std::size_t A, std::size_t B>
constexpr std::weak_ordering compare(const exact<A>& a, const exact<B>& b) noexcept {
  const int sign = sign_of(a);
  if (sign != sign_of(b)) return sign <=> sign_of(b);
  auto x = resize<larger(A, B)>(a.magnitude);
  auto y = resize<larger(A, B)>(b.magnitude);
  if (!append_zeros(x, b.scale - a.scale)) return sign <=> 0;
  if (!append_zeros(y, a.scale - b.scale)) return 0 <=> sign;
  return sign * (int{y < x} - int{x < y}) <=> 0;
}

}  // namespace TRUEMUL_DETAIL
