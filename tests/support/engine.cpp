#include "support/engine.hpp"

#define TRUEMUL_IMPLEMENTATION
#include <truemul/c_api.h>

using namespace truemul;

bound_multiply bind_once(data_type a, data_type b, const multiply_options& options) {
  return bind_multiply(a, b, options);
}

bound_sum bind_sum_once(data_type a, data_type b, const multiply_options& options) {
  return bind_sum(a, b, options);
}

void add_arrow_once(bound_grouped_sum& sum, const ArrowSchema& a_schema, const ArrowArray& a,
                    const ArrowSchema& b_schema, const ArrowArray& b,
                    const ArrowSchema& groups_schema, const ArrowArray& groups) {
  add_arrow(sum, a_schema, a, b_schema, b, groups_schema, groups);
}

void multiply_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                         const ArrowSchema& b_schema, const ArrowArray& b, ArrowSchema* out_schema,
                         ArrowArray* out, const multiply_options& options) {
  multiply_arrow(a_schema, a, b_schema, b, out_schema, out, options);
}

bound_sum sum_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                         const ArrowSchema& b_schema, const ArrowArray& b,
                         const multiply_options& options) {
  return sum_arrow(a_schema, a, b_schema, b, options);
}

truemul::bound_grouped_sum bind_groups_once(truemul::data_type a, truemul::data_type b,
                                            const truemul::multiply_options& options) {
  return truemul::bind_grouped_sum(a, b, options);
}

truemul::bound_aggregate bind_aggregate_once(truemul::aggregate function, truemul::data_type a,
                                             truemul::data_type b,
                                             const truemul::multiply_options& options) {
  return truemul::bind_aggregate(function, a, b, options);
}

truemul::failure add_to_groups_once(truemul::bound_grouped_sum& sum,
                                    const truemul::batch_operand& a,
                                    const truemul::batch_operand& b, std::size_t rows,
                                    const truemul::batch_groups& groups,
                                    const truemul::batch_filter& filter) {
  return sum.try_add(a, b, rows, groups, filter);
}

truemul::failure add_to_states_once(const truemul::bound_aggregate& bound,
                                    const truemul::batch_operand& a,
                                    const truemul::batch_operand& b, std::size_t rows,
                                    void* const* states, const truemul::batch_filter& filter) {
  return bound.try_add(a, b, rows, states, filter);
}

template detail::product_plan detail::bound_plan<>(const product_spec&) noexcept;
template const detail::plan<detail::sum_block>* detail::bound_sum_plan<>(layout, layout) noexcept;
template detail::group_kernels detail::bound_group_kernels<>(const sum_format&,
                                                             const group_locations&) noexcept;

namespace TRUEMUL_DETAIL {
template formula_plan plan_formula<in_range>(const program&, const result_spec&) noexcept;
template formula_plan plan_formula<ending_in<layout::float32>>(const program&,
                                                               const result_spec&) noexcept;
template formula_plan plan_formula<ending_in<layout::float64>>(const program&,
                                                               const result_spec&) noexcept;
template formula_plan plan_formula<ending_in<layout::decimal>>(const program&,
                                                               const result_spec&) noexcept;
}  // namespace TRUEMUL_DETAIL
