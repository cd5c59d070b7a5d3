// From two operands to the family that computes their product.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/detail/scalar/casts.hpp>
#include <truemul/detail/scalar/text_operand.hpp>
#include <truemul/detail/types/interval/by_engines.hpp>
#include <truemul/detail/types/sql/product.hpp>
#include <truemul/interval.hpp>

namespace TRUEMUL_DETAIL {

/// A number times a number or a text, at a fixed scale.
template <std::size_t Q, class A, class B>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fixed_product_of(const A& a, const B& b,
                                                           const fixed_range<Q>& range,
                                                           rounding_mode mode) noexcept {
  if constexpr (!exact_number<A> && exact_number<B>) {
    return fixed_product_of(b, a, range, mode);
  } else if constexpr (exact_number<A> && exact_number<B>) {
    return fit_fixed(to_exact(a) * to_exact(b), no_sticky, range, mode);
  } else if constexpr (std::same_as<B, leading_digits<4>>) {
    return fixed_product(to_exact(a), b, range, mode);
  } else {
    if constexpr (exact_number<A> && floating<B>) {
      if (const auto x = to_exact(a); x.scale == range.scale) {
        return fixed_product(x, to_binary(b), range, mode);
      }
    }
    return fit_fixed(real_product(a, b), range, mode);
  }
}

template <class T>
TRUEMUL_INLINE constexpr const auto& unscaled_of(const T& operand) noexcept {
  if constexpr (integer<T>) {
    return operand;
  } else {
    return access::state(operand);
  }
}

/// The type that a rule set is asked about when a `dynamic_decimal` is involved.
template <class T>
constexpr data_type type_of_value(const T& operand) noexcept {
  if constexpr (std::same_as<T, dynamic_decimal>) {
    return operand.type();
  } else if constexpr (std::same_as<T, leading_digits<4>>) {
    return type_id::string;
  } else {
    return data_type_of<T>;
  }
}

/// A product whose type the rule set gives at run time.
template <class A, class B>
constexpr outcome<dynamic_decimal> dynamic_product(const A& a, const B& b, promotion promoted_type,
                                                   rounding_mode mode) noexcept {
  const data_type type = promoted_type.type;
  if (!type.is_sql_decimal() || !is_valid_decimal(type.precision, type.scale)) {
    return {{}, error_kind::bad_argument};
  }
  return to_outcome(dynamic_from(
      fixed_product_of(a, b, range_of_digits<4>(type.precision, type.scale), mode), type));
}

template <floating F, class From>
TRUEMUL_INLINE constexpr outcome<F> convert_operand(const From& x, rounding_mode mode) noexcept {
  if constexpr (integer<From> || floating<From>) {
    return convert_to_float<F>(x, mode);
  } else if constexpr (exact_number<From>) {
    return fit_result<F>(to_exact(x), conversion_mode(mode));
  } else {
    return fit_result<F>(real_form<From>::of(x), conversion_mode(mode));
  }
}

template <floating F, class A, class B>
TRUEMUL_INLINE constexpr outcome<F> converted_product(A a, B b, rounding_mode mode) noexcept {
  const outcome<F> x = convert_operand<F>(a, mode);
  const outcome<F> y = convert_operand<F>(b, mode);
  if (x.error != error_kind::none) return x;
  if (y.error != error_kind::none) return y;
  return guarded_product(x.value, y.value, mode);
}

template <floating F, class A, class B>
TRUEMUL_NOINLINE constexpr F nearest_converted_product(A a, B b) noexcept {
  return converted_product<F>(a, b, rounding_mode::tie_to_even).value;
}

/// A rule set converts both operands to the floating result first.
template <floating F, class A, class B>
TRUEMUL_INLINE constexpr outcome<F> promoted_float_product(A a, B b, rounding_mode mode) noexcept {
  if constexpr (binary_number<A> && binary_number<B>) {
    if (suits_hardware(mode)) {
      F product{};
      if (hardware_product(a, b, product)) [[likely]] {
        return {product};
      }
      return {nearest_converted_product<F>(a, b)};
    }
  }
  return converted_product<F>(a, b, mode);
}

template <class T>
TRUEMUL_INLINE constexpr error_kind error_in(const T& operand) noexcept {
  if constexpr (is_text_operand<T>) {
    return operand.error().kind();
  } else {
    return error_kind::none;
  }
}

template <class T>
TRUEMUL_INLINE constexpr const auto& value_in(const T& operand) noexcept {
  if constexpr (is_text_operand<T>) {
    return *operand;
  } else {
    return operand;
  }
}

/// The exact product of two prepared operands, fitted to `Result`, which the choice `T` gave.
template <class T, class Result, rounding_mode Mode, class A, class B>
TRUEMUL_INLINE constexpr outcome<Result> product(const A& a, const B& b) noexcept {
  if constexpr (is_text_operand<A> || is_text_operand<B>) {
    if (error_in(a) != error_kind::none) return {{}, error_in(a)};
    if (error_in(b) != error_kind::none) return {{}, error_in(b)};
    if constexpr (floating<Result>) {
      return promoted_float_product<Result>(value_in(a), value_in(b), Mode);
    } else {
      return product<T, Result, Mode>(value_in(a), value_in(b));
    }
  } else if constexpr (integer<Result> && integer<A> && integer<B>) {
    return integer_product<Result>(a, b);
  } else if constexpr (floating<Result> && rule_set<T> &&
                       !(std::same_as<A, Result> && std::same_as<B, Result>)) {
    return promoted_float_product<Result>(a, b, Mode);
  } else if constexpr (floating<Result> && binary_number<A> && binary_number<B>) {
    return float_product<Result>(a, b, Mode);
  } else if constexpr (std::same_as<Result, decimal> && std::is_convertible_v<A, decimal> &&
                       std::is_convertible_v<B, decimal>) {
    return decimal_product(a, b, Mode);
  } else if constexpr (std::same_as<Result, dynamic_decimal>) {
    return dynamic_product(a, b, T::promote(type_of_value(a), type_of_value(b)), Mode);
  } else if constexpr (fits_by_type(data_type_of<Result>, data_type_of<A>, data_type_of<B>)) {
    return {access::make<Result>(
        proven_product<typename Result::unscaled_type>(unscaled_of(a), unscaled_of(b)))};
  } else if constexpr (fixed_point<Result>) {
    return exact_form<Result>::pack(fixed_product_of(a, b, exact_form<Result>::range, Mode));
  } else if constexpr (exact_number<A> && exact_number<B>) {
    return fit_result<Result>(to_exact(a) * to_exact(b), Mode);
  } else {
    return fit_result<Result>(real_product(a, b), Mode);
  }
}

/// An interval times a number, where that is more than a product at a fixed scale.
template <class Result, class A, class B>
constexpr outcome<Result> interval_product(const A& a, const B& b, const conventions& how,
                                           rounding_mode mode, reaction on_overflow) noexcept {
  if constexpr (!data_type_of<A>.is_interval()) {
    return interval_product<Result>(b, a, how, mode, on_overflow);
  } else {
    factor by = to_factor(b);
    if (const error_kind error = cast_factor(by, how, mode, on_overflow); error != error_kind::none)
      return {{}, error};
    if constexpr (std::same_as<Result, month_day_nano_interval>) {
      return from_span(span_product(to_span(a), by, how, mode));
    } else {
      const outcome<exact<6>> x =
          engine_interval_product(data_type_of<A>.id, to_factor(a), by, how, mode);
      if (x.error == error_kind::not_finite) return {{}, x.error};
      return fit_result<Result>(rounded<6>{x.value.magnitude, x.error != error_kind::none},
                                x.value.negative, mode);
    }
  }
}

/// `product`, after whatever else the choice `T` says about two prepared operands.
template <class T, class Result, rounding_mode Mode, class A, class B>
TRUEMUL_INLINE constexpr outcome<Result> conventional_product(const A& a, const B& b,
                                                              reaction on_overflow) noexcept {
  if constexpr (is_text_operand<A> || is_text_operand<B> || std::same_as<Result, dynamic_decimal>) {
    return product<T, Result, Mode>(a, b);
  } else {
    constexpr conventions how = promotion_of<T, A, B>.conventions;
    constexpr data_type result = data_type_of<Result>;
    constexpr auto is_implied = [result](data_type cast) {
      return cast.id == type_id::unsupported || (cast == result && result.is_floating());
    };
    if constexpr (how.limits_integers && (integer<A> || integer<B>)) {
      const auto is_beyond = [result]<class X>(const X& x) {
        if constexpr (integer<X>) return is_beyond_float(to_exact(x).magnitude, result);
        return false;
      };
      if (is_beyond(a) || is_beyond(b)) return {{}, error_kind::inexact};
    }
    if constexpr (is_split_interval(result) || how.intervals != interval_method::exact) {
      return interval_product<Result>(a, b, how, Mode, on_overflow);
    } else if constexpr (is_implied(how.a_as) && is_implied(how.b_as)) {
      return product<T, Result, Mode>(a, b);
    } else {
      factor x = to_factor(a);
      factor y = to_factor(b);
      const error_kind error = cast_operands(x, y, how, Mode, on_overflow);
      if (error != error_kind::none) return {{}, error};
      return fit_result<Result>(real_product(x, y), Mode);
    }
  }
}

/// A string beside a decimal is multiplied digit for digit; only two strings are both converted.
template <class Result, class A, class B>
using text_target =
    std::conditional_t<std::same_as<Result, dynamic_decimal> && data_type_of<A> != data_type_of<B>,
                       void, Result>;

template <class Result, class A, class B>
[[noreturn]] TRUEMUL_COLD void raise_product(A a, B b, error_kind error, std::size_t row = no_row) {
  raise_if_unreadable<text_target<Result, A, B>>(a, data_type_of<Result>, row);
  raise_if_unreadable<text_target<Result, A, B>>(b, data_type_of<Result>, row);
  raise_about({shown(a), " * ", shown(b)}, error, data_type_of<Result>, row);
}

template <class T>
TRUEMUL_INLINE constexpr bool is_null(const T& operand) noexcept {
  if constexpr (std::same_as<T, std::nullopt_t>) {
    return true;
  } else if constexpr (may_be_null<T>) {
    return !operand.has_value();
  } else {
    return false;
  }
}

/// An operand that is known not to be null, with a string as a view, an enum as an integer, and a
/// program's own type as the one that stands for it.
template <class T>
TRUEMUL_INLINE constexpr auto present(const T& operand) noexcept(!any_represented<T>) {
  if constexpr (may_be_null<T>) {
    return present(*operand);  // NOLINT(bugprone-unchecked-optional-access)
  } else if constexpr (has_representation<T>) {
    return underlying_t<T>(representation<T>::get(operand));
  } else if constexpr (data_type_of<T>.id == type_id::string) {
    return view_of(operand);
  } else if constexpr (unscoped_enum<T>) {
    return +operand;
  } else {
    return operand;
  }
}

/// A program's own operand as the type that stands for it, null or not. Any other is left as it is.
template <class T>
TRUEMUL_INLINE constexpr decltype(auto) underlying(const T& operand) {
  if constexpr (!has_representation<plain<T>>) {
    return (operand);
  } else if constexpr (may_be_null<T>) {
    return is_null(operand) ? std::nullopt : std::optional{present(operand)};
  } else {
    return present(operand);
  }
}

template <class T, rounding_policy Rounding, class A, class B>
inline constexpr rounding_mode mode_of = resolve_for_pair(promotion_of<T, A, B>, Rounding::mode);

/// Promotes, multiplies exactly, rounds once and reacts.
template <class T, class Result, rounding_policy Rounding, class A, class B>
TRUEMUL_INLINE constexpr outcome<Result> compute(const A& a, const B& b,
                                                 reaction on_overflow) noexcept {
  constexpr rounding_mode mode = mode_of<T, Rounding, A, B>;
  using target = text_target<Result, A, B>;
  return react(conventional_product<T, Result, mode>(prepare<target>(a, mode),
                                                     prepare<target>(b, mode), on_overflow),
               on_overflow);
}

}  // namespace TRUEMUL_DETAIL
