// A call of `multiply_columns`: checked at compile time, planned, run, and its error raised.
#pragma once

#include <truemul/columns/operands.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Whether a scalar is all that keeps a product from the vector kernel, as the int 3 does beside a
/// column of int8. If its value converts exactly, converting it changes no answer.
template <class Result, class Scalar, class Column>
concept worth_converting =
    std::same_as<Scalar, scalar_operand<typename Scalar::element>> &&
    (integer<typename Scalar::element> || floating<typename Scalar::element>) &&
    (integer<Result> || floating<Result>) && loads_exactly<Result, typename Column::element> &&
    !loads_exactly<Result, typename Scalar::element>;

template <class Result, class From>
constexpr outcome<Result> convert_exactly(From value) noexcept {
  if constexpr (integer<Result>) {
    return fit_integer<Result>(value);
  } else {
    return convert_to_float<Result>(value, rounding_mode::exact);
  }
}

template <class T, class Result, reaction OnOverflow, rounding_mode Mode, bool Converted = false,
          class A, class B>
TRUEMUL_INLINE column_result run_operands(const A& a, const B& b,
                                          const output_column& out) noexcept {
  using converted = scalar_operand<Result>;
  if constexpr (worth_converting<Result, A, B>) {
    if (const auto x = convert_exactly<Result>(a.value); x.error == error_kind::none) {
      return run_operands<T, Result, OnOverflow, Mode, true>(converted{x.value, a.is_null}, b, out);
    }
  } else if constexpr (worth_converting<Result, B, A>) {
    if (const auto y = convert_exactly<Result>(b.value); y.error == error_kind::none) {
      return run_operands<T, Result, OnOverflow, Mode, true>(a, converted{y.value, b.is_null}, out);
    }
  }
  return run_columns(
      plan_for<T, Result, typename A::element, typename B::element, OnOverflow, Mode, Converted>(),
      a.erased(), b.erased(), out);
}

/// An operand's value in one row, for a message.
template <class Argument>
auto value_at(const Argument& argument, std::size_t row) noexcept {
  if constexpr (column_traits<const Argument&>::is_scalar) {
    return present(argument);
  } else {
    return load<element_t<const Argument>>(row_of(erase_column<input_column>(argument), row));
  }
}

/// Stops the build, with one message, at the first thing that is wrong with a call.
template <class T, class Overflow, class A, class B, class Out>
consteval bool is_valid_column_call() noexcept {
  using left = column_traits<const A&>;
  using right = column_traits<const B&>;
  using output = column_traits<Out&>;
  constexpr auto holds_values = []<class Column>(Column) {
    return Column::is_scalar ||
           !(may_be_null<typename Column::element> || string_like<typename Column::element>);
  };
  constexpr promotion promoted_type = promotion_of<T, element_t<const A>, element_t<const B>>;
  constexpr bool has_nulls =
      left::has_nulls || right::has_nulls || Overflow::for_integers == reaction::null;
  constexpr bool has_column = !left::is_scalar || !right::is_scalar;
  constexpr bool plain_values = holds_values(left{}) && holds_values(right{});
  constexpr bool right_type =
      data_type_of<element_t<Out>> == promoted_type.type && !may_be_null<element_t<Out>>;
  if constexpr (!has_column) {
    static_assert(
        has_column,
        "truemul: neither operand is a contiguous range; copy one into a vector, or call multiply");
  } else if constexpr (promoted_type.refused != refusal::none) {
    refuse<promoted_type.refused>();
  } else if constexpr (!plain_values) {
    static_assert(plain_values,
                  "truemul: a column holds plain values; pass nulls as nullable(values, bitmap), "
                  "and a string as a scalar");
  } else if constexpr (!output::is_writable) {
    static_assert(output::is_writable,
                  "truemul: the output must be a contiguous range, and neither it nor its bitmap "
                  "const");
  } else if constexpr (!right_type) {
    static_assert(right_type,
                  "truemul: the output's elements are not the result type (two int8_t promote to "
                  "int32_t); make them promote_t<A, B>, or name theirs: multiply_columns<T>(...)");
  } else if constexpr (has_nulls && !output::has_nulls) {
    static_assert(output::has_nulls,
                  "truemul: nulls can arise, so the output needs a bitmap; pass "
                  "nullable(out, out_bits)");
  } else {
    return true;
  }
  return false;
}

/// A kernel reports only the kind of an error. A string operand knows the cause and the position.
template <class Operand>
TRUEMUL_INLINE column_result with_cause_in(const Operand& operand,
                                           const column_result& nulls) noexcept {
  if constexpr (is_text_operand<typename Operand::element>) {
    const error_info error = nulls.error();
    if (error == error_kind::bad_text) return {0, at_row(operand.value.error(), error.row())};
  }
  return nulls;
}

/// `multiply_columns`, up to its error.
template <class T, class Overflow, class Rounding, class A, class B, class Out>
TRUEMUL_INLINE column_result compute_columns(const A& a, const B& b, Out& out) noexcept {
  using left = element_t<const A>;
  using right = element_t<const B>;
  using product_type = product_t<T, left, right>;
  constexpr rounding_mode mode = mode_for<Rounding, product_type>;
  using target = text_target<product_type, left, right>;
  const auto x = to_operand<target, mode>(a);
  const auto y = to_operand<target, mode>(b);
  const auto output = erase_column<output_column>(out);
  if constexpr (one_of<std::nullopt_t, left, right>) {
    return run_columns({}, x.erased(), y.erased(), output);
  } else {
    const column_result nulls =
        run_operands<T, product_type, reaction_for<Overflow, product_type>, mode>(x, y, output);
    return with_cause_in(y, with_cause_in(x, nulls));
  }
}

template <class T, class A, class B, class Out>
[[noreturn]] TRUEMUL_COLD void raise_column_error(const error_info& error, const A& a, const B& b,
                                                  Out& out) {
  if constexpr (!one_of<std::nullopt_t, A, B>) {
    if (error.row() != no_row) {
      raise_product<product_t<T, element_t<const A>, element_t<const B>>>(
          value_at(a, error.row()), value_at(b, error.row()), error.kind(), error.row());
    }
  }
  raise_column_fault(error, to_operand<void, rounding_mode::exact>(a).erased(),
                     to_operand<void, rounding_mode::exact>(b).erased(),
                     erase_column<output_column>(out));
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
