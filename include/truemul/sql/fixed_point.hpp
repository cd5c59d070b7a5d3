// Products at a fixed scale, which is what SQL decimals and intervals both are.
#pragma once

#include <truemul/floating/binary.hpp>
#include <truemul/sql/storage.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// The values of a result type: magnitudes up to `highest`, at one scale.
template <std::size_t Q>
struct fixed_range {
  wide<Q> highest;
  int scale;
  bool one_more_below = false;  // as in two's complement
};

template <std::size_t Q>
TRUEMUL_INLINE constexpr fixed_range<Q> range_of_digits(int precision, int scale) noexcept {
  return {power_of_ten<Q>(precision) - wide<Q>{1}, scale};
}

/// A fitted value in two's complement.
template <std::size_t Q>
using fixed_outcome = outcome<wide<Q>>;

template <std::size_t Q>
TRUEMUL_INLINE constexpr wide<Q> limit_of(const fixed_range<Q>& range, bool negative) noexcept {
  return range.highest + wide<Q>{word{range.one_more_below && negative}};
}

template <std::size_t Q>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fixed_overflow(const fixed_range<Q>& range,
                                                         bool negative) noexcept {
  return {negate_if(limit_of(range, negative), negative), error_kind::overflow};
}

template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr fixed_outcome<Q> check_range(const rounded<N>& x, bool negative,
                                                      const fixed_range<Q>& range,
                                                      rounding_mode mode) noexcept {
  const wide<Q> magnitude = resize<Q>(x.magnitude);
  if (!fits_words<Q>(x.magnitude) || limit_of(range, negative) < magnitude) [[unlikely]] {
    return fixed_overflow(range, negative);
  }
  return {negate_if(magnitude, negative), inexact_if(x.inexact, mode)};
}

template <std::size_t Q, std::size_t N>
TRUEMUL_NOINLINE constexpr fixed_outcome<Q> fit_any_scale(exact<N> x, bool sticky,
                                                          fixed_range<Q> range,
                                                          rounding_mode mode) noexcept {
  const int drop = x.scale - range.scale;
  if (drop > 0) {
    return check_range(round_digits(x.magnitude, drop, sticky, x.negative, mode), x.negative, range,
                       mode);
  }
  rounded<Q> scaled{resize<Q>(x.magnitude), false};
  if (!fits_words<Q>(x.magnitude) || !append_zeros(scaled.magnitude, -drop)) {
    return fixed_overflow(range, x.negative);
  }
  return check_range(scaled, x.negative, range, mode);
}

/// Rounds values of one scale once to a range's scale, and then checks the range. What depends only
/// on the types is worked out first: at compile time for a template, once a batch for an engine.
template <std::size_t Q>
class fixed_fitter {
 public:
  TRUEMUL_INLINE constexpr fixed_fitter(const fixed_range<Q>& range, int scale,
                                        rounding_mode mode) noexcept
      : range_(range), drop_(scale - range.scale), mode_(mode) {
    if (drop_ <= 0 || drop_ >= word_digits) return;
    by_ = reciprocal_of_ten(drop_);
    // These bounds admit every SQL decimal's values, leave room for the carry, and spare the
    // division its top step.
    top_limit_ = Q == 1 ? word{1} << (60 - by_.shift) : power_of_ten<1>(drop_)[0] - 1;
  }

  /// `sticky` says that the true value is a little above `x`, which must then have a digit to drop
  /// or be out of range.
  template <std::size_t N>
  TRUEMUL_INLINE constexpr fixed_outcome<Q> operator()(const wide<N>& x, bool negative,
                                                       bool sticky) const noexcept {
    const wide<Q + 1> low = resize<Q + 1>(x);
    if (fits_words<Q + 1>(x) && low[Q] < top_limit_) [[likely]] {
      return check_range(round_off(low, negative, sticky), negative, range_, mode_);
    }
    if (drop_ == 0) return check_range(rounded<N>{x, false}, negative, range_, mode_);
    const fixed_outcome<Q> fitted = fit_any_scale(
        exact<N>{pinned_copy(x), range_.scale + drop_, negative}, sticky, range_, mode_);
    return {pinned_copy(fitted.value), fitted.error};
  }

 private:
  [[nodiscard]] TRUEMUL_INLINE constexpr rounded<Q> round_off(const wide<Q + 1>& x, bool negative,
                                                              bool sticky) const noexcept {
    if constexpr (Q == 1) {
      const word divisor = by_.divisor >> by_.shift;
      auto [quotient, rest] = divide_roughly(x, by_);
      // A quotient that is one short has less than half left over, so rounding to nearest mends it.
      if (is_directed(mode_)) {
        const word one_short = mask_if(rest >= divisor);
        quotient -= one_short;
        rest -= divisor & one_short;
      }
      return round_cut(wide<1>{quotient},
                       sticky ? cut{2 * rest + 1, divisor} : cut{rest, pinned(divisor / 2)},
                       negative, mode_);
    } else {
      return round_quotient<Q>(x, by_, sticky, negative, mode_);
    }
  }
  fixed_range<Q> range_;
  int drop_;
  rounding_mode mode_;
  reciprocal by_{};
  word top_limit_ = 0;  // zero unless one division does the job
};

template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fit_fixed(const exact<N>& x, bool sticky,
                                                    const fixed_range<Q>& range,
                                                    rounding_mode mode) noexcept {
  return fixed_fitter<Q>(range, x.scale, mode)(x.magnitude, x.negative, sticky);
}

template <std::size_t Q, std::size_t A, std::size_t B>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fixed_product(const exact<A>& a, const exact<B>& b,
                                                        const fixed_range<Q>& range,
                                                        rounding_mode mode) noexcept {
  return fit_fixed(a * b, false, range, mode);
}

/// Times the exact value of a float.
template <std::size_t Q, std::size_t A>
constexpr fixed_outcome<Q> fixed_product(const exact<A>& a, binary b, const fixed_range<Q>& range,
                                         rounding_mode mode) noexcept {
  if (b.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  // One digit beyond the result's scale lets the shift leave a sticky bit and no rounding. The
  // words hold that, and a value that outgrows them is still out of range once its scale is gone.
  constexpr std::size_t words = A + Q + 1;
  exact<words> x = resize<words>(a * exact<1>{{b.significand * 10}, 1, b.negative});
  append_zeros(x.magnitude, range.scale - a.scale);
  x.scale = larger(x.scale, range.scale + 1);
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
    if (!is_digit(b.tail[i - 1])) continue;
    carry = truncate_digits(carry + a.magnitude * wide<1>{to_word(b.tail[i - 1] - '0')}, 1, sticky);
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
  return result.is_sql_decimal() && result.scale == a.scale + b.scale &&
         digits_of(a) + digits_of(b) <= result.precision;
}

template <class T>
concept fixed_point = requires { exact_form<T>::range; };

/// The `exact_form` of a type that stores one integer at a fixed scale.
template <class T, class Storage, int Scale>
struct stored_form {
  using storage = Storage;
  static constexpr std::size_t words = words_in<Storage>;

  TRUEMUL_INLINE static constexpr exact<words> unpack(const T& x) noexcept {
    return unpack_stored(access::state(x), Scale);
  }
  TRUEMUL_INLINE static constexpr outcome<T> pack(const fixed_outcome<words>& x) noexcept {
    return {access::make<T>(store_words<Storage>(x.value)), x.error};
  }
};

template <fixed_point T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_to(const exact<N>& x, bool sticky,
                                           rounding_mode mode) noexcept {
  return exact_form<T>::pack(fit_fixed(x, sticky, exact_form<T>::range, mode));
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
