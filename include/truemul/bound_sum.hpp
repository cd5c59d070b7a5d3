// `product_sum` for query engines, with its types and options from a plan.
//
//   bound_sum total = bind_sum(price_type, discount_type);
//   total.add({prices}, {discounts}, rows, {.bits = passed_the_filter});
//   total.value();
#pragma once

#include <truemul/detail/engine/aggregate.hpp>
#include <truemul/dynamic_value.hpp>

namespace truemul {

/// An exact sum of products whose types are values. Give each thread a copy, and add the copies up.
/// Each call that can fail, but `to_bytes`, has a `try_` twin that returns its error, and after
/// either nothing has changed.
class bound_sum {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_sum() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept { return state_.result.type; }
  /// How many rows have been added, apart from nulls and those that a filter left out.
  [[nodiscard]] TRUEMUL_TAGGED std::uint64_t count() const noexcept { return held_.tally.count; }
  /// The kernels that it tries, in order, as text for people. The wording may change.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::string explain() const { return detail::explain(state_); }

  /// Adds a batch, and returns `count()`. Fails for a null pointer or an index out of range.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_add(const batch_operand& a,
                                                        const batch_operand& b, std::size_t rows,
                                                        const batch_filter& filter = {}) {
    return counted(
        detail::add_batch(state_, {state_.operands, rows, a, b}, detail::filter_of(filter), held_));
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          const batch_filter& filter = {}) {
    try_add(a, b, rows, filter).error().value();
  }

  /// The same for a sum that was bound to a formula, with one operand for each field. It also fails
  /// for a row in which a factor has more than 76 digits.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_add(batch_operands operands, std::size_t rows,
                                                        const batch_filter& filter = {}) {
    return counted(detail::add_batch(state_, detail::listed_batch{operands, rows},
                                     detail::filter_of(filter), held_));
  }

  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(batch_operands operands, std::size_t rows,
                          const batch_filter& filter = {}) {
    try_add(operands, rows, filter).error().value();
  }

  /// The state, in the layout of `product_sum::to_bytes`.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::vector<std::uint8_t> to_bytes() const {
    return detail::stored_state(state_, held_).value();
  }

  /// Adds a state from `to_bytes`, a `product_sum`'s too, and returns `count()`. Fails, naming the
  /// cause, if it is damaged or is of other types or another version.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_add_bytes(std::span<const std::uint8_t> bytes) {
    return counted(detail::add_stored(state_, held_, bytes));
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(std::span<const std::uint8_t> bytes) {
    try_add_bytes(bytes).error().value();
  }

  /// Adds another sum, and returns `count()`. Fails if that has other operand types.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::uint64_t, failure> try_merge(const bound_sum& other) {
    using namespace detail;
    return counted(if_bound(state_, [&] {
      if (failure checked = check_same_sums(state_, other.state_); !checked) return checked;
      return describe_group_failure({},
                                    info_of(add_to_parts(state_, held_, &other.held_, nullptr)));
    }));
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED bound_sum& operator+=(const bound_sum& other) {
    try_merge(other).error().value();
    return *this;
  }

  /// The sum, rounded once. As in SQL, it is NULL if no row was added.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<dynamic_value, failure> try_value() const {
    return detail::if_bound(state_, [this]() -> result<dynamic_value, failure> {
      std::byte bytes[32] = {};
      const detail::outcome<bool> is_valid = detail::store_value(bytes, state_, held_);
      if (is_valid.error != error_kind::none)
        return {{}, detail::describe_value_failure(state_, held_, is_valid.error)};
      return is_valid.value ? dynamic_value::from_bytes(result_type(), bytes)
                            : dynamic_value::null_of(result_type());
    });
  }
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value value() const { return try_value().value(); }

 private:
  friend struct detail::access;

  [[nodiscard]] TRUEMUL_TAGGED result<std::uint64_t, failure> counted(failure done) const noexcept {
    return {count(), std::move(done)};
  }

  detail::aggregate_binding state_;
  detail::whole_sum held_;
};

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// An empty sum of products of two numeric types. The options and the errors are those of
/// `try_bind_multiply`, and the result type is that of `product_sum::value`.
TRUEMUL_ON_DEMAND
result<bound_sum, failure> try_bind_sum(data_type a, data_type b,
                                        const multiply_options& options = {}) {
  using namespace detail;
  return or_no_memory(
      [&] { return front_of<bound_sum>(bind_parts(aggregate::sum_of_products, a, b, options)); });
}

/// As `try_bind_sum`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_sum bind_sum(data_type a, data_type b, const multiply_options& options = {}) {
  return try_bind_sum(a, b, options).value();
}

}  // namespace TRUEMUL_PUBLIC
