// The result type of a product, as a trait and a concept.
#pragma once

#include <truemul/rules.hpp>

namespace truemul::detail {
using rule_function = promotion (*)(data_type, data_type);
}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

constexpr bool is_sql_number(data_type type) noexcept {
  return type.is_sql_decimal() || type.id == type_id::dynamic_decimal;
}

/// Whether a concrete result type takes an operand as it is.
constexpr bool takes(data_type result, data_type operand) noexcept {
  if (operand.is_integer() || operand.id == type_id::null) return true;
  if (result.is_floating()) return operand.is_floating();
  if (operand.id == type_id::decimal) return !result.is_integer();
  return result.is_sql_decimal() && is_sql_number(operand);
}

/// The answer for a concrete result type.
constexpr promotion fit_types(data_type result, data_type a, data_type b) noexcept {
  if (either_is(type_id::unsupported, a, b)) return refusal::unsupported_operand;
  const auto scales = [result](data_type interval, data_type factor) {
    return (interval.id == result.id || interval.id == type_id::null) &&
           (factor.is_number() || factor.id == type_id::null);
  };
  if (result.is_interval()) {
    if (scales(a, b) || scales(b, a)) return result;
  } else if (result.is_number() && result.id != type_id::dynamic_decimal) {
    if (takes(result, a) && takes(result, b)) return result;
  }
  return refusal::wrong_result_type;
}

/// Whether some family can compute what a rule set asks for. Beyond what a concrete type takes, a
/// rule set may read a string, and may scale a SQL decimal by a float.
constexpr bool computable(data_type result, data_type a, data_type b) noexcept {
  if (result.id == type_id::dynamic_decimal) {
    return (a.id == type_id::string && b.id == a.id) ||
           (either_is(result.id, a, b) && !a.is_interval() && !b.is_interval());
  }
  const auto with_extra = [result](data_type kept, data_type extra) {
    if (fit_types(result, kept, kept).refused != refusal::none) return false;
    if (extra.id == type_id::string) return result.id != type_id::decimal;
    return extra.is_floating() && result.is_sql_decimal();
  };
  return fit_types(result, a, b).refused == refusal::none || with_extra(a, b) || with_extra(b, a);
}

/// A rule set's answer. An untyped null takes the other operand's type, as in C#.
constexpr promotion promote_types(rule_function rules, data_type a, data_type b) {
  if (either_is(type_id::unsupported, a, b)) return refusal::unsupported_operand;
  if (either_is(type_id::null, a, b)) {
    const data_type other = a.id == type_id::null ? b : a;
    if (other.id == type_id::null) return type_id::int32;
    if (other.is_interval() || is_sql_number(other)) return other;
    const promotion squared = rules(other, other);
    return squared.refused != refusal::none && other.is_number() ? other : squared;
  }
  const promotion answer = rules(a, b);
  if (answer.refused != refusal::none || computable(answer.type, a, b)) return answer;
  return refusal::wrong_result_type;
}

/// The first template argument of `multiply`.
template <class T>
concept result_choice =
    rule_set<T> || (!may_be_null<T> && std::same_as<T, plain<T>> &&
                    (data_type_of<T>.is_number() || data_type_of<T>.is_interval()));

template <result_choice T, class A, class B>
inline constexpr promotion promotion_of = [] {
  if constexpr (rule_set<T>) {
    return promote_types(T::promote, data_type_of<A>, data_type_of<B>);
  } else {
    return fit_types(data_type_of<T>, data_type_of<A>, data_type_of<B>);
  }
}();

/// The result type, before any `std::optional` goes around it.
template <result_choice T, class A, class B>
using product_t =
    std::conditional_t<rule_set<T>,
                       cpp_type<promotion_of<T, A, B>.type.id, promotion_of<T, A, B>.type.precision,
                                promotion_of<T, A, B>.type.scale>,
                       T>;

template <class T, bool Wrap>
using optional_if = std::conditional_t<Wrap, std::optional<T>, T>;

/// What a refused call returns. It converts to anything, so that no second error follows.
struct refused_product {
  template <class T>
  constexpr operator T() const noexcept {
    return T{};
  }
};

/// Stops the build with the one message for `Reason`.
template <refusal Reason>
constexpr refused_product refuse() noexcept {
#define TRUEMUL_ASSERT(name, message) static_assert(Reason != refusal::name, "truemul: " message);
  TRUEMUL_REFUSALS(TRUEMUL_ASSERT)
#undef TRUEMUL_ASSERT
  return {};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul {

/// Whether `Rules` gives A * B a type.
template <class A, class B, class Rules = promoted>
concept promotable =
    rule_set<Rules> && (detail::promotion_of<Rules, A, B>.refused == refusal::none);

/// The type that `Rules` gives A * B: a `std::optional` if either operand may be null.
template <class A, class B, rule_set Rules = promoted>
  requires promotable<A, B, Rules>
using promote_t = detail::optional_if<detail::product_t<Rules, A, B>,
                                      detail::may_be_null<A> || detail::may_be_null<B>>;

}  // namespace truemul
