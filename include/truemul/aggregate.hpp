// Aggregates for an engine that owns its groups' states, and passes a pointer to one for each row.
//
//   const bound_aggregate sum = bind_aggregate(aggregate::sum_of_products, price_type, count_type);
//   sum.add({prices}, {counts}, rows, state_of_row);
//   sum.values(states, groups, {out, validity});
//   sum.destroy(states, groups);
#pragma once

#include <memory>

#include <truemul/bound_sum.hpp>

namespace truemul {

/// An exact aggregate whose states belong to the caller. It is immutable, so any number of threads
/// may use it, each on states of its own.
///
/// A state is `state_size()` bytes at a multiple of 8. It is empty when they are all zero, and may
/// be moved by copying them. It must not outlive the last copy of its aggregate, which frees what
/// `destroy` has not. Each call that can fail, but `to_bytes`, has a `try_` twin that returns its
/// error, and after either every state is as it was.
class bound_aggregate {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_aggregate() = default;
  /// A move is a copy, so that one that has been moved from still serves its states.
  TRUEMUL_TAGGED bound_aggregate(const bound_aggregate&) = default;
  TRUEMUL_TAGGED bound_aggregate& operator=(const bound_aggregate&) = default;
  ~bound_aggregate() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept { return state_.result.type; }
  [[nodiscard]] TRUEMUL_TAGGED std::size_t state_size() const noexcept {
    return detail::offset_of_part(state_.parts(), state_.part_count);
  }
  /// The kernels that it tries, in order, as text for people. The wording may change.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::string explain() const {
    return detail::explain(state_, detail::group_locations{});
  }

  /// Adds row i to `states[i]`.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(const batch_operand& a, const batch_operand& b,
                                               std::size_t rows, void* const* states,
                                               const batch_filter& filter = {}) const {
    return detail::add_batch(state_, {state_.operands, rows, a, b}, detail::filter_of(filter),
                             locations_of(states));
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          void* const* states, const batch_filter& filter = {}) const {
    try_add(a, b, rows, states, filter).value();
  }

  /// The same for an aggregate that was bound to a formula, with one operand for each field.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(batch_operands operands, std::size_t rows,
                                               void* const* states,
                                               const batch_filter& filter = {}) const {
    return detail::add_batch(state_, detail::listed_batch{operands, rows},
                             detail::filter_of(filter), locations_of(states));
  }

  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(batch_operands operands, std::size_t rows, void* const* states,
                          const batch_filter& filter = {}) const {
    try_add(operands, rows, states, filter).value();
  }

  /// Adds `sources[i]` to `targets[i]`, which must be another state, in the order of i. So in a
  /// chain, 0 into 1 and then 1 into 2, the last state gets all three.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_merge(void* const* sources, void* const* targets,
                                                 std::size_t count) const {
    using namespace detail;
    const auto states_at = [=](std::size_t i) {
      return merged_states{state_at(sources, i), state_at(targets, i)};
    };
    return if_bound(state_, [&] {
      const error_info error =
          group_change<>(held_.get()).merge_all(state_.parts(), count, states_at);
      if (error == error_kind::bad_argument) {
        const auto [source, target] = states_at(error.row());
        if (source != nullptr && source == target)
          return fail(error, {"a state cannot be merged into itself"});
      }
      return describe_group_failure({}, error);
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void merge(void* const* sources, void* const* targets, std::size_t count) const {
    try_merge(sources, targets, count).value();
  }

  /// Writes each state's value, rounded once, and returns the null count. A state with no rows is
  /// null, and so is a mean whose weights add up to zero.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::size_t, failure> try_values(void* const* states, std::size_t count,
                                                         const batch_output& out) const {
    return detail::write_values(state_, count, out,
                                [states](std::size_t i) { return state_at(states, i); });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED std::size_t values(void* const* states, std::size_t count,
                                    const batch_output& out) const {
    return try_values(states, count, out).value();
  }

  /// A state as `product_sum::to_bytes` gives it. A mean's is two of those: its products, and its
  /// weights times an int8.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::vector<std::uint8_t> to_bytes(void* state) const {
    if (state == nullptr) null_state().value();
    return detail::stored_state(state_, static_cast<std::byte*>(state)).value();
  }

  /// Adds such bytes to a state.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add_bytes(void* state,
                                                     std::span<const std::uint8_t> bytes) const {
    if (state == nullptr) return detail::or_no_memory(null_state);
    return detail::add_stored(state_, static_cast<std::byte*>(state), bytes, held_.get());
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(void* state, std::span<const std::uint8_t> bytes) const {
    try_add_bytes(state, bytes).value();
  }

  /// Frees what the states have allocated, and leaves them empty. Null pointers are skipped.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void destroy(void* const* states, std::size_t count) const noexcept {
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t part = 0; state_at(states, i) != nullptr && part < state_.part_count; ++part)
        detail::group_view(state_.all_parts[part].format,
                           state_at(states, i) + detail::offset_of_part(state_.parts(), part))
            .clear();
    }
  }

 private:
  friend struct detail::access;

  TRUEMUL_TAGGED static std::byte* state_at(void* const* states, std::size_t i) noexcept {
    return static_cast<std::byte*>(states == nullptr ? nullptr : states[i]);
  }
  [[nodiscard]] TRUEMUL_TAGGED detail::group_locations locations_of(
      void* const* states) const noexcept {
    return {.entries = reinterpret_cast<const std::byte*>(states), .spills = held_.get()};
  }

  TRUEMUL_TAGGED static failure null_state() {
    return detail::bad_argument({"a state is a null pointer"});
  }

  detail::aggregate_binding state_;
  std::shared_ptr<detail::spill_list> held_;
};

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// The options and the errors are those of `try_bind_sum`, and so is a sum's type. A mean of the
/// values `a` under the weights `b` is a double, unless the options name its type.
TRUEMUL_ON_DEMAND
result<bound_aggregate, failure> try_bind_aggregate(aggregate function, data_type a, data_type b,
                                                    const multiply_options& options = {}) {
  using namespace detail;
  return or_no_memory(
      [&] { return with_spills(front_of<bound_aggregate>(bind_parts(function, a, b, options))); });
}

/// As `try_bind_aggregate`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_aggregate bind_aggregate(aggregate function, data_type a, data_type b,
                                             const multiply_options& options = {}) {
  return try_bind_aggregate(function, a, b, options).value();
}

}  // namespace TRUEMUL_PUBLIC
