// From two operands to the family that computes their product.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/interval.hpp>
#include <truemul/product/text_operand.hpp>
#include <truemul/promotion.hpp>
#include <truemul/sql/product.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// An operand in one of the three forms that `fixed_product` takes.
template <class T>
TRUEMUL_INLINE constexpr auto to_factor(const T& operand) noexcept {
  if constexpr (floating<T>) {
    return to_binary(operand);
  } else if constexpr (exact_number<T>) {
    return to_exact(operand);
  } else {
    return operand;
  }
}

template <std::size_t Q, class A, class B>
TRUEMUL_INLINE constexpr fixed_outcome<Q> fixed_product_of(const A& a, const B& b,
                                                           const fixed_range<Q>& range,
                                                           rounding_mode mode) noexcept {
  if constexpr (exact_number<A>) {
    return fixed_product(to_exact(a), to_factor(b), range, mode);
  } else {
    return fixed_product(to_exact(b), to_factor(a), range, mode);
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

/// A rule set converts both operands to the floating result first.
template <floating F, class A, class B>
TRUEMUL_INLINE constexpr outcome<F> promoted_float_product(A a, B b, rounding_mode mode) noexcept {
  const outcome<F> x = convert_to_float<F>(a, mode);
  const outcome<F> y = convert_to_float<F>(b, mode);
  if (x.error != error_kind::none) return x;
  if (y.error != error_kind::none) return y;
  return guarded_product(x.value, y.value, mode);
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
  } else if constexpr (integer<Result>) {
    const auto whole = to_exact(a) * to_exact(b);
    return fit_integer<Result>(whole.magnitude, whole.negative);
  } else if constexpr (floating<Result>) {
    if constexpr (rule_set<T> && !(std::same_as<A, Result> && std::same_as<B, Result>)) {
      return promoted_float_product<Result>(a, b, Mode);
    } else {
      return float_product<Result>(a, b, Mode);
    }
  } else if constexpr (std::same_as<Result, decimal>) {
    return decimal_product(a, b, Mode);
  } else if constexpr (std::same_as<Result, dynamic_decimal>) {
    return dynamic_product(a, b, T::promote(type_of_value(a), type_of_value(b)), Mode);
  } else if constexpr (fits_by_type(data_type_of<Result>, data_type_of<A>, data_type_of<B>)) {
    return {access::make<Result>(
        proven_product<typename Result::unscaled_type>(unscaled_of(a), unscaled_of(b)))};
  } else {
    using form = exact_form<Result>;
    return form::pack(fixed_product_of(a, b, form::range, Mode));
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
  raise_about({show(a), " * ", show(b)}, error, data_type_of<Result>, row);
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

/// An operand that is known not to be null, with a string as a view.
template <class T>
TRUEMUL_INLINE constexpr auto present(const T& operand) noexcept {
  if constexpr (may_be_null<T>) {
    return present(*operand);  // NOLINT(bugprone-unchecked-optional-access)
  } else if constexpr (data_type_of<T>.id == type_id::string) {
    return view_of(operand);
  } else {
    return operand;
  }
}

/// Promotes, multiplies exactly and rounds once. What is left is to react.
template <class T, class Result, rounding_policy Rounding, class A, class B>
TRUEMUL_INLINE constexpr outcome<Result> compute(const A& a, const B& b) noexcept {
  constexpr rounding_mode mode = mode_for<Rounding, Result>;
  using target = text_target<Result, A, B>;
  return product<T, Result, mode>(prepare<target>(a, mode), prepare<target>(b, mode));
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
