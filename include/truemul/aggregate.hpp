// Aggregates for an engine that owns its groups' states, and passes a pointer to one for each row.
//
//   const bound_aggregate sum = bind_aggregate(aggregate::sum_of_products, price_type, count_type);
//   sum.add({prices}, {counts}, rows, state_of_row);
//   sum.values(states, groups, {out, validity});
//   sum.destroy(states, groups);
#pragma once

#include <memory>

#include <truemul/bound_sum.hpp>
#include <truemul/detail/aggregate/groups/table.hpp>

namespace truemul {

enum class aggregate : std::uint8_t { sum_of_products, weighted_mean };

namespace detail {

/// A mean has a second sum, of its weights.
struct aggregate_binding {
  product_spec product;  // for its result type and its policies
  std::size_t parts = 0;
  sum_format formats[2];
  sum_plan plans[2];
  bool a_is_scalar = false;
  bool b_is_scalar = false;
  std::shared_ptr<spill_list> spills{};  // none for a grouped sum, which frees its own
};

}  // namespace detail
}  // namespace truemul

namespace TRUEMUL_DETAIL {

/// The commonest layouts have kernels of their own.
template <layout A, layout B>
scatter_kernel scatter_among(const group_places& places) noexcept {
  using enum layout;
  if (places.stored == group_places::pointers) return scatter_for<A, B, group_places::pointers>();
  // A negative number is out of range once it is taken as unsigned.
  if (bytes_in(places.stored) == 4 && places.count <= 1U << 31) return scatter_for<A, B, uint32>();
  return bytes_in(places.stored) == 8 ? scatter_for<A, B, uint64>() : scatter_for<A, B, any>();
}

TRUEMUL_ON_DEMAND
group_part part_of(const aggregate_binding& bound, std::size_t which,
                   const group_places& places) noexcept {
  const sum_plan& plan = bound.plans[which];
  group_part part{bound.formats[which], plan, nullptr, nullptr, which == 1};
  with_summand_layouts(plan.a_layout, plan.b_layout, [&]<layout A, layout B>() {
    part.scatter = scatter_among<A, B>(places);
    part.split = split_for<A, B>();
  });
  return part;
}

inline constexpr const char* unbound_aggregate = "the aggregate or grouped sum was never bound";

TRUEMUL_ON_DEMAND
failure add_batch(const aggregate_binding& bound, const held_operand& a, const held_operand& b,
                  std::size_t rows, const row_filter& filter, const group_places& places) {
  if (bound.parts == 0) return bad_argument({unbound_aggregate});
  if (places.entries == nullptr) return bad_argument({"the rows' groups are a null pointer"});
  const group_part parts[] = {part_of(bound, 0, places), part_of(bound, bound.parts - 1, places)};
  return with_decoding(a, b, [&](decoding* encoded) {
    const error_info error = sum_into_groups({parts, bound.parts}, a.column, b.column, rows, filter,
                                             places, encoded, bound.spills.get());
    if (error == error_kind::none) return failure{};
    return has_index_out_of_range(a.column, b.column, error.row())
               ? describe_layout_failure(a.column, b.column, error)
               : describe_group_failure(places, error);
  });
}

/// Writes each state's value, and returns the null count.
template <class StateAt>
result<std::size_t, failure> write_values(const aggregate_binding& bound, std::size_t count,
                                          const batch_output& out, StateAt state_at) {
  if (bound.parts == 0) return {0, bad_argument({unbound_aggregate})};
  const product_spec& spec = bound.product;
  const auto size = static_cast<std::size_t>(spec.result.bytes);
  if (count != 0 && ((out.values == nullptr && size != 0) || out.validity == nullptr))
    return {0,
            bad_argument({"the output needs values and a bitmap, since an empty group is null"})};
  const auto value_of = [&](std::size_t which, std::byte* state) {
    return group_view(bound.formats[which], state + which * group_size(window_of(bound.formats[0])))
        .value(spec.mode);
  };
  std::size_t nulls = 0;
  for (std::size_t row = 0; row < count; ++row) {
    std::byte* const state = state_at(row);
    if (state == nullptr)
      return {0, describe_group_failure({}, info_of(error_kind::bad_argument, row))};
    std::byte* const to = static_cast<std::byte*>(out.values) + row * size;
    real x = value_of(0, state);
    if (bound.parts == 2) x.divide(value_of(1, state));
    const word rows = head_of(state).count;
    const outcome<bool> is_valid =
        x.divided_by_zero ? outcome<bool>{false} : store_sum(to, spec, x, rows);
    if (is_valid.error != error_kind::none) {
      return {0, failure_about({bound.parts == 2 ? "the weighted mean" : shown(sum_name{rows})},
                               is_valid.error, spec.result, row)};
    }
    const std::size_t bit = out.bit_offset + row;
    out.validity[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
    if (is_valid.value) continue;
    clear_bit(out.validity, bit);
    if (size != 0) std::memset(to, 0, size);
    ++nulls;
  }
  return nulls;
}

TRUEMUL_ON_DEMAND
result<aggregate_binding, failure> aggregate_for(aggregate function, data_type a, data_type b,
                                                 multiply_options options, spec_use use = {}) {
  if (function != aggregate::sum_of_products && function != aggregate::weighted_mean)
    return {{}, bad_argument({"the aggregate is neither sum_of_products nor weighted_mean"})};
  const bool is_mean = function == aggregate::weighted_mean;
  if (is_mean && !options.result_type) options.result_type = type_id::float64;
  const result<bound_sum, failure> sum = sum_for(a, b, options, use);
  if (!sum) return {{}, sum.error()};
  const sum_binding& products = access::state(*sum);
  return aggregate_binding{products.product,
                           is_mean ? 2U : 1U,
                           {products.format, format_of_sum(type_id::int8, b)},
                           {products.plan, bound_sum_plan(layout::int8, layout_of(b))},
                           options.a_is_scalar,
                           options.b_is_scalar};
}

}  // namespace TRUEMUL_DETAIL

namespace truemul {

/// An exact aggregate whose states belong to the caller. It is immutable, so any number of threads
/// may use it, each on states of its own.
///
/// A state is `state_size()` bytes at a multiple of 8. It is empty when they are all zero, and may
/// be moved by copying them. It must not outlive the last copy of its aggregate, which frees what
/// `destroy` has not. Each call that can fail has a `try_` twin that returns its error, and
/// after either every state is as it was.
class bound_aggregate {
 public:
  /// One that is bound to nothing, and refuses every row.
  TRUEMUL_TAGGED bound_aggregate() = default;
  /// A move is a copy, so that one that has been moved from still serves its states.
  TRUEMUL_TAGGED bound_aggregate(const bound_aggregate&) = default;
  TRUEMUL_TAGGED bound_aggregate& operator=(const bound_aggregate&) = default;
  ~bound_aggregate() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_.product.result;
  }
  [[nodiscard]] TRUEMUL_TAGGED std::size_t state_size() const noexcept {
    return offset_of(state_.parts);
  }

  /// Adds row i to `states[i]`.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add(const batch_operand& a, const batch_operand& b,
                                               std::size_t rows, void* const* states,
                                               const batch_filter& filter = {}) const {
    return detail::or_no_memory([&]() -> failure {
      if (rows == 0) return {};
      const detail::sum_format& format = state_.formats[0];
      return detail::add_batch(state_, {a, format.a, rows, state_.a_is_scalar},
                               {b, format.b, rows, state_.b_is_scalar}, rows,
                               {{{filter.bits, filter.bit_offset}, {}}},
                               {reinterpret_cast<const std::byte*>(states)});
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add(const batch_operand& a, const batch_operand& b, std::size_t rows,
                          void* const* states, const batch_filter& filter = {}) const {
    try_add(a, b, rows, states, filter).value();
  }

  /// Adds `sources[i]` to `targets[i]`, which must be another state, in the order of i. So in a
  /// chain, 0 into 1 and then 1 into 2, the last state gets all three.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_merge(void* const* sources, void* const* targets,
                                                 std::size_t count) const {
    using namespace detail;
    return or_no_memory([&]() -> failure {
      if (state_.parts == 0) return bad_argument({unbound_aggregate});
      if (count != 0 && (sources == nullptr || targets == nullptr))
        return describe_group_failure({}, info_of(error_kind::bad_argument, 0));
      const auto states_at = [=](std::size_t i) {
        return merged_states{static_cast<std::byte*>(sources[i]),
                             static_cast<std::byte*>(targets[i])};
      };
      const error_info error = group_change<>(state_.spills.get())
                                   .merge_all({state_.formats, state_.parts}, count, states_at);
      if (error == error_kind::none) return {};
      const bool is_self =
          sources[error.row()] != nullptr && sources[error.row()] == targets[error.row()];
      return is_self ? fail(error, {"a state cannot be merged into itself"})
                     : describe_group_failure({}, error);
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
    return detail::or_no_memory([&]() -> result<std::size_t, failure> {
      return detail::write_values(state_, count, out, [states](std::size_t row) {
        return static_cast<std::byte*>(states == nullptr ? nullptr : states[row]);
      });
    });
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
    if (state_.parts == 0) detail::raise_bad_argument({detail::unbound_aggregate});
    if (state == nullptr)
      detail::raise_cause({error_kind::bad_argument, "a state is a null pointer"});
    std::vector<std::uint8_t> bytes;
    for (std::size_t part = 0; part < state_.parts; ++part) {
      const detail::sum_format& format = state_.formats[part];
      detail::sum_state<detail::most_sum_words> whole;
      detail::group_view(format, part_in(state, part)).expand({format, whole});
      const std::size_t start = bytes.size();
      bytes.resize(start + detail::stored_size(format.words));
      detail::write_sum(&bytes[start], format, whole.tally, whole.words);
    }
    return bytes;
  }

  /// Adds such bytes to a state.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED failure try_add_bytes(void* state,
                                                     std::span<const std::uint8_t> bytes) const {
    using namespace detail;
    return or_no_memory([&]() -> failure {
      if (state_.parts == 0) return bad_argument({unbound_aggregate});
      if (state == nullptr) return bad_argument({"a state is a null pointer"});
      const std::size_t cut = state_.parts == 1
                                  ? bytes.size()
                                  : smaller(bytes.size(), stored_size(state_.formats[0].words));
      sum_state<most_sum_words> sums[2];
      for (std::size_t part = 0; part < state_.parts; ++part) {
        failure fault = read_sum(part == 0 ? bytes.first(cut) : bytes.subspan(cut),
                                 {state_.formats[part], sums[part]});
        if (fault != error_kind::none) return fault;
      }
      return add_to_group(state_.parts, state_.spills.get(),
                          [&](group_change<>& change, std::size_t part) {
                            return change.add(state_.formats[part], part_in(state, part),
                                              sums[part].tally, sums[part].words);
                          });
    });
  }
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void add_bytes(void* state, std::span<const std::uint8_t> bytes) const {
    try_add_bytes(state, bytes).value();
  }

  /// Frees what the states have allocated, and leaves them empty. Null pointers are skipped.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void destroy(void* const* states, std::size_t count) const noexcept {
    for (std::size_t row = 0; states != nullptr && row < count; ++row) {
      for (std::size_t part = 0; states[row] != nullptr && part < state_.parts; ++part)
        detail::group_view(state_.formats[part], part_in(states[row], part)).clear();
    }
  }

 private:
  friend struct detail::access;

  [[nodiscard]] TRUEMUL_TAGGED std::size_t offset_of(std::size_t part) const noexcept {
    std::size_t offset = 0;
    for (std::size_t i = 0; i < part; ++i)
      offset += detail::group_size(detail::window_of(state_.formats[i]));
    return offset;
  }

  [[nodiscard]] TRUEMUL_TAGGED std::byte* part_in(void* state, std::size_t part) const noexcept {
    return static_cast<std::byte*>(state) + offset_of(part);
  }

  detail::aggregate_binding state_;
};

inline namespace TRUEMUL_TARGET {

/// The options and the errors are those of `try_bind_sum`, and so is a sum's type. A mean of the
/// values `a` under the weights `b` is a double, unless the options name its type.
TRUEMUL_ON_DEMAND
result<bound_aggregate, failure> try_bind_aggregate(aggregate function, data_type a, data_type b,
                                                    const multiply_options& options = {}) {
  return detail::or_no_memory([&]() -> result<bound_aggregate, failure> {
    const auto bound = detail::aggregate_for(function, a, b, options);
    detail::aggregate_binding binding = *bound;
    binding.spills = std::make_shared<detail::spill_list>();
    return {detail::access::make<bound_aggregate>(binding), bound.error()};
  });
}

/// As `try_bind_aggregate`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_aggregate bind_aggregate(aggregate function, data_type a, data_type b,
                                             const multiply_options& options = {}) {
  return try_bind_aggregate(function, a, b, options).value();
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
