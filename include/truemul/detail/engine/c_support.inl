// What the functions of c_api.h share: errors, and C's structures as C++'s.
#pragma once

#include <truemul/arrow.hpp>

namespace TRUEMUL_DETAIL {

inline truemul_status report(truemul_status kind, std::size_t row, std::string_view message,
                             truemul_error* error) noexcept {
  if (error == nullptr) return kind;
  error->kind = kind;
  error->row = row == no_row ? -1 : static_cast<std::int64_t>(row);
  error->message[message.copy(error->message, sizeof error->message - 1)] = '\0';
  return kind;
}

/// Runs `call`, which returns a `failure`, unless a pointer that it needs is null.
template <class Call>
truemul_status across_c(std::initializer_list<const void*> needed, truemul_error* error,
                        Call call) noexcept {
  for (const void* const pointer : needed) {
    if (pointer == nullptr)
      return report(TRUEMUL_BAD_ARGUMENT, no_row, "an argument is a null pointer", error);
  }
#if TRUEMUL_EXCEPTIONS
  try {
#endif
    const failure fault = call();
    return report(static_cast<truemul_status>(fault.kind()), fault.row(), fault.message(), error);
#if TRUEMUL_EXCEPTIONS
  } catch (...) {
    // Every other error comes back as a value.
    return report(TRUEMUL_NO_MEMORY, no_row, info_of(error_kind::no_memory).cause(), error);
  }
#endif
}

inline truemul_allocator allocator_from(const truemul_allocator* given) noexcept {
  return given == nullptr ? truemul_allocator{} : *given;
}

inline result<multiply_options, failure> options_from(
    const truemul_options* given, const truemul_allocator* allocator = nullptr) {
  multiply_options options;
  options.allocator = allocator_from(allocator);
  if (given == nullptr) return options;
  options.a_is_scalar = given->a_is_scalar != 0;
  options.b_is_scalar = given->b_is_scalar != 0;
  if (given->overflow != nullptr) options.preferences.push_back({"overflow", {given->overflow}});
  if (given->rounding != nullptr) options.preferences.push_back({"rounding", {given->rounding}});
  if (given->rules != nullptr) {
    const auto rules =
        first_supported(rule_set_names, "rules", std::array{std::string_view(given->rules)});
    if (!rules) return {{}, rules.error()};
    options.rules = access::make<dynamic_rules>(*rules);
  }
  if (given->result_format == nullptr) return options;
  const result<data_type, failure> type = from_arrow_format(given->result_format);
  options.result_type = *type;
  return {options, type.error()};
}

inline data_type type_from(const truemul_type& type) noexcept {
  const bool is_plain = type.precision == 0 && type.scale == 0;
  const bool is_width = type.bytes > 0 && type.bytes <= 16 && (type.bytes & (type.bytes - 1)) == 0;
  switch (type.kind) {
    case TRUEMUL_SIGNED:
    case TRUEMUL_UNSIGNED:
      return is_plain && is_width ? integer_id(type.kind == TRUEMUL_SIGNED, type.bytes)
                                  : type_id::unsupported;
    case TRUEMUL_FLOAT:
      if (!is_plain || (type.bytes != 4 && type.bytes != 8)) return {};
      return type.bytes == 4 ? type_id::float32 : type_id::float64;
    case TRUEMUL_DECIMAL: return {type_id::sql_decimal, type.precision, type.scale, type.bytes};
    default: return {};
  }
}

inline truemul_type type_for_c(data_type type) noexcept {
  int kind = TRUEMUL_OTHER;
  if (type.is_integer()) kind = type.is_signed_integer() ? TRUEMUL_SIGNED : TRUEMUL_UNSIGNED;
  if (type.is_floating()) kind = TRUEMUL_FLOAT;
  if (type.is_sql_decimal()) kind = TRUEMUL_DECIMAL;
  return {kind, type.bytes, type.precision, type.scale};
}

inline batch_operand operand_from(const truemul_column& in) noexcept {
  return {in.values,
          in.validity,
          in.bit_offset,
          in.is_scalar != 0,
          {in.selection, type_id::uint32, in.value_count}};
}

/// Makes a handle for two schemas' types. `bind` returns its public class, whose result Arrow must
/// have.
template <class Handle, class Bind>
truemul_status bind_schemas(const ArrowSchema* a_schema, const ArrowSchema* b_schema,
                            const truemul_options* given, Handle** handle, truemul_error* error,
                            Bind bind) {
  return across_c({a_schema, b_schema, static_cast<void*>(handle)}, error, [&]() -> failure {
    const auto a = type_in_schema(a_schema);
    const auto b = type_in_schema(b_schema);
    const auto options = options_from(given);
    if (!a || !b) return a ? b.error() : a.error();
    if (!options) return options.error();
    const auto bound = bind(*a, *b, *options, spec_use{.is_exported = true});
    failure done = bound ? check_arrow_has(bound->result_type()) : bound.error();
    if (done) *handle = new Handle{*bound};
    return done;
  });
}

/// The same for two plain types, and perhaps the result's.
template <class Handle, class Bind>
truemul_status bind_types(const truemul_type* a, const truemul_type* b,
                          const truemul_type* result_type, const truemul_options* given,
                          Handle** handle, truemul_error* error, Bind bind) {
  return across_c({a, b, static_cast<void*>(handle)}, error, [&]() -> failure {
    const auto read = options_from(given);
    if (!read) return read.error();
    multiply_options options = *read;
    if (result_type != nullptr) options.result_type = type_from(*result_type);
    const auto bound = bind(type_from(*a), type_from(*b), options, spec_use{});
    if (bound) *handle = new Handle{*bound};
    return bound.error();
  });
}

}  // namespace TRUEMUL_DETAIL
