// `grouped_product_sum` for query engines, with its types and options from a plan.
//
//   bound_grouped_sum totals = bind_grouped_sum(price_type, discount_type);
//   totals.resize(groups);
//   totals.add({prices}, {discounts}, rows, {group_of_row, type_id::uint32});
//   totals.values({out, validity});
#pragma once

#include <truemul/aggregate.hpp>

namespace truemul {

/// A group's number for each row.
struct batch_groups {
  const void* numbers = nullptr;  ///< Packed, at any alignment.
  type_id type = type_id::int32;  ///< Any integer type of up to 64 bits.
};

namespace detail {

struct grouped_binding {
  group_table<> table;  // first, so that an assignment that fails to copy it has changed nothing
  bound_aggregate sum;
};

inline namespace TRUEMUL_TARGET {

inline result<group_places, failure> places_in(const group_table<>& table,
                                               const batch_groups& groups) {
  const data_type type = groups.type;
  if (!type.is_integer() || type.bytes > 8)
    return {{}, bad_argument({"group numbers must be integers of up to 64 bits"})};
  if (groups.numbers == nullptr)
    return {{}, bad_argument({"the group numbers are a null pointer"})};
  return table.places(groups.numbers, layout_of(type));
}

TRUEMUL_ON_DEMAND
failure add_batch(grouped_binding& bound, const held_operand& a, const held_operand& b,
                  std::size_t rows, const row_filter& filter, const batch_groups& groups) {
  const result<group_places, failure> places = places_in(bound.table, groups);
  return places ? add_batch(access::state(bound.sum), a, b, rows, filter, *places) : places.error();
}

}  // namespace TRUEMUL_TARGET
}  // namespace detail

/// A `bound_sum` for each of some groups, which are numbered from 0. Give each thread a copy, and
/// merge the copies. Each call that can fail has a `try_` twin that returns its error, and after
/// either every group is as it was.
class bound_grouped_sum {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_grouped_sum() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_.sum.result_type();
  }
  [[nodiscard]] TRUEMUL_TAGGED std::size_t size() const noexcept { return state_.table.size(); }

  /// Appends empty groups, or drops the last ones.
  [[nodiscard]] TRUEMUL_TAGGED failure try_resize(std::size_t groups) {
    return detail::or_no_memory([&]() -> failure { return state_.table.resize(groups); });
  }
  TRUEMUL_TAGGED void resize(std::size_t groups) { try_resize(groups).value(); }

  /// Adds each row to its group. A row that is null or that the filter leaves out is skipped,
  /// whatever its number.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(const batch_operand& a, const batch_operand& b,
                                               std::size_t rows, const batch_groups& groups,
                                               const batch_filter& filter = {}) {
    return detail::or_no_memory([&]() -> failure {
      if (rows == 0) return {};
      const detail::aggregate_binding& bound = detail::access::state(state_.sum);
      return detail::add_batch(state_, {a, bound.formats[0].a, rows, bound.a_is_scalar},
                               {b, bound.formats[0].b, rows, bound.b_is_scalar}, rows,
                               {{{filter.bits, filter.bit_offset}, {}}}, groups);
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          const batch_groups& groups, const batch_filter& filter = {}) {
    try_add(a, b, rows, groups, filter).value();
  }

  /// Adds the other's group i to the group that entry i of `mapping` numbers, or with no mapping to
  /// group i. Both must have the same operand types.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_merge(const bound_grouped_sum& other,
                                                 const batch_groups& mapping = {}) {
    using namespace detail;
    return or_no_memory([&]() -> failure {
      const word ours = stored_types(state_.table.format());
      const word theirs = stored_types(other.state_.table.format());
      if (access::state(state_.sum).parts == 0 || access::state(other.state_.sum).parts == 0)
        return bad_argument({unbound_aggregate});
      if (ours != theirs)
        return bad_argument({"cannot merge sums of ", show_stored_types(theirs), " into sums of ",
                             show_stored_types(ours)});
      if (mapping.numbers == nullptr) return state_.table.merge(other.state_.table, {});
      const result<group_places, failure> places = places_in(state_.table, mapping);
      return places ? state_.table.merge(other.state_.table, *places) : places.error();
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
    return detail::or_no_memory([&]() -> result<std::size_t, failure> {
      return detail::write_values(detail::access::state(state_.sum), size(), out,
                                  [this](std::size_t group) { return state_.table.at(group); });
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED std::size_t values(const batch_output& out) const {
    return try_values(out).value();
  }

  /// One group's state, in the layout of `product_sum::to_bytes`.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED result<std::vector<std::uint8_t>, failure> try_to_bytes(std::size_t group) const {
    return detail::or_no_memory([&]() -> result<std::vector<std::uint8_t>, failure> {
      if (detail::access::state(state_.sum).parts == 0)
        return {{}, detail::bad_argument({detail::unbound_aggregate})};
      if (group >= size()) return {{}, state_.table.check(group)};
      return state_.sum.to_bytes(state_.table.at(group));
    });
  }
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::vector<std::uint8_t> to_bytes(std::size_t group) const {
    return try_to_bytes(group).value();
  }

  /// Adds such a state to one group.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add_bytes(std::size_t group,
                                                     std::span<const std::uint8_t> bytes) {
    return detail::or_no_memory([&]() -> failure {
      return group < size() ? state_.sum.try_add_bytes(state_.table.at(group), bytes)
                            : state_.table.check(group);
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(std::size_t group, std::span<const std::uint8_t> bytes) {
    try_add_bytes(group, bytes).value();
  }

 private:
  friend struct detail::access;

  detail::grouped_binding state_;
};

namespace detail::inline TRUEMUL_TARGET {

TRUEMUL_ON_DEMAND
result<bound_grouped_sum, failure> grouped_sum_for(data_type a, data_type b,
                                                   const multiply_options& options,
                                                   spec_use use = {}) {
  const auto bound = aggregate_for(aggregate::sum_of_products, a, b, options, use);
  bound_grouped_sum sum;
  access::state(sum) = {group_table<>(bound->formats[0]), access::make<bound_aggregate>(*bound)};
  return {sum, bound.error()};
}

}  // namespace detail::inline TRUEMUL_TARGET

inline namespace TRUEMUL_TARGET {

/// A grouped sum with no groups yet. The options, the errors and the result type are those of
/// `try_bind_sum`.
TRUEMUL_ON_DEMAND
result<bound_grouped_sum, failure> try_bind_grouped_sum(data_type a, data_type b,
                                                        const multiply_options& options = {}) {
  return detail::or_no_memory([&]() -> result<bound_grouped_sum, failure> {
    return detail::grouped_sum_for(a, b, options);
  });
}

/// As `try_bind_grouped_sum`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_grouped_sum bind_grouped_sum(data_type a, data_type b,
                                                 const multiply_options& options = {}) {
  return try_bind_grouped_sum(a, b, options).value();
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
