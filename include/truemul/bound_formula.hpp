// A formula from its text, for query engines: bind once, run often.
//
//   const bound_formula convert = bind_formula("amount * price / rate",
//       {{"amount", token}, {"price", token}, {"rate", token}}, token, {{"rounding", {"FLOOR"}}});
//   convert.run({{amounts}, {prices}, {rates}}, {out}, rows);
//   evaluate_arrow("a / b", batch_schema, batch_array, result_type, &out_schema, &out_array);
//
// A text has names, plain or in double quotes; decimal literals, which are exact; + - * / and
// brackets; and abs, power, sqrt, nth_root and as_printed. It may have 4,096 characters, 64 levels
// of brackets and 64 names.
#pragma once

#include <truemul/detail/engine/arrow_records.hpp>
#include <truemul/engine.hpp>

namespace truemul {

/// A formula with its types and options settled. It is immutable, so any number of threads may run
/// it at once, on outputs that share no byte. Copies share it.
class bound_formula {
 public:
  /// One that is bound to nothing, and refuses to run.
  TRUEMUL_TAGGED bound_formula() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_ ? state_->plan.result.type : data_type{};
  }

  /// Whether the output needs a bitmap even when no operand has one.
  [[nodiscard]] TRUEMUL_TAGGED bool makes_nulls() const noexcept {
    return state_ && detail::makes_nulls(*state_);
  }

  /// The kernels that it tries, in order, as text for people. The wording may change.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::string explain() const {
    if (!state_) return "unbound";
    const std::optional<detail::product_plan>& product = state_->product;
    return detail::join(
        {backend_name(), ": ",
         product ? detail::explain(product->kernels) : detail::explain(state_->plan.kernels)});
  }

  /// Writes each row's exact value, rounded once, and returns the null count. There is one operand
  /// for each field, and those that the text does not name are not read. Fails as
  /// `bound_multiply::run` does, or for a division by zero, with the first failing row. That row
  /// and all after it are untouched.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::size_t, failure> try_run(batch_operands operands,
                                                      const batch_output& out,
                                                      std::size_t rows) const {
    using namespace detail;
    return if_bound(state_, [&] {
      return with_fields(*state_, operands, rows,
                         [&](const held_fields& in) { return evaluate_batch(*state_, in, out); });
    });
  }

  /// As `try_run`, but throws its error.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED std::size_t run(batch_operands operands, const batch_output& out,
                                 std::size_t rows) const {
    return try_run(operands, out, rows).value();
  }

 private:
  friend struct detail::access;

  detail::shared_binding<detail::formula_binding> state_;
};

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// Reads the text, finds each of its names among the fields and the constants, and picks the
/// kernels. The options are `overflow` and `rounding`, as in `multiply_options`. Fails with
/// `bad_text` for a text that cannot be read, and with `bad_argument` for a name that is unknown,
/// repeated or no number. Either has the cause and its `position()`, in bytes.
TRUEMUL_ON_DEMAND
result<bound_formula, failure> try_bind_formula(
    std::string_view text, const std::vector<formula_field>& fields, data_type result_type,
    const std::vector<function_option>& options = {},
    const std::vector<formula_constant>& constants = {}) {
  using namespace detail;
  return or_no_memory([&] {
    return front_of<bound_formula>(bind_text(text, fields, result_type, options, constants));
  });
}

/// As `try_bind_formula`, but throws `parse_error` or `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_formula bind_formula(std::string_view text,
                                         const std::vector<formula_field>& fields,
                                         data_type result_type,
                                         const std::vector<function_option>& options = {},
                                         const std::vector<formula_constant>& constants = {}) {
  return try_bind_formula(text, fields, result_type, options, constants).value();
}

/// The names in a text, each once, in the order in which they first appear. Throws `parse_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] std::vector<std::string> formula_names(std::string_view text) {
  const auto parsed = detail::formula_parser<>::parse(text);
  std::vector<std::string> names;
  for (const detail::formula_name& name : parsed.value().names) names.push_back(name.text);
  return names;
}

/// The columns of a record batch, for `bind_formula`. Throws `argument_error` for another schema.
TRUEMUL_ON_DEMAND
[[nodiscard]] std::vector<formula_field> formula_fields(const ArrowSchema& batch_schema) {
  return detail::fields_in(batch_schema).value();
}

/// Evaluates a record batch, as a struct array, into a new array, and returns the null count. It
/// finds the columns by name, in any encoding that `multiply_arrow` takes. The batch is borrowed,
/// and the caller releases the outputs. After a failure they are unwritten.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> try_evaluate_arrow(const bound_formula& formula,
                                                const ArrowSchema& batch_schema,
                                                const ArrowArray& batch_array,
                                                ArrowSchema* out_schema, ArrowArray* out_array,
                                                const output_allocator& allocator = {}) {
  using namespace detail;
  const auto& bound = access::state(formula);
  return if_bound(bound, [&] {
    return export_formula(*bound, batch_schema, batch_array, {out_schema, out_array, allocator});
  });
}

/// The same, after binding a text to the batch's columns.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> try_evaluate_arrow(
    std::string_view text, const ArrowSchema& batch_schema, const ArrowArray& batch_array,
    data_type result_type, ArrowSchema* out_schema, ArrowArray* out_array,
    const std::vector<function_option>& options = {}, const output_allocator& allocator = {}) {
  return detail::or_no_memory([&]() -> result<std::size_t, failure> {
    const auto fields = detail::fields_in(batch_schema);
    if (!fields) return {0, fields.error()};
    const auto formula =
        try_bind_formula(text, *fields, detail::exported_type(result_type, *fields, text), options);
    if (!formula) return {0, formula.error()};
    return try_evaluate_arrow(*formula, batch_schema, batch_array, out_schema, out_array,
                              allocator);
  });
}

/// As `try_evaluate_arrow`, but these throw its error, or `std::bad_alloc`.
TRUEMUL_ON_DEMAND
void evaluate_arrow(const bound_formula& formula, const ArrowSchema& batch_schema,
                    const ArrowArray& batch_array, ArrowSchema* out_schema, ArrowArray* out_array,
                    const output_allocator& allocator = {}) {
  try_evaluate_arrow(formula, batch_schema, batch_array, out_schema, out_array, allocator)
      .error()
      .value();
}

TRUEMUL_ON_DEMAND
void evaluate_arrow(std::string_view text, const ArrowSchema& batch_schema,
                    const ArrowArray& batch_array, data_type result_type, ArrowSchema* out_schema,
                    ArrowArray* out_array, const std::vector<function_option>& options = {},
                    const output_allocator& allocator = {}) {
  try_evaluate_arrow(text, batch_schema, batch_array, result_type, out_schema, out_array, options,
                     allocator)
      .error()
      .value();
}

}  // namespace TRUEMUL_PUBLIC
