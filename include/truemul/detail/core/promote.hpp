// From a rule set or a concrete type, and the operands' types, to a result's type and casts.
#pragma once

#include <truemul/detail/core/outcome.hpp>
#include <truemul/rules.hpp>

namespace truemul::detail {

using rule_function = promotion (*)(data_type, data_type);
using sum_function = data_type (*)(data_type);

/// A rule set as a value. Only an engine's and Substrait's have a `sum_type`.
struct rule_functions {
  rule_function promote = nullptr;
  sum_function sum_type = nullptr;
  bool types_nulls = false;  // as in an engine, the null type stands for the other operand's
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <class Rules>
concept types_its_sums = requires(data_type type) { type = Rules::sum_type(type); };

template <rule_set Rules>
inline constexpr rule_functions functions_of = [] {
  if constexpr (types_its_sums<Rules>) {
    return rule_functions{Rules::promote, Rules::sum_type,
                          !std::derived_from<Rules, rules::substrait>};
  } else {
    return rule_functions{Rules::promote};
  }
}();

/// A result type, with a decimal in the width that its engine exports, if there is one.
constexpr data_type in_engines_width(const promotion& answer) noexcept {
  data_type type = answer.type;
  if (type.is_sql_decimal() && answer.conventions.arrow_bytes != 0) {
    type.bytes = answer.conventions.arrow_bytes;
  }
  return type;
}

/// The type of a sum of products: the product's with ten more digits.
constexpr data_type type_of_sum(const promotion& product) noexcept {
  return with_more_digits(product.type, 10, product.conventions.most_digits);
}

/// The type of a sum under a rule set that has its own `sum_type`. It is a separate overload
/// because GCC, under its sanitizers, cannot compare a function with null in a constant.
constexpr data_type type_of_sum(const promotion& product, sum_function engine) {
  return engine(in_engines_width(product));
}

constexpr bool is_sql_number(data_type type) noexcept {
  return type.is_sql_decimal() || type.id == type_id::dynamic_decimal;
}

/// The answer for a concrete result type.
constexpr promotion fit_types(data_type result, data_type a, data_type b) noexcept {
  if (either_is(type_id::unsupported, a, b)) return refusal::unsupported_operand;
  const auto is_factor = [](data_type type) {
    return type.is_number() || type.id == type_id::null;
  };
  const auto scales = [=](data_type interval, data_type by) {
    return (interval.id == result.id || interval.id == type_id::null) && is_factor(by);
  };
  if (result.is_interval()) {
    if (scales(a, b) || scales(b, a)) return result;
  } else if (result.is_number() && result.id != type_id::dynamic_decimal) {
    if (is_factor(a) && is_factor(b)) return result;
  }
  return refusal::wrong_result_type;
}

/// Whether some family can compute what a rule set asks for. Beyond what a concrete type takes, a
/// rule set may read a string, and may spill a fraction of a month.
constexpr bool computable(data_type result, data_type a, data_type b) noexcept {
  if (result.id == type_id::dynamic_decimal) {
    return (a.id == type_id::string && b.id == a.id) ||
           (either_is(result.id, a, b) && !a.is_interval() && !b.is_interval());
  }
  const auto with_extra = [result](data_type kept, data_type extra) {
    if (!kept.is_number() || result.id == type_id::decimal) return false;
    if (result.id == type_id::month_day_nano_interval) {
      return extra.id == type_id::year_month_interval || extra.id == type_id::month_interval;
    }
    return extra.id == type_id::string &&
           (kept.is_integer() || (result.is_floating() && kept.is_floating()) ||
            (result.is_sql_decimal() && !kept.is_floating())) &&
           result.is_number();
  };
  return fit_types(result, a, b).refused == refusal::none || with_extra(a, b) || with_extra(b, a);
}

/// Whether a cast to `to` keeps every value of `from` as it is, or at least every one that fits.
constexpr bool keeps_digits(data_type from, data_type to) noexcept {
  return (from.is_integer() || from.is_sql_decimal()) && !to.is_floating() &&
         to.scale >= from.scale;
}

/// The cast that an operand needs, if any can change it.
constexpr data_type needed_cast(data_type from, data_type to, data_type result) noexcept {
  if (to.id == type_id::unsupported && result.is_floating()) to = result;
  if (!from.is_number() || !is_column_number(to) || (from.is_floating() && from == to)) return {};
  if (!keeps_digits(from, to)) return to;
  const bool fits = to.is_sql_decimal()
                        ? digits_of(from) - from.scale <= to.precision - to.scale
                        : from.is_integer() &&
                              (from == to || (from.bytes < to.bytes &&
                                              to.is_signed_integer() >= from.is_signed_integer()));
  return fits ? data_type{} : to;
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
  if (answer.refused != refusal::none) return answer;
  const data_type result = answer.type;
  if (result.is_sql_decimal() && !is_valid_decimal(1, result.scale))
    return refusal::too_many_digits;
  if (!computable(result, a, b)) return refusal::wrong_result_type;
  return answer.casting(needed_cast(a, answer.conventions.a_as, result),
                        needed_cast(b, answer.conventions.b_as, result));
}

/// What `mode` means under a rule set's answer.
constexpr rounding_mode resolve_for(const promotion& answer, rounding_mode mode) noexcept {
  return resolve(mode == rounding_mode::native ? answer.conventions.native : mode, answer.type);
}

/// What `mode` means for a product of two. An engine scales an interval by steps of its own, and
/// there `native` stays unresolved to ask for them.
constexpr rounding_mode resolve_for_pair(const promotion& answer, rounding_mode mode) noexcept {
  return answer.conventions.intervals == interval_method::exact ? resolve_for(answer, mode) : mode;
}

/// The first template argument of `multiply`.
template <class T>
concept result_choice = rule_set<T> || has_representation<T> ||
                        (!may_be_null<T> && std::same_as<T, plain<T>> && !std::is_enum_v<T> &&
                         (data_type_of<T>.is_number() || data_type_of<T>.is_interval()));

/// The answer for two operands, or for more from left to right.
template <result_choice T>
constexpr promotion promote_factors(std::initializer_list<data_type> factors) {
  promotion answer = *factors.begin();
  data_type padded{};
  for (const data_type& next : factors) {
    if (next.bytes > larger(bytes_for(next.precision), padded.bytes) && next.is_sql_decimal()) {
      padded = next;
    }
    if (&next == factors.begin() || answer.refused != refusal::none) continue;
    if (factors.size() > 2 && either_is(type_id::string, answer.type, next)) {
      return refusal::wrong_result_type;
    }
    if constexpr (rule_set<T>) {
      answer = promote_types(T::promote, answer.type, next);
      // A result has the least storage, unless an operand asked for more than it needs.
      if (answer.type.is_sql_decimal()) answer.type.bytes = bytes_for(answer.type.precision);
      answer.type = no_narrower_than(answer.type, padded, padded);
    } else if (answer.type.is_number() && next.is_number() && &next + 1 != factors.end()) {
      answer = next;
    } else {
      answer = fit_types(data_type_of<T>, answer.type, next);
    }
  }
  return answer;
}

template <result_choice T, class... Factors>
inline constexpr promotion promotion_of = promote_factors<T>({data_type_of<Factors>...});

/// The result type, before any `std::optional` goes around it.
template <result_choice T, class... Factors>
using product_t = std::conditional_t<
    rule_set<T>,
    cpp_type<promotion_of<T, Factors...>.type.id, promotion_of<T, Factors...>.type.precision,
             promotion_of<T, Factors...>.type.scale, promotion_of<T, Factors...>.type.bytes>,
    T>;

template <class T, bool Wrap>
using optional_if = std::conditional_t<Wrap, std::optional<T>, T>;

/// What a refused call returns. It converts to anything, so that no second error follows.
struct refused_product {
  template <class T>
  constexpr operator T() const noexcept {
    return T{};
  }
  template <class Stream>
    requires requires(Stream& out) { out.flush(); }
  friend Stream& operator<<(Stream& out, refused_product /*refused*/) noexcept {
    return out;
  }
};

/// A comparison in a static_assert would add ten lines of notes on its operands.
template <refusal A, refusal B>
inline constexpr bool differ = A != B;

/// Stops the build with the one message for `Reason`.
template <refusal Reason>
constexpr std::conditional_t<Reason == refusal::uint64_with_signed, std::uint64_t, refused_product>
refuse() noexcept {
#define TRUEMUL_ASSERT(name, message) \
  static_assert(differ<Reason, refusal::name>, "truemul: " message);
  TRUEMUL_REFUSALS(TRUEMUL_ASSERT)
#undef TRUEMUL_ASSERT
  return {};
}

}  // namespace TRUEMUL_DETAIL
