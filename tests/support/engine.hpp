// Binding instantiates every kernel, so the tests do it in one file, which is also the C API's.
#pragma once

#include <truemul/arrow.hpp>
#include <truemul/arrow_grouped_sum.hpp>
#include <truemul/bound_formula_sum.hpp>

// The functions that name every kernel, for tests that call the `try_` forms themselves.
namespace TRUEMUL_DETAIL {
extern template product_plan bound_plan<>(const product_spec&) noexcept;
extern template const plan<sum_block>* bound_sum_plan<>(layout, layout) noexcept;
extern template group_kernels bound_group_kernels<>(const sum_format&,
                                                    const group_locations&) noexcept;
extern template formula_plan plan_formula<in_range>(const program&, const result_spec&) noexcept;
extern template formula_plan plan_formula<ending_in<layout::float32>>(const program&,
                                                                      const result_spec&) noexcept;
extern template formula_plan plan_formula<ending_in<layout::float64>>(const program&,
                                                                      const result_spec&) noexcept;
extern template formula_plan plan_formula<ending_in<layout::decimal>>(const program&,
                                                                      const result_spec&) noexcept;
}  // namespace TRUEMUL_DETAIL

truemul::bound_multiply bind_once(truemul::data_type a, truemul::data_type b,
                                  const truemul::multiply_options& options = {});
truemul::bound_sum bind_sum_once(truemul::data_type a, truemul::data_type b,
                                 const truemul::multiply_options& options = {});
truemul::bound_grouped_sum bind_groups_once(truemul::data_type a, truemul::data_type b,
                                            const truemul::multiply_options& options = {});
truemul::bound_aggregate bind_aggregate_once(truemul::aggregate function, truemul::data_type a,
                                             truemul::data_type b,
                                             const truemul::multiply_options& options = {});
truemul::failure add_to_groups_once(truemul::bound_grouped_sum& sum,
                                    const truemul::batch_operand& a,
                                    const truemul::batch_operand& b, std::size_t rows,
                                    const truemul::batch_groups& groups,
                                    const truemul::batch_filter& filter = {});
truemul::failure add_to_states_once(const truemul::bound_aggregate& bound,
                                    const truemul::batch_operand& a,
                                    const truemul::batch_operand& b, std::size_t rows,
                                    void* const* states, const truemul::batch_filter& filter = {});
void add_arrow_once(truemul::bound_grouped_sum& sum, const ArrowSchema& a_schema,
                    const ArrowArray& a, const ArrowSchema& b_schema, const ArrowArray& b,
                    const ArrowSchema& groups_schema, const ArrowArray& groups);
void multiply_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                         const ArrowSchema& b_schema, const ArrowArray& b, ArrowSchema* out_schema,
                         ArrowArray* out, const truemul::multiply_options& options = {});
truemul::bound_sum sum_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                                  const ArrowSchema& b_schema, const ArrowArray& b,
                                  const truemul::multiply_options& options = {});

inline truemul::dynamic_value times(const truemul::dynamic_value& a,
                                    const truemul::dynamic_value& b,
                                    const truemul::multiply_options& options = {}) {
  return bind_once(a.type(), b.type(), options)(a, b);
}
