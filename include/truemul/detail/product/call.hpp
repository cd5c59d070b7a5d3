// A call of `multiply_columns`: checked at compile time, planned, run, and its error raised.
#pragma once

#include <truemul/detail/batch/arguments.hpp>
#include <truemul/detail/batch/run.hpp>
#include <truemul/detail/product/scalar_loop.hpp>
#include <truemul/detail/product/typed_plan.hpp>

namespace TRUEMUL_DETAIL {

/// The type of an operand's bytes. One that no kernel can read passes for a string.
template <class Element>
inline constexpr data_type stored_type =
    is_text_operand<Element> || !lies_as_described<Element> ? type_id::string
                                                            : data_type_of<Element>;

/// The spec of a call, into a `Result` that may have more storage than the choice `T` gives.
template <class T, class Result, class A, class B, class Overflow, rounding_mode Mode>
inline constexpr product_spec typed_spec = [] {
  promotion typed = data_type_of<Result>;
  if constexpr (!is_text_operand<A> && !is_text_operand<B>)
    typed.conventions = promotion_of<T, A, B>.conventions;
  return spec_for(stored_type<A>, stored_type<B>, typed, nullptr, choice_of<Overflow>, Mode);
}();

/// The spec once a scalar has been converted to the result's type. A float counts as cast.
template <class Result, class A, class B, class Overflow, rounding_mode Mode>
inline constexpr product_spec converted_spec = [] {
  const promotion typed = data_type_of<Result>;
  return spec_for(data_type_of<A>, data_type_of<B>,
                  floating<Result> ? typed.casting(typed.type, typed.type) : typed, nullptr,
                  choice_of<Overflow>, Mode);
}();

template <class To, class From>
concept widens_to = (word_integer<To> || floating<To>) && (word_integer<From> || floating<From>) &&
                    loads_exactly(layout_of(data_type_of<To>), layout_of(data_type_of<From>));

/// Whether a scalar is all that keeps a product from lanes of the result's type, as the int 3 does
/// beside a column of int8. If its value converts exactly, converting it changes no answer.
template <class T, class Result, class Scalar, class Column, class Value = typename Scalar::element>
concept worth_converting =
    std::same_as<Scalar, scalar_operand<Value>> && binary_number<Value> &&
    (floating<Result> || integer<Value>) && widens_to<Result, typename Column::element> &&
    !widens_to<Result, Value> && (!rule_set<T> || one_of<T, promoted, rules::csharp, rules::sql>);

template <class Result, class From>
constexpr outcome<Result> convert_exactly(From value) noexcept {
  if constexpr (integer<Result>) {
    return fit_integer<Result>(value);
  } else {
    return convert_to_float<Result>(value, rounding_mode::exact);
  }
}

/// The reaction that is compiled into a scalar row. Floats never react, and the loop makes the
/// nulls, so both use `raise` and share its code.
template <class Result, class Overflow>
inline constexpr reaction row_reaction =
    floating<Result> || reaction_for<Overflow, Result> == reaction::null
        ? reaction::raise
        : reaction_for<Overflow, Result>;

template <class Result, class Overflow, rounding_mode Mode, class X, class Y>
TRUEMUL_INLINE column_result run_converted(const X& a, const Y& b,
                                           const output_column& out) noexcept {
  using A = typename X::element;
  using B = typename Y::element;
  const product_plan* plan = nullptr;
  if constexpr (floating<Result>) {
    plan = &typed_plan<converted_spec<Result, A, B, Overflow, Mode>,
                       converted_row<Result, A, B, Mode>>();
  } else {
    plan = &typed_plan<converted_spec<Result, A, B, Overflow, Mode>,
                       typed_row<Result, Result, A, B, row_reaction<Result, Overflow>, Mode>>();
  }
  return run_columns(*plan, column_pair(erase_all(a, b)), out);
}

template <class T, class Result, class Overflow, rounding_mode Mode, class X, class Y>
TRUEMUL_INLINE column_result run_operands(const X& a, const Y& b,
                                          const output_column& out) noexcept {
  using converted = scalar_operand<Result>;
  if constexpr (worth_converting<T, Result, X, Y>) {
    if (const auto x = convert_exactly<Result>(a.value); x.error == error_kind::none) {
      return run_converted<Result, Overflow, Mode>(converted{x.value, a.is_null}, b, out);
    }
  } else if constexpr (worth_converting<T, Result, Y, X>) {
    if (const auto y = convert_exactly<Result>(b.value); y.error == error_kind::none) {
      return run_converted<Result, Overflow, Mode>(a, converted{y.value, b.is_null}, out);
    }
  }
  using A = typename X::element;
  using B = typename Y::element;
  using row = typed_row<T, Result, A, B, row_reaction<Result, Overflow>, Mode>;
  return run_columns(typed_plan<typed_spec<T, Result, A, B, Overflow, Mode>, row>(),
                     column_pair(erase_all(a, b)), out);
}

/// A scalar by value, so that its message is right even if it was a row of the output.
template <class Argument>
using snapshot =
    std::conditional_t<column_traits<const Argument&>::is_scalar && !string_like<plain<Argument>>,
                       const Argument, const Argument&>;

/// An operand's value in one row, for a message.
template <class Argument>
auto value_at(const Argument& argument, std::size_t row) {
  if constexpr (column_traits<const Argument&>::is_scalar) {
    return present(argument);
  } else if constexpr (converted_column<const Argument>) {
    return present(*reinterpret_cast<const element_t<const Argument>*>(
        row_of(erase_column<input_column>(argument), row)));
  } else {
    return present(
        load<element_t<const Argument>>(row_of(erase_column<input_column>(argument), row)));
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
  constexpr bool has_range = !left::is_scalar || !right::is_scalar;
  constexpr bool plain_values = holds_values(left{}) && holds_values(right{});
  // A SQL decimal may be written in any storage that holds it.
  constexpr data_type written = data_type_of<element_t<Out>>;
  constexpr bool right_type =
      written.id == promoted_type.type.id && written.precision == promoted_type.type.precision &&
      written.scale == promoted_type.type.scale && !may_be_null<element_t<Out>> &&
      (lies_as_described<element_t<Out>> ||
       (represented<element_t<Out>> && written.id != type_id::dynamic_decimal));
  if constexpr (any_bare_pointer<A, B, Out>) {
    refuse_pointer<A>();
  } else if constexpr (!has_range) {
    static_assert(
        has_range,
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

/// Whether `underlying_column` changes any of a call's arguments.
template <class... Arguments>
concept any_unwraps =
    ((represented<plain<element_t<Arguments>>> && !converted_column<Arguments>) || ...);

/// `multiply_columns`, up to its error.
template <class T, class Overflow, class Rounding, class A, class B, class Out>
TRUEMUL_INLINE column_result compute_columns(const A& a, const B& b, Out& out) noexcept {
  using left = element_t<const A>;
  using right = element_t<const B>;
  using product_type = underlying_t<element_t<Out>>;
  constexpr rounding_mode mode = mode_of<T, Rounding, left, right>;
  using target = text_target<product_type, left, right>;
  const auto x = to_operand<target, mode>(a);
  const auto y = to_operand<target, mode>(b);
  const auto output = erase_column<output_column>(out);
  if constexpr (one_of<std::nullopt_t, left, right>) {
    product_plan nothing{};
    nothing.spec.result.type = data_type_of<product_type>;
    return run_columns(nothing, column_pair(erase_all(x, y)), output);
  } else if constexpr (any_represented<left, right, element_t<Out>>) {
    using X = typename decltype(x)::element;
    using Y = typename decltype(y)::element;
    using row = typed_row<T, product_type, underlying_t<X>, underlying_t<Y>,
                          row_reaction<product_type, Overflow>, mode>;
    static constexpr product_plan plan{typed_spec<T, product_type, X, Y, Overflow, mode>,
                                       {scalar_rows<represented_row<row, X, Y, element_t<Out>>>}};
    return run_columns(plan, column_pair(erase_all(x, y)), output);
  } else {
    const column_result nulls = run_operands<T, product_type, Overflow, mode>(x, y, output);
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
  raise_error(describe_column_fault(error,
                                    erase_all(to_operand<void, rounding_mode::exact>(a),
                                              to_operand<void, rounding_mode::exact>(b)),
                                    erase_column<output_column>(out), " * "));
}

}  // namespace TRUEMUL_DETAIL
