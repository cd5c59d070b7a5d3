// A `dynamic_formula` while it is being built, and its end as a program.
#pragma once

#include <memory>

#include <truemul/detail/engine/formula_names.hpp>
#include <truemul/detail/engine/options.hpp>
#include <truemul/detail/interpreter/scalar.hpp>
#include <truemul/formula.hpp>

namespace truemul::detail {

/// Some steps, or an operator with its two sides. Formulas share their nodes, so an operator copies
/// nothing. The side with more operands is the heavy one: a walk that loops along those and
/// recurses into the others goes only log2(operands) deep.
struct formula_node {
  using pointer = std::shared_ptr<const formula_node>;

  std::vector<step> steps{};
  operation how = operation::none;
  bool is_left_heavy = true;
  bool has_null = false;
  std::size_t operands = 0;
  pointer heavy{};
  pointer light{};

  TRUEMUL_TAGGED formula_node(std::vector<step> given, bool is_null) noexcept
      : steps(std::move(given)), has_null(is_null), operands(operands_in(steps)) {}

  TRUEMUL_TAGGED formula_node(operation given, const pointer& left, const pointer& right) noexcept
      : how(given),
        is_left_heavy(left->operands >= right->operands),
        has_null(left->has_null || right->has_null),
        operands(left->operands + right->operands),
        heavy(is_left_heavy ? left : right),
        light(is_left_heavy ? right : left) {}

  formula_node(const formula_node&) = delete;
  formula_node& operator=(const formula_node&) = delete;

  /// Frees the heavy sides that nothing else shares in a loop. Each is freed while the next is
  /// still held here, so that its own destructor stops at once.
  ~formula_node() {
    pointer next = std::move(heavy);
    while (next.use_count() == 1) next = pointer(next->heavy);
  }
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Writes the nodes' steps from `end` on, and returns their end.
inline step* write_steps(const formula_node& root, step* end) {
  std::vector<const formula_node*> path{&root};
  while (path.back()->how != operation::none) path.push_back(path.back()->heavy.get());
  for (const step& one : path.back()->steps) *end++ = one;
  for (std::size_t i = path.size() - 1; i-- != 0;)
    end =
        close_sides(end, write_steps(*path[i]->light, end), path[i]->how, !path[i]->is_left_heavy);
  return end;
}

/// The value of the nodes, rounded once to `type`, or to `places` in a `decimal`.
TRUEMUL_ON_DEMAND
dynamic_value end_nodes(const formula_node& root, data_type type, std::optional<int> places,
                        const std::vector<function_option>& options) {
  const result_spec result = formula_result_for(type, options).value();
  if (root.has_null) return dynamic_value::null_of(type);
  std::vector<step> steps(2 * root.operands);
  const program formula = program_of({steps.data(), write_steps(root, steps.data())});
  const program_row row{formula};
  std::byte bytes[32] = {};
  const auto end_in = [&](const auto& ending) {
    bool tries_two_words = true;
    return store_row(bytes, row, ending, result, tries_two_words);
  };
  const error_kind error = places ? end_in(at_places{*places, result.mode})
                                  : with_ending(result.stored, [&]<class Ending>() {
                                      return end_in(ending_for<Ending>(result));
                                    });
  if (error == error_kind::none) return dynamic_value::from_bytes(type, bytes);
  if (makes_null(result, error)) return dynamic_value::null_of(type);
  raise_error(describe_row(row, info_of(error), type));
}

}  // namespace TRUEMUL_DETAIL
