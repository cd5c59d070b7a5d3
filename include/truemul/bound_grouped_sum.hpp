// `grouped_product_sum` for query engines, with its types and options from a plan.
//
//   bound_grouped_sum totals = bind_grouped_sum(price_type, discount_type);
//   totals.resize(groups);
//   totals.add({prices}, {discounts}, rows, {group_of_row, type_id::uint32});
//   totals.values({out, validity});
#pragma once

#include <truemul/aggregate.hpp>

namespace truemul {

/// A `bound_sum` for each of some groups, which are numbered from 0. Give each thread a copy, and
/// merge the copies. Each call that can fail has a `try_` twin that returns its error, and after
/// either every group is as it was.
class bound_grouped_sum {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_grouped_sum() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept { return state_.result.type; }
  [[nodiscard]] TRUEMUL_TAGGED std::size_t size() const noexcept { return held_.size(); }
  /// The kernels that it tries, in order, as text for people. The wording may change.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::string explain() const {
    return detail::explain(state_, detail::group_locations{});
  }

  /// Appends empty groups, or drops the last ones.
  [[nodiscard]] TRUEMUL_TAGGED failure try_resize(std::size_t groups) {
    return detail::or_no_memory([&] { return held_.resize(groups, state_.all_parts[0].format); });
  }
  TRUEMUL_TAGGED void resize(std::size_t groups) { try_resize(groups).value(); }

  /// Adds each row to its group. A row that is null or that the filter leaves out is skipped,
  /// whatever its number.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(const batch_operand& a, const batch_operand& b,
                                               std::size_t rows, const batch_groups& groups,
                                               const batch_filter& filter = {}) {
    return detail::add_to_table(state_, {state_.operands, rows, a, b}, detail::filter_of(filter),
                                held_, groups);
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          const batch_groups& groups, const batch_filter& filter = {}) {
    try_add(a, b, rows, groups, filter).value();
  }

  /// The same for a sum that was bound to a formula, with one operand for each field.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(batch_operands operands, std::size_t rows,
                                               const batch_groups& groups,
                                               const batch_filter& filter = {}) {
    return detail::add_to_table(state_, detail::listed_batch{operands, rows},
                                detail::filter_of(filter), held_, groups);
  }

  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(batch_operands operands, std::size_t rows, const batch_groups& groups,
                          const batch_filter& filter = {}) {
    try_add(operands, rows, groups, filter).value();
  }

  /// Adds the other's group i to the group that entry i of `mapping` numbers, or with no mapping to
  /// group i. Both must have the same operand types.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_merge(const bound_grouped_sum& other,
                                                 const batch_groups& mapping = {}) {
    using namespace detail;
    return if_bound(state_, [&] {
      if (failure checked = check_same_sums(state_, other.state_); !checked) return checked;
      if (mapping.numbers == nullptr) return held_.merge(other.held_, {});
      const result<group_locations, failure> targets = locations_in(held_, mapping);
      return targets ? held_.merge(other.held_, *targets) : targets.error();
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void merge(const bound_grouped_sum& other, const batch_groups& mapping = {}) {
    try_merge(other, mapping).value();
  }

  /// Writes each group's sum, rounded once, and returns the null count. A group with no rows is
  /// null.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::size_t, failure> try_values(const batch_output& out) const {
    return detail::write_values(state_, size(), out,
                                [this](std::size_t group) { return held_.at(group); });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED std::size_t values(const batch_output& out) const {
    return try_values(out).value();
  }

  /// One group's state, in the layout of `product_sum::to_bytes`.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::vector<std::uint8_t>, failure> try_to_bytes(std::size_t group) const {
    if (group >= size()) return {{}, held_.check(group)};
    return detail::stored_state(state_, held_.at(group));
  }
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::vector<std::uint8_t> to_bytes(std::size_t group) const {
    return try_to_bytes(group).value();
  }

  /// Adds such a state to one group.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add_bytes(std::size_t group,
                                                     std::span<const std::uint8_t> bytes) {
    return group < size() ? detail::add_stored(state_, held_.at(group), bytes) : held_.check(group);
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(std::size_t group, std::span<const std::uint8_t> bytes) {
    try_add_bytes(group, bytes).value();
  }

 private:
  friend struct detail::access;
  detail::group_table<>
      held_;  // first, so that an assignment that fails to copy it has changed nothing
  detail::aggregate_binding state_;
};

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// A grouped sum with no groups yet. The options, the errors and the result type are those of
/// `try_bind_sum`.
TRUEMUL_ON_DEMAND
result<bound_grouped_sum, failure> try_bind_grouped_sum(data_type a, data_type b,
                                                        const multiply_options& options = {}) {
  using namespace detail;
  return or_no_memory([&] {
    return front_of<bound_grouped_sum>(bind_parts(aggregate::sum_of_products, a, b, options));
  });
}

/// As `try_bind_grouped_sum`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_grouped_sum bind_grouped_sum(data_type a, data_type b,
                                                 const multiply_options& options = {}) {
  return try_bind_grouped_sum(a, b, options).value();
}

}  // namespace TRUEMUL_PUBLIC
