// What a template's sum takes, how it adds its operands, and the type of its value.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include <truemul/columns.hpp>
#include <truemul/detail/aggregate/bytes.hpp>
#include <truemul/detail/aggregate/run.hpp>
#include <truemul/detail/batch/ranges.hpp>
#include <truemul/formula.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
concept summand =
    is_summable(data_type_of<T>) && lies_as_described<underlying_t<T>> && !may_be_null<T>;

template <class Argument>
inline constexpr bool is_column = !column_traits<const Argument&>::is_scalar;

/// What an operand's rows are, with no optional around them.
template <class Argument>
using summand_of = decltype(present(std::declval<element_t<const Argument>>()));

/// A column of `T` in any storage, or a scalar that converts to `T`.
template <class Argument, class T>
concept operand_of =
    (is_column<Argument> && !converted_column<const Argument> &&
     summand<element_t<const Argument>> &&
     stored_type_of(data_type_of<element_t<const Argument>>) == stored_type_of(data_type_of<T>)) ||
    std::same_as<Argument, std::nullopt_t> || std::is_convertible_v<plain<Argument>, T> ||
    (any_represented<Argument, T> &&
     std::is_convertible_v<underlying_t<plain<Argument>>, underlying_t<T>>);

template <class T, class A, class B>
inline constexpr promotion sum_promotion_of = [] {
  promotion answer = promotion_of<T, A, B>;
  if constexpr (types_its_sums<T>) answer.type = type_of_sum(answer, functions_of<T>.sum_type);
  if constexpr (rule_set<T> && !types_its_sums<T>) answer.type = type_of_sum(answer);
  // As Arrow holds a HUGEINT.
  if (!TRUEMUL_HAS_INT128 && answer.type.id == type_id::int128)
    answer.type = {type_id::sql_decimal, 38, 0};
  return answer;
}();

template <class T, class A, class B>
inline constexpr data_type sum_type_of = sum_promotion_of<T, A, B>.type;

template <class T, class A, class B>
using sum_result_t =
    std::conditional_t<rule_set<T>,
                       cpp_type<sum_type_of<T, A, B>.id, sum_type_of<T, A, B>.precision,
                                sum_type_of<T, A, B>.scale, sum_type_of<T, A, B>.bytes>,
                       T>;

template <class Range>
concept group_numbers = value_range<const Range&> && word_integer<element_t<const Range>>;

template <class A, class B>
inline constexpr sum_format format_of = format_of_sum(data_type_of<A>, data_type_of<B>);

/// The value of a `product_sum`, or of a group. An error names `row`, which may be none.
template <class Choices, class A, class B, class Sum>
constexpr auto fit_sum(const Sum& sum, std::size_t row = no_row) {
  using T = typename Choices::type;
  if constexpr (constexpr refusal reason = promotion_of<T, A, B>.refused; reason != refusal::none) {
    return refuse<reason>();
  } else {
    using sum_type = sum_result_t<T, A, B>;
    using deliver = delivery<Choices, sum_type>;
    constexpr rounding_mode mode = resolve_for(sum_promotion_of<T, A, B>, Choices::round_by::mode);
    const outcome<sum_type> answer =
        react(fit_result<sum_type>(real_form<Sum>::of(sum, mode), mode), deliver::on_overflow);
    if constexpr (!Choices::returns_errors) {
      if (deliver::must_raise(answer.error))
        raise_about({shown(sum_name{sum.count()})}, answer.error, data_type_of<sum_type>, row);
    }
    return deliver::of(answer);
  }
}

/// A scalar as the type that stands for `Operand`, which must hold it exactly.
template <class Operand, class Scalar, class T = underlying_t<Operand>>
TRUEMUL_INLINE constexpr T exactly_as(const Scalar& x) {
  if constexpr (std::same_as<Scalar, std::nullopt_t>) {
    return T{};
  } else if constexpr (std::same_as<underlying_t<plain<Scalar>>, T>) {
    return is_null(x) ? T{} : present(x);
  } else {
    return is_null(x) ? T{} : number_cast<T, overflow::error, rounding::exact>(present(x));
  }
}

template <class T, class Argument>
TRUEMUL_INLINE auto to_summand(const Argument& argument) {
  if constexpr (is_column<Argument>) {
    return to_operand<void, rounding_mode::exact>(argument);
  } else {
    return scalar_operand<underlying_t<T>>{exactly_as<T>(argument), is_null(argument)};
  }
}

/// Adds the products of two operands, or with `SumsWeights` the second where the first is not null.
/// Returns false, with nothing added, if their lengths differ.
template <bool SumsWeights = false, class X, class Y>
bool add_rows(const sum_view& sum, const X& x, const Y& y) {
  const std::array in = erase_all(x, y);
  if (!in[0].is_scalar && !in[1].is_scalar && in[0].rows != in[1].rows) return false;
  constexpr layout first = SumsWeights ? layout::int8 : layout_for<typename X::element>;
  const sum_part part{sum.format, sum_plan_for<first, layout_for<typename Y::element>>(),
                      SumsWeights};
  if (sum_columns(part, column_pair(in), in[std::size_t{in[0].is_scalar}].rows, {}, sum) !=
      error_kind::none)
    raise_cause(too_many_rows);
  return true;
}

/// A formula's rows, for a sum of an `A` by a `B`. formula_columns.hpp defines it.
template <class A, class B, class Term>
struct summed_term;

inline constexpr error_info unequal_ranges{error_kind::bad_argument,
                                           "the ranges have unequal lengths"};

/// Whether two operands, as `batch_of` gives them, have a sum.
template <class A, class B>
concept summable_pair =
    summand<summand_of<A>> && summand<summand_of<B>> && (is_column<A> || is_column<B>);

template <class... Operands>
// NOLINTNEXTLINE(misc-redundant-expression): two operands may have one type
inline constexpr bool either_has_nulls = (column_traits<const Operands&>::has_nulls || ...);

}  // namespace TRUEMUL_DETAIL
