// An aggregate whose types are values. `bound_sum`, `bound_grouped_sum` and `bound_aggregate` are
// fronts on this one binding, and differ only in who holds the states.
//
// A state has one of two forms. A `whole_sum` is a `product_sum`'s long integer. A group is bytes
// that hold a short accumulator for each part. The overloads at the top are all that tells them
// apart.
#pragma once

#include <vector>

#include <truemul/detail/aggregate/groups/table.hpp>
#include <truemul/detail/engine/batch.hpp>
#include <truemul/detail/engine/bind.hpp>
#include <truemul/detail/engine/shared.hpp>

namespace truemul {

enum class aggregate : std::uint8_t { sum_of_products, weighted_mean };

}  // namespace truemul

namespace truemul::detail {

struct aggregate_binding;

/// What a sum of a formula has in place of two operands. These are pointers, so that a file which
/// sums only products compiles no formula. bound_formula_sum.hpp has the rest.
struct formula_summer {
  failure (*add_to_sum)(const aggregate_binding&, batch_operands, std::size_t rows,
                        const row_filter&, whole_sum&) = nullptr;
  failure (*add_to_groups)(const aggregate_binding&, batch_operands, std::size_t rows,
                           const row_filter&, const group_locations&) = nullptr;
  std::string kernels{};  // that compute its factors, for `explain`
};

struct aggregate_binding {
  std::array<bound_operand, 2> operands{};
  result_spec result;
  std::size_t part_count = 0;  // none if it is unbound, one for a sum, and two for a mean
  sum_part all_parts[2] = {};
  shared_binding<formula_summer> formula{};  // null for a sum of two operands

  [[nodiscard]] TRUEMUL_TAGGED std::span<const sum_part> parts() const noexcept {
    return {all_parts, part_count};
  }
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline word count_in(const whole_sum& state) noexcept { return state.tally.count; }
inline word count_in(std::byte* state) noexcept { return head_of(state).count; }

TRUEMUL_ON_DEMAND
real value_of_part(const aggregate_binding& bound, const whole_sum& state,
                   std::size_t part) noexcept {
  return value_of_sum(bound.all_parts[part].format, state.tally, state.words, bound.result.mode);
}
TRUEMUL_ON_DEMAND
real value_of_part(const aggregate_binding& bound, std::byte* state, std::size_t part) noexcept {
  return group_view(bound.all_parts[part].format, state + offset_of_part(bound.parts(), part))
      .value(bound.result.mode);
}

inline const whole_sum& whole_part(const aggregate_binding& /*bound*/, const whole_sum& state,
                                   std::size_t /*part*/) noexcept {
  return state;  // NOLINT(bugprone-return-const-ref-from-parameter): it is a sum's own member
}
TRUEMUL_ON_DEMAND
whole_sum whole_part(const aggregate_binding& bound, std::byte* state, std::size_t part) noexcept {
  const sum_format& format = bound.all_parts[part].format;
  whole_sum whole;
  group_view(format, state + offset_of_part(bound.parts(), part)).expand({format, whole});
  return whole;
}

/// Adds a whole sum to each part, or after an error to none.
inline error_kind add_to_parts(const aggregate_binding& bound, whole_sum& state,
                               const whole_sum* sums, spill_list* /*spills*/) noexcept {
  return overflow_if(!sum_view(bound.all_parts[0].format, state).merge(sums->tally, sums->words));
}
TRUEMUL_ON_DEMAND
error_kind add_to_parts(const aggregate_binding& bound, std::byte* state, const whole_sum* sums,
                        spill_list* spills) noexcept {
  return group_change<>(spills).add_to_parts(bound.parts(), state, sums);
}

inline failure null_groups() { return bad_argument({"the rows' groups are a null pointer"}); }

/// Adds a batch's rows, or after an error none.
TRUEMUL_ON_DEMAND
failure add_rows(const aggregate_binding& bound, const held_pair& in, const row_filter& filter,
                 whole_sum& state) {
  whole_sum changed = state;
  const sum_part& part = bound.all_parts[0];
  const error_info error = sum_columns(part, in.columns(), in.rows, filter, {part.format, changed});
  if (error != error_kind::none) return in.describe(error);
  state = changed;
  return {};
}
TRUEMUL_ON_DEMAND
failure add_rows(const aggregate_binding& bound, const held_pair& in, const row_filter& filter,
                 const group_locations& groups) {
  if (groups.entries == nullptr) return null_groups();
  const group_kernels kernels[] = {bound_group_kernels(bound.parts().front().format, groups),
                                   bound_group_kernels(bound.parts().back().format, groups)};
  const error_info error =
      sum_into_groups(bound.parts(), kernels, in.columns(), in.rows, filter, groups);
  return error != error_kind::none && in.is_cause_of(error) ? in.describe(error)
                                                            : describe_group_failure(groups, error);
}

// The rest serves both forms.

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<aggregate_binding, failure> bind_parts(aggregate function, data_type a,
                                                           data_type b, multiply_options options,
                                                           spec_use use = {}) {
  if (function != aggregate::sum_of_products && function != aggregate::weighted_mean)
    return {{}, bad_argument({"the aggregate is neither sum_of_products nor weighted_mean"})};
  const bool is_mean = function == aggregate::weighted_mean;
  if (is_mean && !options.result_type) options.result_type = type_id::float64;
  use.is_summed = true;
  const result<settled_types, failure> settled = settle(a, b, options, use);
  if (!settled) return {{}, settled.error()};
  const auto& [answer, policies] = *settled;
  for (const data_type type : {a, b, answer.type}) {
    if (is_summable(type) || type.id == type_id::null) continue;
    return {{},
            bad_argument({"cannot sum ", shown(a), " * ", shown(b),
                          ": a sum takes integers, floats and decimals"})};
  }
  const auto part_of = [b](data_type first, bool sums_weights) {
    return sum_part{format_of_sum(first, b), bound_sum_plan(layout_of(first), layout_of(b)),
                    sums_weights};
  };
  return aggregate_binding{
      factors_named(a, b, options),
      result_spec_for(answer.type, resolve_for(answer, policies.rounding), policies.overflow),
      is_mean ? 2U : 1U,
      {part_of(a, false), part_of(type_id::int8, true)}};
}

/// Gives a `bound_aggregate` the list that owns what its states allocate.
template <class Front>
result<Front, failure> with_spills(result<Front, failure> bound) {
  access::held(access::state(bound)) = std::make_shared<spill_list>();
  return bound;
}

/// Runs the body of a `try_` call, unless the aggregate is unbound.
template <class Body>
auto if_bound(const aggregate_binding& bound, Body body) {
  return or_no_memory([&] {
    if (bound.part_count != 0) return body();
    return failed<decltype(body())>(
        bad_argument({"the sum or aggregate did not come from a bind_ function"}));
  });
}

/// The same for a call that takes two operands, which a sum of a formula refuses.
template <class Body>
failure if_bound_to_pair(const aggregate_binding& bound, Body body) {
  return if_bound(bound, [&]() -> failure {
    if (!bound.formula) return body();
    return bad_argument(
        {"the sum was bound to a formula, so it takes a list of operands or a record batch"});
  });
}

/// `States` is a `whole_sum`, or the `group_locations` of the rows.
template <class States>
failure add_batch(const aggregate_binding& bound, const held_pair& in, const row_filter& filter,
                  States&& states) {
  if (in.rows == 0) return {};
  return if_bound_to_pair(bound, [&] {
    return in.fault != error_kind::none ? in.describe(in.fault)
                                        : add_rows(bound, in, filter, states);
  });
}

/// A batch for a sum that was bound to a formula.
struct listed_batch {
  batch_operands operands;
  std::size_t rows;
};

template <class States>
failure add_batch(const aggregate_binding& bound, const std::same_as<listed_batch> auto& in,
                  const row_filter& filter, States&& states) {
  return if_bound(bound, [&] {
    if (!bound.formula)
      return bad_argument({"the sum was bound to two types, so it takes two operands"});
    if constexpr (std::same_as<States, whole_sum&>) {
      return bound.formula->add_to_sum(bound, in.operands, in.rows, filter, states);
    } else {
      return bound.formula->add_to_groups(bound, in.operands, in.rows, filter, states);
    }
  });
}

inline result<group_locations, failure> locations_in(const group_table<>& table,
                                                     const batch_groups& groups) {
  const data_type type = groups.type;
  if (!type.is_integer() || type.bytes > 8)
    return {{}, bad_argument({"group numbers must be integers of up to 64 bits"})};
  if (groups.numbers == nullptr)
    return {{}, bad_argument({"the group numbers are a null pointer"})};
  return table.locations(groups.numbers, layout_of(type));
}

template <class Batch = held_pair>
failure add_to_table(const aggregate_binding& bound, const Batch& in, const row_filter& filter,
                     group_table<>& table, const batch_groups& groups) {
  if (in.rows == 0) return {};
  return or_no_memory([&] {
    const result<group_locations, failure> locations = locations_in(table, groups);
    return locations ? add_batch(bound, in, filter, *locations) : locations.error();
  });
}

/// Why the states of `from` do not merge into those of `into`, if they do not. `into` is bound.
inline failure check_same_sums(const aggregate_binding& into, const aggregate_binding& from) {
  return if_bound(from, [&] {
    const word ours = stored_types(into.all_parts[0].format);
    const word theirs = stored_types(from.all_parts[0].format);
    if (ours == theirs) return failure{};
    return bad_argument({"cannot merge sums of ", show_stored_types(theirs), " into sums of ",
                         show_stored_types(ours)});
  });
}

/// Stores a state's value, rounded once, and says whether it is other than null.
template <class State>
outcome<bool> store_value(std::byte* to, const aggregate_binding& bound,
                          const State& state) noexcept {
  if (count_in(state) == 0) return {false};
  real x = value_of_part(bound, state, 0);
  if (bound.part_count == 2) x.divide(value_of_part(bound, state, 1));
  if (x.divided_by_zero) return {false};
  const error_kind error = store_result(to, bound.result, x);
  return {error == error_kind::none, makes_null(bound.result, error) ? error_kind::none : error};
}

/// A window has a group for every row, so the usual group is stored without a `real`.
class plain_group_writer {
 public:
  explicit plain_group_writer(const aggregate_binding& bound) noexcept
      : format_(bound.all_parts[0].format),
        bytes_(bound.result.type.bytes),
        is_usable_(bound.part_count == 1 && is_fixed_point(bound.result.stored)),
        fit_(is_usable_ ? range_of(bound.result.type) : fixed_range<4>{}, format_.scale,
             bound.result.mode) {}

  /// Returns false for any other group, and for one that has no value or an error.
  TRUEMUL_INLINE bool store(std::byte* to, std::byte* state) const noexcept {
    if (!is_usable_ || !is_plain_group(format_, state) || count_in(state) == 0) return false;
    const wide<4> units = joined_words(accumulator_in(state));
    const auto fitted = fit_(negate_if(units, top_bit(units)), top_bit(units), no_sticky);
    if (fitted.error == error_kind::none) store_fixed(to, bytes_, fitted.value);
    return fitted.error == error_kind::none;
  }

 private:
  const sum_format& format_;
  int bytes_;
  bool is_usable_;
  fixed_fitter<4> fit_;
};

/// The message for an error of `store_value`.
template <class State>
TRUEMUL_COLD failure describe_value_failure(const aggregate_binding& bound, const State& state,
                                            error_kind error, std::size_t row = no_row) {
  const sum_name sum{count_in(state)};
  return failure_about({bound.part_count == 2 ? "the weighted mean" : shown(sum)}, error,
                       bound.result.type, row);
}

/// Writes the values of the groups `state_at(0)` to `state_at(count - 1)`, and returns the null
/// count.
template <class StateAt>
result<std::size_t, failure> write_values(const aggregate_binding& bound, std::size_t count,
                                          const batch_output& out, StateAt state_at) {
  return if_bound(bound, [&]() -> result<std::size_t, failure> {
    const auto size = static_cast<std::size_t>(bound.result.type.bytes);
    if (count != 0 && ((out.values == nullptr && size != 0) || out.validity == nullptr))
      return {0,
              bad_argument({"the output needs values and a bitmap, since an empty group is null"})};
    const plain_group_writer plain(bound);
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < count; ++row) {
      std::byte* const state = state_at(row);
      if (state == nullptr)
        return {0, describe_group_failure({}, info_of(error_kind::bad_argument, row))};
      std::byte* const to = static_cast<std::byte*>(out.values) + row * size;
      const outcome<bool> is_valid =
          plain.store(to, state) ? outcome<bool>{true} : store_value(to, bound, state);
      if (is_valid.error != error_kind::none)
        return {0, describe_value_failure(bound, state, is_valid.error, row)};
      const std::size_t bit = out.bit_offset + row;
      out.validity[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
      if (is_valid.value) continue;
      clear_bit(out.validity, bit);
      if (size != 0) std::memset(to, 0, size);
      ++nulls;
    }
    return nulls;
  });
}

/// Writes a state's stored form, one part after the other, if `to` has room for it. Returns its
/// size.
template <class State>
std::size_t write_state(std::span<std::uint8_t> to, const aggregate_binding& bound,
                        const State& state) noexcept {
  std::size_t size = 0;
  for (const sum_part& part : bound.parts()) size += stored_size(part.format.words);
  for (std::size_t part = 0, at = 0; to.size() >= size && part < bound.part_count; ++part) {
    const whole_sum& whole = whole_part(bound, state, part);
    write_sum(&to[at], bound.all_parts[part].format, whole.tally, whole.words);
    at += stored_size(bound.all_parts[part].format.words);
  }
  return size;
}

template <class State>
result<std::vector<std::uint8_t>, failure> stored_state(const aggregate_binding& bound,
                                                        const State& state) {
  return if_bound(bound, [&] {
    std::vector<std::uint8_t> bytes(write_state({}, bound, state));
    write_state(bytes, bound, state);
    return result<std::vector<std::uint8_t>, failure>(std::move(bytes));
  });
}

/// Adds a stored form to a state.
template <class State>
failure add_stored(const aggregate_binding& bound, State&& state,
                   std::span<const std::uint8_t> bytes, spill_list* spills = nullptr) {
  return if_bound(bound, [&] {
    whole_sum sums[2];
    for (std::size_t part = 0; part < bound.part_count; ++part) {
      const sum_format& format = bound.all_parts[part].format;
      const std::size_t size = part + 1 == bound.part_count
                                   ? bytes.size()
                                   : smaller(bytes.size(), stored_size(format.words));
      if (failure read = read_sum(bytes.first(size), {format, sums[part]}); !read) return read;
      bytes = bytes.subspan(size);
    }
    return describe_group_failure({}, info_of(add_to_parts(bound, state, sums, spills)));
  });
}

/// The kernels of each part, and with `groups` those that add rows to their own groups.
template <class... Groups>
TRUEMUL_COLD std::string explain(const aggregate_binding& bound, const Groups&... groups) {
  if (bound.part_count == 0) return "unbound";
  std::string text =
      join({backend_name(), ": ", bound.formula ? bound.formula->kernels : std::string()});
  for (const sum_part& part : bound.parts()) {
    if (part.sums_weights) text.append("; for the weights: ");
    (text.append(
         join({bound_group_kernels(part.format, groups).name, "; for a block of one group: "})),
     ...);
    text.append(explain(*part.kernels));
  }
  return text;
}

}  // namespace TRUEMUL_DETAIL
