// The sums of c_api.h, for the one file that defines TRUEMUL_IMPLEMENTATION.
#pragma once

#include <truemul/arrow_grouped_sum.hpp>
#include <truemul/detail/engine/c_support.inl>

struct truemul_sum {
  truemul::bound_sum sum;
};

struct truemul_grouped_sum {
  truemul::bound_grouped_sum sum;
};

struct truemul_aggregate {
  truemul::bound_aggregate bound;
};

namespace TRUEMUL_DETAIL {

template <class Front>
result<Front, failure> bind_front(data_type a, data_type b, const multiply_options& options,
                                  spec_use use) {
  return front_of<Front>(bind_parts(aggregate::sum_of_products, a, b, options, use));
}

/// Returns the size of a state's stored form, and writes it if there is room.
template <class Front, class State>
std::size_t copy_state(const Front& front, const State& state, std::uint8_t* bytes,
                       std::size_t capacity) noexcept {
  return write_state({bytes, bytes == nullptr ? 0 : capacity}, access::state(front), state);
}

}  // namespace TRUEMUL_DETAIL

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this
extern "C" {

truemul_status truemul_sum_bind(const ArrowSchema* a_schema, const ArrowSchema* b_schema,
                                const truemul_options* options, truemul_sum** sum,
                                truemul_error* error) {
  using namespace truemul::detail;
  return bind_schemas(a_schema, b_schema, options, sum, error, bind_front<truemul::bound_sum>);
}

truemul_status truemul_sum_add(truemul_sum* sum, const ArrowSchema* a_schema, const ArrowArray* a,
                               const ArrowSchema* b_schema, const ArrowArray* b,
                               const ArrowArray* filter, truemul_error* error) {
  return truemul::detail::across_c({sum, a_schema, a, b_schema, b}, error, [&] {
    return truemul::try_add_arrow(sum->sum, *a_schema, *a, *b_schema, *b, filter).error();
  });
}

size_t truemul_sum_to_bytes(const truemul_sum* sum, uint8_t* bytes, size_t capacity) {
  if (sum == nullptr) return 0;
  return truemul::detail::copy_state(sum->sum, truemul::detail::access::held(sum->sum), bytes,
                                     capacity);
}

truemul_status truemul_sum_add_bytes(truemul_sum* sum, const uint8_t* bytes, size_t size,
                                     truemul_error* error) {
  return truemul::detail::across_c({sum, bytes}, error,
                                   [&] { return sum->sum.try_add_bytes({bytes, size}).error(); });
}

uint64_t truemul_sum_count(const truemul_sum* sum) { return sum == nullptr ? 0 : sum->sum.count(); }

truemul_status truemul_sum_value(const truemul_sum* sum, ArrowSchema* out_schema, ArrowArray* out,
                                 truemul_error* error) {
  return truemul::detail::across_c({sum, out_schema, out}, error, [&] {
    const auto value = sum->sum.try_value();
    if (!value) return value.error();
    const auto fill = [&value](const truemul::batch_output& to) {
      std::memcpy(to.values, value->data(), static_cast<std::size_t>(value->type().bytes));
      return std::size_t{value->is_null()};
    };
    return truemul::detail::export_column(value->type(), 1, value->is_null(), {out_schema, out},
                                          fill)
        .error();
  });
}

void truemul_sum_free(truemul_sum* sum) { delete sum; }

truemul_status truemul_grouped_sum_bind(const ArrowSchema* a_schema, const ArrowSchema* b_schema,
                                        const truemul_options* options, truemul_grouped_sum** sum,
                                        truemul_error* error) {
  using namespace truemul::detail;
  return bind_schemas(a_schema, b_schema, options, sum, error,
                      bind_front<truemul::bound_grouped_sum>);
}

size_t truemul_grouped_sum_size(const truemul_grouped_sum* sum) {
  return sum == nullptr ? 0 : sum->sum.size();
}

truemul_status truemul_grouped_sum_resize(truemul_grouped_sum* sum, size_t groups,
                                          truemul_error* error) {
  return truemul::detail::across_c({sum}, error, [&] { return sum->sum.try_resize(groups); });
}

truemul_status truemul_grouped_sum_add(truemul_grouped_sum* sum, const ArrowSchema* a_schema,
                                       const ArrowArray* a, const ArrowSchema* b_schema,
                                       const ArrowArray* b, const ArrowSchema* groups_schema,
                                       const ArrowArray* groups, const ArrowArray* filter,
                                       truemul_error* error) {
  return truemul::detail::across_c(
      {sum, a_schema, a, b_schema, b, groups_schema, groups}, error, [&] {
        return truemul::try_add_arrow(sum->sum, *a_schema, *a, *b_schema, *b, *groups_schema,
                                      *groups, filter);
      });
}

truemul_status truemul_grouped_sum_merge(truemul_grouped_sum* sum, const truemul_grouped_sum* other,
                                         const uint64_t* mapping, truemul_error* error) {
  return truemul::detail::across_c({sum, other}, error, [&] {
    return sum->sum.try_merge(other->sum, {mapping, truemul::type_id::uint64});
  });
}

size_t truemul_grouped_sum_to_bytes(const truemul_grouped_sum* sum, size_t group, uint8_t* bytes,
                                    size_t capacity) {
  if (sum == nullptr || group >= sum->sum.size()) return 0;
  return truemul::detail::copy_state(sum->sum, truemul::detail::access::held(sum->sum).at(group),
                                     bytes, capacity);
}

truemul_status truemul_grouped_sum_add_bytes(truemul_grouped_sum* sum, size_t group,
                                             const uint8_t* bytes, size_t size,
                                             truemul_error* error) {
  return truemul::detail::across_c({sum, bytes}, error,
                                   [&] { return sum->sum.try_add_bytes(group, {bytes, size}); });
}

truemul_status truemul_grouped_sum_values(const truemul_grouped_sum* sum,
                                          const truemul_allocator* allocator,
                                          ArrowSchema* out_schema, ArrowArray* out,
                                          truemul_error* error) {
  return truemul::detail::across_c({sum}, error, [&] {
    return truemul::try_values_arrow(sum->sum, out_schema, out,
                                     truemul::detail::allocator_from(allocator))
        .error();
  });
}

void truemul_grouped_sum_free(truemul_grouped_sum* sum) { delete sum; }

truemul_status truemul_aggregate_bind(int function, const truemul_type* a, const truemul_type* b,
                                      const truemul_type* result, const truemul_options* options,
                                      truemul_aggregate** aggregate, truemul_error* error) {
  using namespace truemul::detail;
  const auto which = static_cast<truemul::aggregate>(smaller(to_word(function), word{255}));
  const auto bind = [which](auto x, auto y, const auto& chosen, spec_use /*use*/) {
    return truemul::try_bind_aggregate(which, x, y, chosen);
  };
  return bind_types(a, b, result, options, aggregate, error, bind);
}

truemul_type truemul_aggregate_type(const truemul_aggregate* aggregate) {
  return aggregate == nullptr ? truemul_type{}
                              : truemul::detail::type_for_c(aggregate->bound.result_type());
}

size_t truemul_aggregate_state_size(const truemul_aggregate* aggregate) {
  return aggregate == nullptr ? 0 : aggregate->bound.state_size();
}

truemul_status truemul_aggregate_add(const truemul_aggregate* aggregate, const truemul_column* a,
                                     const truemul_column* b, size_t rows, const uint8_t* filter,
                                     void* const* states, truemul_error* error) {
  using namespace truemul::detail;
  return across_c({aggregate, a, b}, error, [&] {
    return aggregate->bound.try_add(operand_from(*a), operand_from(*b), rows, states, {filter});
  });
}

truemul_status truemul_aggregate_merge(const truemul_aggregate* aggregate, void* const* sources,
                                       void* const* targets, size_t count, truemul_error* error) {
  return truemul::detail::across_c(
      {aggregate}, error, [&] { return aggregate->bound.try_merge(sources, targets, count); });
}

truemul_status truemul_aggregate_values(const truemul_aggregate* aggregate, void* const* states,
                                        size_t count, const truemul_output* out,
                                        truemul_error* error) {
  return truemul::detail::across_c({aggregate, out}, error, [&] {
    return aggregate->bound.try_values(states, count, {out->values, out->validity, out->bit_offset})
        .error();
  });
}

size_t truemul_aggregate_to_bytes(const truemul_aggregate* aggregate, void* state, uint8_t* bytes,
                                  size_t capacity) {
  if (aggregate == nullptr || state == nullptr) return 0;
  return truemul::detail::copy_state(aggregate->bound, static_cast<std::byte*>(state), bytes,
                                     capacity);
}

truemul_status truemul_aggregate_add_bytes(const truemul_aggregate* aggregate, void* state,
                                           const uint8_t* bytes, size_t size,
                                           truemul_error* error) {
  return truemul::detail::across_c({aggregate, bytes}, error, [&] {
    return aggregate->bound.try_add_bytes(state, {bytes, size});
  });
}

void truemul_aggregate_destroy(const truemul_aggregate* aggregate, void* const* states,
                               size_t count) {
  if (aggregate != nullptr) aggregate->bound.destroy(states, count);
}

void truemul_aggregate_free(truemul_aggregate* aggregate) { delete aggregate; }

}  // extern "C"
// NOLINTEND(misc-definitions-in-headers)
