// Fitting a value to a fixed scale and range, which is what SQL decimals and intervals both have.
#pragma once

#include <truemul/detail/core/real.hpp>
#include <truemul/detail/core/rounding.hpp>
#include <truemul/detail/types/sql/storage.hpp>

namespace TRUEMUL_DETAIL {

/// How far a range goes below zero.
enum class lower_limit : std::uint8_t { as_far, one_further, zero };

/// The values of a result type: magnitudes up to `highest`, at one scale.
template <std::size_t Q>
struct fixed_range {
  wide<Q> highest;
  int scale;
  lower_limit below = lower_limit::as_far;
};

template <std::size_t Q>
TRUEMUL_INLINE constexpr fixed_range<Q> range_of_digits(int precision, int scale) noexcept {
  return {power_of_ten<Q>(precision) - wide<Q>{1}, scale};
}

/// The range of an integer type, a SQL decimal, or one of Arrow's counts.
constexpr fixed_range<4> range_of_number(data_type type) noexcept {
  if (type.is_sql_decimal()) return range_of_digits<4>(type.precision, type.scale);
  const bool has_sign = as_counted(type).is_signed_integer();
  return {(wide<4>{1} << (8 * type.bytes - int{has_sign})) - wide<4>{1}, 0,
          has_sign ? lower_limit::one_further : lower_limit::zero};
}

/// A fitted value in two's complement.
template <std::size_t Q>
using fixed_outcome = outcome<wide<Q>>;

template <std::size_t Q>
TRUEMUL_INLINE constexpr wide<Q> limit_of(const fixed_range<Q>& range, bool negative) noexcept {
  if (range.below == lower_limit::zero && negative) return {};
  return range.highest + wide<Q>{word{range.below == lower_limit::one_further && negative}};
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
      return round_small_quotient(x, by_, sticky, negative, mode_);
    } else {
      return round_quotient<Q>(x, by_, sticky, negative, mode_);
    }
  }

  fixed_range<Q> range_;
  int drop_;
  rounding_mode mode_;
  reciprocal by_{};
  word top_limit_ = 0;  // one division serves a value whose top word is below this; 0 if none does
};

template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fit_fixed(const exact<N>& x, bool sticky,
                                                    const fixed_range<Q>& range,
                                                    rounding_mode mode) noexcept {
  return fixed_fitter<Q>(range, x.scale, mode)(x.magnitude, x.negative, sticky);
}

template <std::size_t Q>
constexpr fixed_outcome<Q> fit_fixed(const real& x, const fixed_range<Q>& range,
                                     rounding_mode mode) noexcept {
  if (!x.is_finite()) return {{}, error_kind::not_finite};
  return check_range(round_at(x, range.scale, mode), x.negative, range, mode);
}

template <class T>
concept fixed_point = requires { exact_form<T>::range; };

/// The `exact_form` of a type that stores one integer at a fixed scale. Its values need `Words`.
template <class T, class Storage, int Scale, std::size_t Words = words_in<Storage>>
struct stored_form {
  static constexpr std::size_t words = Words;

  TRUEMUL_INLINE static constexpr auto unpack(const T& x) noexcept {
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

template <fixed_point T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_result(const exact<N>& x, rounding_mode mode) noexcept {
  return fit_to<T>(x, no_sticky, mode);
}

/// From a rounded count of the type's last place.
template <fixed_point T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_result(const rounded<N>& x, bool negative,
                                               rounding_mode mode) noexcept {
  return exact_form<T>::pack(check_range(x, negative, exact_form<T>::range, mode));
}

/// A type whose values all have one scale.
template <class T>
concept one_scale = integer<T> || fixed_point<T>;

template <one_scale T>
inline constexpr int scale_in = 0;
template <one_scale T>
  requires fixed_point<T>
inline constexpr int scale_in<T> = exact_form<T>::range.scale;

template <one_scale T>
constexpr outcome<T> fit_result(const real& x, rounding_mode mode) noexcept {
  if (!x.is_finite()) return {{}, error_kind::not_finite};
  return fit_result<T>(round_at(x, scale_in<T>, mode), x.negative, mode);
}

}  // namespace TRUEMUL_DETAIL
