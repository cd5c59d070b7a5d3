// A product whose types are values: binding it, running it, and the words for its failure.
#pragma once

#include <truemul/detail/batch/run.hpp>
#include <truemul/detail/engine/batch.hpp>
#include <truemul/detail/engine/bind.hpp>
#include <truemul/detail/product/bound_plan.hpp>
#include <truemul/detail/product/scalar_loop.hpp>
#include <truemul/dynamic_value.hpp>

namespace truemul::detail {

struct product_binding {
  product_plan plan;
  std::array<bound_operand, 2> operands{};
  // These two are pointers so that a file which only runs a product does not compile them.
  /// Puts the message for any error in `described`, unless that is null.
  result<std::size_t, error_info> (*run)(const product_binding&, const batch_operand&,
                                         const batch_operand&, const batch_output&,
                                         std::size_t rows, failure* described) = nullptr;
  dynamic_value (*once)(const product_spec&, const dynamic_value&, const dynamic_value&) = nullptr;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Why an operand cannot be read, if it is a string and cannot.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_info text_error_in(const product_spec& spec, data_type type,
                                      const std::byte* at) noexcept {
  if (type.id != type_id::string) return {};
  const auto read_for = [at]<class Like>(Like) {
    return prepare<Like>(load<std::string_view>(at), rounding_mode::tie_to_even).error();
  };
  if (spec.result.type.is_floating())
    return spec.result.type.bytes == 4 ? read_for(float{}) : read_for(double{});
  if (spec.result.type.id == type_id::dynamic_decimal) return read_for(dynamic_decimal{});
  return spec.result.type.is_integer() ? read_for(std::int64_t{}) : read_for(day_time_interval{});
}

/// A kernel reports only the kind of a row's error. A string knows the cause and the position.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_info with_cause(const product_spec& spec, const std::byte* a, const std::byte* b,
                                   const error_info& error) noexcept {
  if (error != error_kind::bad_text) return error;
  const error_info first = text_error_in(spec, spec.a.type, a);
  return at_row(first != error_kind::none ? first : text_error_in(spec, spec.b.type, b),
                error.row());
}

/// The message for an error that two values caused, once it has its cause.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_product(const product_spec& spec, const std::byte* a,
                                      const std::byte* b, const error_info& error) {
  if (error == error_kind::bad_text) {
    const bool is_first = text_error_in(spec, spec.a.type, a) != error_kind::none;
    return text_failure(error, load<std::string_view>(is_first ? a : b), spec.result.type);
  }
  return failure_about({show_stored(spec.a.type, a), " * ", show_stored(spec.b.type, b)},
                       error.kind(), spec.result.type, error.row());
}

/// Multiplies a batch. It puts the message for any error in `described`, unless that is null.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE column_result run_batch(const product_plan& plan, const held_pair& in,
                                       const batch_output& out, failure* described) {
  const column_result nulls = run_held(plan, in, in.columns(), out);
  if (nulls) [[likely]]
    return *nulls;
  error_info error = nulls.error();
  if (in.is_cause_of(error)) {
    if (described != nullptr) *described = in.describe(error);
    return {0, error};
  }
  const std::byte* const a = row_of(in.columns()[0], error.row());
  const std::byte* const b = row_of(in.columns()[1], error.row());
  error = with_cause(plan.spec, a, b, error);
  if (described != nullptr) *described = describe_product(plan.spec, a, b, error);
  return {0, error};
}

TRUEMUL_ON_DEMAND
column_result run_bound(const product_binding& bound, const batch_operand& a,
                        const batch_operand& b, const batch_output& out, std::size_t rows,
                        failure* described) {
  return run_batch(bound.plan, {bound.operands, rows, a, b}, out, described);
}

/// One product needs no vector kernel, and so compiles none.
TRUEMUL_ON_DEMAND
dynamic_value multiply_once(const product_spec& spec, const dynamic_value& a,
                            const dynamic_value& b) {
  if (a.type() != spec.a.type) raise_error(not_as_bound(a.type(), {"a"}));
  if (b.type() != spec.b.type) raise_error(not_as_bound(b.type(), {"b"}));
  if (a.is_null() || b.is_null()) return dynamic_value::null_of(spec.result.type);
  std::string_view texts[2];
  const auto bytes_in_row = [](const dynamic_value& value, std::string_view& text) {
    if (value.type().id != type_id::string) return value.data();
    text = value.get<std::string_view>();
    return reinterpret_cast<const std::byte*>(&text);
  };
  const std::byte* const x = bytes_in_row(a, texts[0]);
  const std::byte* const y = bytes_in_row(b, texts[1]);
  std::byte product[sizeof(dynamic_decimal)] = {};
  const error_kind error = suits_decimal_row(spec) ? decimal_row<>(spec)(x, y, product)
                                                   : any_product(spec, x, y, product);
  if (error == error_kind::none) return dynamic_value::from_bytes(spec.result.type, product);
  if (makes_null(spec.result, error)) return dynamic_value::null_of(spec.result.type);
  raise_error(describe_product(spec, x, y, with_cause(spec, x, y, info_of(error))));
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<product_spec, failure> spec_from(data_type a, data_type b,
                                                     const multiply_options& options,
                                                     spec_use use = {}) {
  const result<settled_types, failure> settled = settle(a, b, options, use);
  if (!settled) return {{}, settled.error()};
  const rule_function rules = options.result_type ? nullptr : options.rules.for_types(a, b);
  return spec_for(a, b, settled->answer, rules, settled->policies.overflow,
                  settled->policies.rounding);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<product_binding, failure> bind_product(data_type a, data_type b,
                                                           const multiply_options& options,
                                                           spec_use use = {}) {
  const result<product_spec, failure> spec = spec_from(a, b, options, use);
  if (!spec) return {{}, spec.error()};
  return product_binding{bound_plan(*spec), factors_named(a, b, options), run_bound<>,
                         multiply_once<>};
}

}  // namespace TRUEMUL_DETAIL
