// A template's formula over columns: its operands, its program, and its ends.
#pragma once

#include <vector>

#include <truemul/detail/interpreter/sum.hpp>
#include <truemul/formula.hpp>
#include <truemul/grouped_sum.hpp>

namespace truemul::detail {

/// A column as an operand. `View` is a span or a `nullable_column`.
template <class View, bool IsPrinted = false>
struct column_term {
  View view;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <class View, bool IsPrinted>
inline constexpr bool has_column<column_term<View, IsPrinted>> = true;

/// Only a call that has been refused shows one.
template <class View, bool IsPrinted>
struct message_form<column_term<View, IsPrinted>> {
  static void write(const message_sink& out, const column_term<View, IsPrinted>& /*column*/) {
    out.write({"a column"});
  }
};

/// A contiguous range, or a `nullable` one.
template <class T>
concept column_argument =
    !formula_operand<std::remove_cvref_t<T>> && is_column<std::remove_cvref_t<T>>;

/// A formula and a column, in either order. The formula is tested first, since any type's operators
/// may come here, even while that type is too incomplete to be asked whether it is a range.
template <class A, class B>
concept formula_and_column = (is_formula<std::remove_cvref_t<A>> && column_argument<B>) ||
                             (is_formula<std::remove_cvref_t<B>> && column_argument<A>);

template <class T>
concept column_element = value_number<T> && !std::same_as<underlying_t<T>, dynamic_decimal> &&
                         (lies_as_described<T> || represented<T>);

template <bool IsPrinted = false, class Column>
constexpr auto term_of_column(Column&& column) noexcept {
  using given = const std::remove_reference_t<Column>;
  static_assert(column_element<element_t<given>>,
                "truemul: a formula's column holds integers, floats, decimals or SQL decimals; "
                "pass nulls as nullable(values, bitmap)");
  if constexpr (value_range<given&>) {
    constexpr bool outlives_call = std::ranges::borrowed_range<Column>;
    static_assert(outlives_call,
                  "truemul: a formula only views its columns, so a temporary container would "
                  "dangle; name it first");
    using view = std::span<const element_t<given>>;
    return column_term<view, IsPrinted>{view(std::ranges::data(column), std::ranges::size(column))};
  } else {
    using view = nullable_column<const element_t<given>, const std::uint8_t>;
    return column_term<view, IsPrinted>{{column.values, column.validity, column.bit_offset}};
  }
}

/// One side of an operator between a formula and a column.
template <class T>
constexpr auto side_of(T&& x) noexcept {
  if constexpr (column_argument<T>) {
    return term_of_column(static_cast<T&&>(x));
  } else {
    return term_of(x);
  }
}

template <operation Operator, class A, class B>
constexpr auto join_with_column(A&& a, B&& b) noexcept {
  return formula(make_term<Operator>(side_of(static_cast<A&&>(a)), side_of(static_cast<B&&>(b))));
}

/// What a term's type says about it.
struct term_facts {
  std::size_t operands = 1;
  std::size_t columns = 0;
  bool has_nulls = false;
  bool is_converted = false;   // some column goes through a program's own `get`
  bool has_one_scale = false;  // as in `program_traits`
  int scale = 0;
};

template <class T>
inline constexpr term_facts facts_about{.has_one_scale = integer<T> || sql_decimal_type<T>,
                                        .scale = data_type_of<T>.scale};

template <class View, bool IsPrinted>
inline constexpr term_facts facts_about<column_term<View, IsPrinted>> = [] {
  term_facts facts = facts_about<underlying_t<element_t<const View>>>;
  facts.columns = 1;
  facts.has_nulls = column_traits<const View&>::has_nulls;
  facts.is_converted = converted_column<const View>;
  return facts;
}();

template <operation Operator, class Left, class Right>
inline constexpr term_facts facts_about<term<Operator, Left, Right>> = []() -> term_facts {
  constexpr term_facts x = facts_about<Left>;
  constexpr term_facts y = facts_about<Right>;
  return {
      x.operands + y.operands,
      x.columns + y.columns,
      x.has_nulls || y.has_nulls,
      x.is_converted || y.is_converted,
      x.has_one_scale && y.has_one_scale && Operator != operation::divide && !takes_count(Operator),
      is_additive(Operator) ? larger(x.scale, y.scale) : x.scale + y.scale};
}();

/// A term as a program and its columns. It allocates only to convert a program's own type.
template <class Term>
class term_program {
  static constexpr term_facts facts = facts_about<Term>;
  static_assert(facts.columns != 0,
                "truemul: the formula has no column; end it with round or number_cast");
  static_assert(facts.columns <= most_operands, "truemul: a formula has at most 64 columns");

 public:
  explicit term_program(const Term& x) { add(x); }
  term_program(const term_program&) = delete;
  term_program& operator=(const term_program&) = delete;

  [[nodiscard]] std::span<const step> steps() const noexcept { return {steps_, end_}; }
  [[nodiscard]] column_span columns() const noexcept { return {columns_, facts.columns}; }

  /// The length that the columns and `others` must all have.
  [[nodiscard]] std::size_t common_length(std::size_t others = no_row) const {
    const std::size_t rows = columns_[0].rows;
    if (others != no_row && others != rows)
      raise_bad_argument({"unequal lengths: a column has ", shown(rows), " rows, and there are ",
                          shown(others), " group numbers"});
    for (const input_column& in : columns()) {
      if (in.rows != rows)
        raise_bad_argument(
            {"the columns have unequal lengths, ", shown(rows), " and ", shown(in.rows)});
    }
    return rows;
  }

 private:
  template <operation Operator, class Left, class Right>
  void add(const term<Operator, Left, Right>& x) {
    step* const left = end_;
    add(x.left);
    step* const right = end_;
    add(x.right);
    end_ = join_sides(left, right, end_, Operator);
  }

  template <class View, bool IsPrinted>
  void add(const column_term<View, IsPrinted>& x) {
    using element = element_t<const View>;
    using stored = underlying_t<element>;
    input_column& in = columns_[column_count_] = erase_column<input_column>(x.view);
    if constexpr (converted_column<const View>) {
      std::vector<std::byte>& values = converted_[column_count_];
      values.resize(in.rows * sizeof(stored));
      for (std::size_t row = 0; row < in.rows; ++row) {
        if (in.validity == nullptr || bit_at(in.validity, in.offset + row))
          store(&values[row * sizeof(stored)],
                present(reinterpret_cast<const element*>(in.values)[row]));
      }
      in.values = values.data();
      in.size = sizeof(stored);
    }
    *end_ = column_step(data_type_of<stored>, column_count_++);
    end_++->is_printed = IsPrinted;
  }

  template <floating F>
  void add(const printed_float<F>& x) noexcept {
    add(x.value);
    end_[-1].is_printed = true;
  }

  void add(const dynamic_decimal& x) noexcept {
    const unscaled_integer<256> digits = x.unscaled();
    *end_++ = constant_step({type_id::sql_decimal, max_sql_precision, x.scale()}, &digits);
  }

  template <class Scalar>
  void add(const Scalar& x) noexcept {
    static_assert(value_number<Scalar>,
                  "truemul: beside a column, a sum must be a number; pass sum.value()");
    *end_++ = constant_step(data_type_of<Scalar>, &x);
  }

  step steps_[2 * facts.operands];
  step* end_ = steps_;
  input_column columns_[larger<std::size_t>(facts.columns, 1)];
  std::size_t column_count_ = 0;
  std::vector<std::byte> converted_[facts.is_converted ? facts.columns : 1];
};

/// Stops the build, with one message, at the first thing that is wrong with an output.
template <class Overflow, class Term, class Out>
consteval bool is_valid_output() noexcept {
  using output = column_traits<Out&>;
  constexpr bool needs_bitmap =
      facts_about<Term>.has_nulls || Overflow::for_integers == reaction::null;
  if constexpr (!output::is_writable) {
    static_assert(
        never<Out>,
        "truemul: the output must be a contiguous range, and neither it nor its bitmap const");
  } else if constexpr (!column_element<element_t<Out>>) {
    static_assert(never<Out>,
                  "truemul: a formula ends in an integer, a float, decimal or sql_decimal");
  } else if constexpr (needs_bitmap && !output::has_nulls) {
    static_assert(
        never<Out>,
        "truemul: nulls can arise, so the output needs a bitmap; pass nullable(out, out_bits)");
  } else {
    return true;
  }
  return false;
}

/// What `multiply_columns` takes for an operand of a formula.
template <class T>
  requires value_number<T>
T product_argument(const T& scalar) noexcept {
  return scalar;
}

template <class View>
const View& product_argument(const column_term<View>& column) noexcept {
  return column.view;
}

/// A formula that is one product, with a column in it.
template <class Term>
concept bare_product =
    operation_of<Term> == operation::multiply && has_column<Term> && requires(const Term& x) {
      product_argument(x.left);
      product_argument(x.right);
    };

/// Runs a term's program into an output. It puts the message for any error in `described`, unless
/// that is null.
template <class Choices, class Term, class Out>
column_result evaluate_term(const Term& x, Out& out, failure* described) {
  using element = element_t<Out>;
  using stored = underlying_t<element>;
  const term_program<Term> made(x);
  const result_spec result =
      result_spec_for(data_type_of<stored>, mode_for<typename Choices::round_by, stored>,
                      choice_of<typename Choices::on_overflow>);
  const formula_plan job =
      plan_formula<ending_in<layout_for<stored>>>(program_of(made.steps()), result);
  const auto given = erase_column<output_column>(out);
  output_column output = given;
  std::vector<stored> unconverted(converted_column<Out> ? output.rows : 0);
  if constexpr (converted_column<Out>) {
    output.values = reinterpret_cast<std::byte*>(unconverted.data());
    output.size = sizeof(stored);
  }
  const column_result nulls = run_columns(job, made.columns(), output);
  const std::size_t failed_row = nulls.error().row();
  if (!nulls && described != nullptr) {
    *described = failed_row == no_row
                     ? describe_column_fault(nulls.error(), made.columns(), output, ", ")
                     : describe_row(job.formula, made.columns(), nulls.error(), result.type);
  }
  if constexpr (converted_column<Out>) {
    const std::size_t done = nulls ? output.rows : (failed_row == no_row ? 0 : failed_row);
    for (std::size_t row = 0; row < done; ++row) {
      if (given.validity == nullptr || bit_at(given.validity, given.offset + row))
        reinterpret_cast<element*>(given.values)[row] = made_from<element>(unconverted[row]);
    }
  }
  return nulls;
}

/// The type of one factor of a formula's sum, as `summed_factor` has it.
template <class Side>
struct factor_type {
  static constexpr int scale = facts_about<Side>.scale;
  static_assert(is_valid_decimal(1, scale),
                "truemul: a factor of this sum has more than 76 places");
  using type = sql_decimal<max_sql_precision, is_valid_decimal(1, scale) ? scale : 0>;
};

template <class View>
struct factor_type<column_term<View>> {
  using type = underlying_t<element_t<const View>>;
};

template <class Term>
struct factor_types {
  using a = typename factor_type<Term>::type;
  using b = std::int8_t;
};

template <class Left, class Right>
struct factor_types<term<operation::multiply, Left, Right>> {
  using a = typename factor_type<Left>::type;
  using b = typename factor_type<Right>::type;
};

template <class Formula>
struct sum_types;

template <class Term>
struct sum_types<formula<Term>> : factor_types<Term> {
  static_assert(!has_operator<operation::divide, Term>,
                "truemul: a sum of quotients has no exact state; round each row first, with "
                "evaluate_columns");
  static_assert(has_operator<operation::divide, Term> || facts_about<Term>.has_one_scale,
                "truemul: a summed formula has integers and SQL decimals, and no power; write a "
                "constant as a sql_decimal, or round each row first, with evaluate_columns, or "
                "pass two columns as sum_of_products(a, b)");
};

/// A formula's rows, for a sum of an `A` by a `B`.
template <class A, class B, class Term>
struct summed_term {
  using types = sum_types<formula<Term>>;
  static_assert(stored_types(format_of<A, B>) ==
                    stored_types(format_of<typename types::a, typename types::b>),
                "truemul: this sum has other types than the formula's; declare it as "
                "formula_sum<decltype(line)> or grouped_formula_sum<decltype(line)>");

  term_program<Term> made;
  summed_formula factors{made.steps()};

  explicit summed_term(const formula<Term>& x) : made(term_of(x)) {}

  /// Throws before it changes the sum.
  void add_to(sum_state<format_of<A, B>.words>& sum) const {
    auto changed = sum;
    const sum_view view(format_of<A, B>, changed);
    const computed_factors in{made.columns(), factors, &view};
    const error_info error =
        sum_columns(part_for_computed(view.format), in, made.common_length(), {}, view);
    if (in.failed != nullptr) raise_error(in.describe(error));
    if (error != error_kind::none) raise_cause(error);
    sum = changed;
  }

  void add_to(const group_locations& groups, std::size_t numbers, const row_filter& filter) const {
    const computed_factors in{made.columns(), factors};
    const sum_part part = part_for_computed(format_of<A, B>);
    const group_kernels kernels = group_kernels_for_computed(groups);
    const error_info error =
        sum_into_groups({&part, 1}, &kernels, in, made.common_length(numbers), filter, groups);
    (in.failed != nullptr ? in.describe(error) : describe_group_failure(groups, error)).value();
  }
};

}  // namespace TRUEMUL_DETAIL
