// The class `number`, its conversions, its hash and its limits.
#pragma once

#include <truemul/multiply.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
concept csharp_number = integer<T> || floating<T> || std::same_as<T, decimal>;

/// C#'s implicit conversions, and any between integers, because C++ cannot tell a constant.
template <class From, class To>
concept assignable_number =
    integer<From> || std::same_as<From, To> || (floating<From> && std::same_as<To, double>);

/// Any number as a float or a `decimal`, or an integer as another. With ties to even, a `decimal`
/// and a float convert as in C#, and an integer natively as the hardware does.
template <class To, overflow_policy Overflow, rounding_policy Rounding, class From>
TRUEMUL_INLINE constexpr To convert_number(From value) {
  constexpr rounding_mode mode = mode_for<Rounding, To>;
  constexpr bool is_even = mode == rounding_mode::tie_to_even;
  constexpr bool suits_hardware = Rounding::mode == rounding_mode::native && hardware_rounds_once &&
                                  (integer<From> || std::same_as<To, double>);
  if constexpr (integer<To>) {
    return value_or_raise(react(fit_integer<To>(value), Overflow::for_integers), value);
  } else if constexpr (std::same_as<From, To> ||
                       (floating<To> ? suits_hardware || (is_even && std::same_as<From, decimal>)
                                     : word_integer<From>)) {
    return static_cast<To>(value);
  } else if constexpr (std::same_as<To, decimal> && floating<From> && is_even) {
    return value_or_raise(react(to_outcome(decimal_from_float(value)), Overflow::for_others),
                          value);
  } else {
    return value_or_raise(react(product<To, To, mode>(value, 1), Overflow::for_others), value);
  }
}

/// C#'s explicit cast, in the context that `Overflow` is. Where that does not raise, a float's
/// whole part saturates and a NaN gives 0, as from .NET 9 on.
template <class To, overflow_policy Overflow, rounding_policy Rounding, class From>
constexpr To cast_number(From value) {
  if constexpr (std::same_as<To, bool>) {
    return value != From{};
  } else if constexpr (std::same_as<To, long double>) {
    // Where the hardware would have to round in another way than its own, a double stands in.
    if constexpr (!std::same_as<From, decimal> &&
                  (value_bits<From> <= value_bits<To> ||
                   mode_for<Rounding, double> == rounding_mode::tie_to_even)) {
      return static_cast<To>(value);
    } else {
      return convert_number<double, Overflow, Rounding>(value);
    }
  } else if constexpr (std::is_integral_v<To> && !integer<To>) {
    constexpr type_id same_range = integer_id(std::is_signed_v<To>, sizeof(To));
    return static_cast<To>(cast_number<cpp_type<same_range>, Overflow, Rounding>(value));
  } else if constexpr (integer<To> && !integer<From>) {
    constexpr bool absorbs = floating<From> && Overflow::for_integers == reaction::wrap;
    const real x(to_factor(value));
    if (!x.is_finite() && (absorbs || Overflow::for_integers == reaction::saturate)) {
      return to_factor(value).kind == binary_kind::nan ? 0
             : x.negative                              ? lowest_of<To>
                                                       : highest_of<To>;
    }
    return value_or_raise(react(fit_result<To>(x, mode_for<Rounding, To>),
                                absorbs ? reaction::saturate : Overflow::for_others),
                          value);
  } else {
    return convert_number<To, Overflow, Rounding>(value);
  }
}

}  // namespace TRUEMUL_DETAIL

namespace truemul {

/// An integer, a float, a double or a `decimal`, with the policies that its operators follow. It is
/// the size of `T`. The other operand is a plain value or a `number` with the same policies.
template <detail::csharp_number T, overflow_policy OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native>
class number {
 public:
  using value_type = T;

  TRUEMUL_TAGGED constexpr number() noexcept = default;

  /// A value that does not fit meets the policies, as in a cast; `overflow::null` throws here.
  template <detail::assignable_number<T> From>
  TRUEMUL_TAGGED constexpr number(From from)
      : value_(detail::convert_number<T, OverflowPolicy, RoundingPolicy>(from)) {}

  /// Explicit where an integer narrows or the policies change.
  template <detail::assignable_number<T> From, class Overflow, class Rounding>
  TRUEMUL_TAGGED constexpr explicit((detail::integer<T> && !detail::holds_all<T, From>) ||
                                    !std::same_as<number<T, Overflow, Rounding>, number>)
      number(number<From, Overflow, Rounding> from)
      : number(from.value()) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr T value() const noexcept { return value_; }
  TRUEMUL_TAGGED constexpr explicit operator T() const noexcept { return value_; }

  /// C#'s cast to any other arithmetic type, under this number's policies.
  template <class To>
    requires(!std::same_as<To, T> && (std::is_arithmetic_v<To> || detail::csharp_number<To>))
  TRUEMUL_TAGGED constexpr explicit operator To() const {
    return detail::cast_number<To, OverflowPolicy, RoundingPolicy>(value_);
  }

 private:
  T value_{};
};

template <detail::csharp_number T>
number(T) -> number<T>;

/// A value in C#'s checked context.
template <detail::csharp_number T>
using checked = number<T, overflow::checked>;

/// A value in C#'s unchecked context.
template <detail::csharp_number T>
using unchecked = number<T, overflow::unchecked>;

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <class T>
inline constexpr bool is_number_type = false;
template <class T, class Overflow, class Rounding>
inline constexpr bool is_number_type<number<T, Overflow, Rounding>> = true;

template <class T>
concept number_type = is_number_type<T>;

template <class T, class Overflow, class Rounding>
struct stream_hint<number<T, Overflow, Rounding>> : include_truemul_iostream_hpp {};

}  // namespace TRUEMUL_DETAIL

template <truemul::detail::number_type N>
struct std::hash<N> {
  TRUEMUL_TAGGED std::size_t operator()(N x) const noexcept {
    if constexpr (truemul::detail::integer<typename N::value_type>) {
      return truemul::detail::hash_words(truemul::detail::to_words(x.value()));
    } else {
      return std::hash<typename N::value_type>{}(x.value());
    }
  }
};

/// Those of the value's type.
template <truemul::detail::number_type N>
class std::numeric_limits<N> : public std::numeric_limits<typename N::value_type> {
  using base = numeric_limits<typename N::value_type>;

  TRUEMUL_TAGGED static constexpr N make(typename N::value_type x) noexcept {
    return truemul::detail::same_bits_as<N>(x);
  }

 public:
  TRUEMUL_TAGGED static constexpr N(max)() noexcept { return make((base::max)()); }
  TRUEMUL_TAGGED static constexpr N(min)() noexcept { return make((base::min)()); }
  TRUEMUL_TAGGED static constexpr N lowest() noexcept { return make(base::lowest()); }
  TRUEMUL_TAGGED static constexpr N epsilon() noexcept { return make(base::epsilon()); }
  TRUEMUL_TAGGED static constexpr N round_error() noexcept { return make(base::round_error()); }
  TRUEMUL_TAGGED static constexpr N denorm_min() noexcept { return make(base::denorm_min()); }
  TRUEMUL_TAGGED static constexpr N infinity() noexcept { return make(base::infinity()); }
  TRUEMUL_TAGGED static constexpr N quiet_NaN() noexcept { return make(base::quiet_NaN()); }
  TRUEMUL_TAGGED static constexpr N signaling_NaN() noexcept { return make(base::signaling_NaN()); }
};
