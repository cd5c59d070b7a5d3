// The formulas of c_api.h, for the one file that defines TRUEMUL_IMPLEMENTATION.
#pragma once

#include <truemul/bound_formula_sum.hpp>
#include <truemul/detail/engine/c_sums.inl>

struct truemul_formula {
  truemul::bound_formula bound;
};

namespace TRUEMUL_DETAIL {

/// With a null pointer there are none, which a formula refuses unless it has no fields.
inline std::vector<batch_operand> operands_from(const truemul_column* columns, std::size_t count) {
  std::vector<batch_operand> operands;
  operands.reserve(columns == nullptr ? 0 : count);
  for (std::size_t i = 0; columns != nullptr && i < count; ++i)
    operands.push_back(operand_from(columns[i]));
  return operands;
}

/// Makes a handle for a text. `bind` takes the arguments of `try_bind_formula`.
template <class Handle, class Bind>
failure make_handle(std::string_view text, const std::vector<formula_field>& fields, data_type type,
                    const multiply_options& options, Handle** handle, Bind bind) {
  const auto bound = bind(text, fields, type, options.preferences, std::vector<formula_constant>{});
  if (bound) *handle = new Handle{*bound};
  return bound.error();
}

template <class Handle, class Bind>
truemul_status bind_records(const char* text, const ArrowSchema* schema,
                            const truemul_options* given, Handle** handle, truemul_error* error,
                            Bind bind) {
  return across_c({text, schema, static_cast<void*>(handle)}, error, [&]() -> failure {
    const auto options = options_from(given);
    const auto fields = fields_in(*schema);
    if (!options || !fields) return options ? fields.error() : options.error();
    if (!options->result_type)
      return bad_argument({"a formula needs a result_format in its options"});
    return make_handle(text, *fields, *options->result_type, *options, handle, bind);
  });
}

template <class Handle, class Bind>
truemul_status bind_fields(const char* text, const truemul_field* fields, std::size_t count,
                           const truemul_type* type, const truemul_options* given, Handle** handle,
                           truemul_error* error, Bind bind) {
  const void* const needed_fields = count == 0 ? static_cast<const void*>(text) : fields;
  return across_c({text, needed_fields, type, static_cast<void*>(handle)}, error, [&]() -> failure {
    const auto options = options_from(given);
    const auto parsed = formula_parser<>::parse(text);
    if (!options || !parsed) return options ? parsed.error() : options.error();
    bool has_names = false;
    for (std::size_t i = 0; i < count; ++i) has_names |= fields[i].name != nullptr;
    if (!has_names && count != parsed->names.size())
      return bad_argument({"the formula ", quote(text), " has ", shown(parsed->names.size()),
                           " names, and the count of operands is ", shown(count)});
    std::vector<formula_field> named;
    named.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
      named.push_back(
          {has_names ? (fields[i].name == nullptr ? "" : fields[i].name) : parsed->names[i].text,
           type_from(fields[i].type)});
    return make_handle(text, named, type_from(*type), *options, handle, bind);
  });
}

}  // namespace TRUEMUL_DETAIL

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this
extern "C" {

truemul_status truemul_formula_bind(const char* text, const ArrowSchema* batch_schema,
                                    const truemul_options* options, truemul_formula** formula,
                                    truemul_error* error) {
  return truemul::detail::bind_records(text, batch_schema, options, formula, error,
                                       truemul::try_bind_formula<>);
}

truemul_status truemul_formula_bind_types(const char* text, const truemul_field* fields,
                                          size_t field_count, const truemul_type* result,
                                          const truemul_options* options, truemul_formula** formula,
                                          truemul_error* error) {
  return truemul::detail::bind_fields(text, fields, field_count, result, options, formula, error,
                                      truemul::try_bind_formula<>);
}

truemul_status truemul_formula_run(const truemul_formula* formula, const ArrowSchema* batch_schema,
                                   const ArrowArray* batch, const truemul_allocator* allocator,
                                   ArrowSchema* out_schema, ArrowArray* out, truemul_error* error) {
  return truemul::detail::across_c({formula, batch_schema, batch}, error, [&] {
    return truemul::try_evaluate_arrow(formula->bound, *batch_schema, *batch, out_schema, out,
                                       truemul::detail::allocator_from(allocator))
        .error();
  });
}

truemul_status truemul_formula_run_columns(const truemul_formula* formula,
                                           const truemul_column* columns, size_t column_count,
                                           size_t rows, const truemul_output* out,
                                           truemul_error* error) {
  return truemul::detail::across_c({formula, out}, error, [&] {
    return formula->bound
        .try_run(truemul::detail::operands_from(columns, column_count),
                 {out->values, out->validity, out->bit_offset}, rows)
        .error();
  });
}

void truemul_formula_free(truemul_formula* formula) { delete formula; }

truemul_status truemul_evaluate_arrow(const char* text, const ArrowSchema* batch_schema,
                                      const ArrowArray* batch, const truemul_options* options,
                                      const truemul_allocator* allocator, ArrowSchema* out_schema,
                                      ArrowArray* out, truemul_error* error) {
  truemul_formula* formula = nullptr;
  truemul_status status = truemul_formula_bind(text, batch_schema, options, &formula, error);
  if (status == TRUEMUL_OK)
    status = truemul_formula_run(formula, batch_schema, batch, allocator, out_schema, out, error);
  truemul_formula_free(formula);
  return status;
}

truemul_status truemul_sum_bind_formula(const char* text, const ArrowSchema* batch_schema,
                                        const truemul_options* options, truemul_sum** sum,
                                        truemul_error* error) {
  using namespace truemul::detail;
  return bind_records(text, batch_schema, options, sum, error,
                      bind_summed_text<truemul::bound_sum>);
}

truemul_status truemul_sum_add_batch(truemul_sum* sum, const ArrowSchema* batch_schema,
                                     const ArrowArray* batch, const ArrowArray* filter,
                                     truemul_error* error) {
  return truemul::detail::across_c({sum, batch_schema, batch}, error, [&] {
    return truemul::try_add_arrow(sum->sum, *batch_schema, *batch, filter).error();
  });
}

truemul_status truemul_grouped_sum_bind_formula(const char* text, const ArrowSchema* batch_schema,
                                                const truemul_options* options,
                                                truemul_grouped_sum** sum, truemul_error* error) {
  using namespace truemul::detail;
  return bind_records(text, batch_schema, options, sum, error,
                      bind_summed_text<truemul::bound_grouped_sum>);
}

truemul_status truemul_grouped_sum_add_batch(truemul_grouped_sum* sum,
                                             const ArrowSchema* batch_schema,
                                             const ArrowArray* batch,
                                             const ArrowSchema* groups_schema,
                                             const ArrowArray* groups, const ArrowArray* filter,
                                             truemul_error* error) {
  return truemul::detail::across_c({sum, batch_schema, batch, groups_schema, groups}, error, [&] {
    return truemul::try_add_arrow(sum->sum, *batch_schema, *batch, *groups_schema, *groups, filter);
  });
}

truemul_status truemul_aggregate_bind_formula(const char* text, const truemul_field* fields,
                                              size_t field_count, const truemul_type* result,
                                              const truemul_options* options,
                                              truemul_aggregate** aggregate, truemul_error* error) {
  const auto bind = [](const auto&... given) { return truemul::try_bind_aggregate(given...); };
  return truemul::detail::bind_fields(text, fields, field_count, result, options, aggregate, error,
                                      bind);
}

truemul_status truemul_aggregate_add_columns(const truemul_aggregate* aggregate,
                                             const truemul_column* columns, size_t column_count,
                                             size_t rows, const uint8_t* filter,
                                             void* const* states, truemul_error* error) {
  return truemul::detail::across_c({aggregate}, error, [&] {
    return aggregate->bound.try_add(truemul::detail::operands_from(columns, column_count), rows,
                                    states, {filter});
  });
}

}  // extern "C"
// NOLINTEND(misc-definitions-in-headers)
