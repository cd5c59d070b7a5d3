// `product_sum` for query engines, with its types and options from a plan.
//
//   bound_sum total = bind_sum(price_type, discount_type);
//   total.add({prices}, {discounts}, rows, {.bits = passed_the_filter});
//   total.value();
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <truemul/dynamic_value.hpp>
#include <truemul/detail/engine/batch.hpp>
#include <truemul/detail/engine/bind.hpp>
#include <truemul/detail/aggregate/bytes.hpp>
#include <truemul/detail/aggregate/run.hpp>

namespace truemul {

namespace detail {

struct sum_binding {
  sum_plan plan;
  product_spec product;  // for its result type and its policies
  sum_format format;
  bool a_is_scalar = false;
  bool b_is_scalar = false;
  sum_state<most_sum_words> state;
};

inline namespace TRUEMUL_TARGET {

inline constexpr const char* unbound_sum = "the bound_sum did not come from bind_sum";

/// Returns `add(encoded)`, unless an operand has a fault.
template <class Add>
failure with_decoding(const held_operand& a, const held_operand& b, Add add) {
  for (const error_info& fault : {a.fault, b.fault}) {
    if (fault != error_kind::none) return fail(fault, {fault.cause()});
  }
  decoding encoded;
  choose_decoders(encoded, a.column, b.column);
  return add(a.column.map != nullptr || b.column.map != nullptr ? &encoded : nullptr);
}

/// Adds a batch, or after an error nothing.
TRUEMUL_ON_DEMAND
failure add_batch(sum_binding& bound, const held_operand& a, const held_operand& b,
                  std::size_t rows, const row_filter& filter) {
  if (bound.plan.scalar == nullptr) return bad_argument({unbound_sum});
  return with_decoding(a, b, [&](decoding* encoded) {
    sum_state<most_sum_words> state = bound.state;
    const error_info error =
        sum_columns(bound.plan, a.column, b.column, rows, filter, {bound.format, state}, encoded);
    if (error != error_kind::none) return describe_layout_failure(a.column, b.column, error);
    bound.state = state;
    return failure{};
  });
}

/// Stores the value of that many rows, and says whether it is other than NULL.
TRUEMUL_ON_DEMAND
outcome<bool> store_sum(std::byte* to, const product_spec& spec, const real& x,
                        word rows) noexcept {
  if (rows == 0) return {false};
  const error_kind error = store_result(to, spec.result, x, spec.mode, spec.on_overflow);
  if (error == error_kind::overflow && spec.on_overflow == reaction::null) return {false};
  return {true, error};
}

}  // namespace TRUEMUL_TARGET
}  // namespace detail

/// An exact sum of products whose types are values. Give each thread a copy, and add the copies up.
/// Each call that can fail has a `try_` twin that returns its error, and after either nothing has
/// changed.
class bound_sum {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_sum() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_.product.result;
  }

  /// How many rows have been added, apart from nulls and those that a filter left out.
  [[nodiscard]] TRUEMUL_TAGGED std::uint64_t count() const noexcept {
    return state_.state.tally.count;
  }

  /// Adds a batch, and returns `count()`. Fails for a null pointer or an index out of range.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_add(const batch_operand& a,
                                                        const batch_operand& b, std::size_t rows,
                                                        const batch_filter& filter = {}) {
    return detail::or_no_memory([&]() -> result<std::uint64_t, failure> {
      if (rows == 0) return count();
      const failure fault =
          detail::add_batch(state_, {a, state_.format.a, rows, state_.a_is_scalar},
                            {b, state_.format.b, rows, state_.b_is_scalar}, rows,
                            {{{filter.bits, filter.bit_offset}, {}}});
      return {count(), fault};
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          const batch_filter& filter = {}) {
    static_cast<void>(try_add(a, b, rows, filter).value());
  }

  /// The state, in the layout of `product_sum::to_bytes`.
  [[nodiscard]] TRUEMUL_TAGGED std::vector<std::uint8_t> to_bytes() const {
    if (state_.plan.scalar == nullptr) detail::raise_bad_argument({detail::unbound_sum});
    std::vector<std::uint8_t> bytes(detail::stored_size(state_.format.words));
    detail::write_sum(bytes.data(), state_.format, state_.state.tally, state_.state.words);
    return bytes;
  }

  /// Adds a state from `to_bytes`, a `product_sum`'s too, and returns `count()`. Fails, naming the
  /// cause, if it is damaged or is of other types or another version.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_add_bytes(std::span<const std::uint8_t> bytes) {
    using namespace detail;
    return or_no_memory([&]() -> result<std::uint64_t, failure> {
      if (state_.plan.scalar == nullptr) return {0, bad_argument({unbound_sum})};
      sum_state<most_sum_words> other;
      const sum_view sum(state_.format, state_.state);
      failure fault = read_sum(bytes, {state_.format, other});
      if (fault == error_kind::none && !sum.has_room_for(other.tally.count))
        fault = fail(too_many_rows, {too_many_rows.cause()});
      if (fault == error_kind::none) sum.merge(other.tally, other.words);
      return {count(), fault};
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(std::span<const std::uint8_t> bytes) {
    static_cast<void>(try_add_bytes(bytes).value());
  }

  /// Throws `argument_error` if the other has other operand types.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED bound_sum& operator+=(const bound_sum& other) {
    add_bytes(other.to_bytes());
    return *this;
  }

  /// The sum, rounded once. As in SQL, it is NULL if no row was added.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<dynamic_value, failure> try_value() const {
    using namespace detail;
    return or_no_memory([&]() -> result<dynamic_value, failure> {
      if (state_.plan.scalar == nullptr) return {{}, bad_argument({unbound_sum})};
      const product_spec& spec = state_.product;
      std::byte bytes[32] = {};
      const outcome<bool> is_valid = store_sum(
          bytes, spec,
          value_of_sum(state_.format, state_.state.tally, state_.state.words, spec.mode), count());
      if (is_valid.error != error_kind::none)
        return {{}, failure_about({shown(sum_name{count()})}, is_valid.error, spec.result)};
      return is_valid.value ? dynamic_value::from_bytes(spec.result, bytes)
                            : dynamic_value::null_of(spec.result);
    });
  }
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value value() const { return try_value().value(); }

 private:
  friend struct detail::access;

  detail::sum_binding state_;
};

namespace detail::inline TRUEMUL_TARGET {

TRUEMUL_ON_DEMAND
result<bound_sum, failure> sum_for(data_type a, data_type b, const multiply_options& options,
                                   spec_use use = {}) {
  use.is_summed = true;
  const result<product_spec, failure> spec = spec_from(a, b, options, use);
  if (!spec) return {{}, spec.error()};
  const auto suits = [](data_type type) { return is_summable(type) || type.id == type_id::null; };
  if (!suits(a) || !suits(b) || !suits(spec->result)) {
    return {{},
            bad_argument({"cannot sum ", to_string(a), " * ", to_string(b),
                          ": a sum takes integers, floats and decimals"})};
  }
  return access::make<bound_sum>(sum_binding{bound_sum_plan(layout_of(a), layout_of(b)),
                                             *spec,
                                             format_of_sum(a, b),
                                             options.a_is_scalar,
                                             options.b_is_scalar,
                                             {}});
}

}  // namespace detail::inline TRUEMUL_TARGET

inline namespace TRUEMUL_TARGET {

/// An empty sum of products of two numeric types. The options and the errors are those of
/// `try_bind_multiply`, and the result type is that of `product_sum::value`.
TRUEMUL_ON_DEMAND
result<bound_sum, failure> try_bind_sum(data_type a, data_type b,
                                        const multiply_options& options = {}) {
  return detail::or_no_memory(
      [&]() -> result<bound_sum, failure> { return detail::sum_for(a, b, options); });
}

/// As `try_bind_sum`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_sum bind_sum(data_type a, data_type b, const multiply_options& options = {}) {
  return try_bind_sum(a, b, options).value();
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
