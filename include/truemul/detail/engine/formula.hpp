// A formula whose shape is data: its nodes, and the walk that ends it.
#pragma once

#include <memory>
#include <truemul/detail/engine/options.hpp>
#include <truemul/dynamic_value.hpp>
#include <truemul/formula.hpp>
#include <vector>

namespace truemul::detail {

/// An operator with its two sides, or an operand. Formulas share their nodes, so an
/// operator copies nothing. The side with more operands is the heavy one: a walk that loops along
/// those and recurses into the others goes only log2(operands) deep.
struct formula_node {
  using pointer = std::shared_ptr<const formula_node>;

  dynamic_value operand{};
  operation how = operation::none;
  bool is_left_heavy = true;
  bool has_null = operand.is_null();
  std::size_t operands = 1;
  pointer heavy{};
  pointer light{};

  TRUEMUL_TAGGED explicit formula_node(dynamic_value x) noexcept : operand(std::move(x)) {}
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

/// `fold`, for a formula of nodes. `apply(how, x, y)` leaves its result in `x`.
template <class Value, class Read, class Apply>
std::unique_ptr<Value> fold_nodes(const formula_node& root, Read read, Apply apply) {
  std::vector<const formula_node*> path{&root};
  while (path.back()->how != operation::none) path.push_back(path.back()->heavy.get());
  auto value = std::make_unique<Value>(read(path.back()->operand));
  for (std::size_t i = path.size() - 1; i-- != 0;) {
    std::unique_ptr<Value> right = fold_nodes<Value>(*path[i]->light, read, apply);
    if (!path[i]->is_left_heavy) value.swap(right);
    apply(path[i]->how, *value, *right);
  }
  return value;
}

/// For a message. A long formula is only counted.
TRUEMUL_COLD inline std::string text_of(const formula_node& root) {
  if (root.operands > 100) return join({"a formula of ", shown(root.operands), " operands"});
  using written = std::pair<operation, std::string>;
  const auto read = [](const dynamic_value& x) { return written{operation::none, to_string(x)}; };
  const auto apply = [](operation how, written& x, const written& y) {
    std::string text;
    write_phrase(sink_into(text), how, {x.first, x.second}, {y.first, y.second});
    x = {how, text};
  };
  return fold_nodes<written>(root, read, apply)->second;
}

/// Throws `argument_error` unless there is room for a value, and for rounding it.
inline void check_room(const extent& x) {
  if (has_room(x)) return;
  raise_cause(
      {error_kind::bad_argument, "the formula is too large to be exact: round a part of it first"});
}

inline extent extent_now(const real& x) noexcept {
  const int bits = larger(bit_length(x.magnitude), 1);
  return {bits,
          x.scale,
          x.scale,
          x.exponent,
          x.exponent,
          bits + x.exponent,
          x.is_product() ? 0 : bit_length(x.divisor)};
}

/// `fit(x, policies, out)` rounds the exact value into the bytes of `type`, and returns its error.
template <class Fit>
dynamic_value end_nodes(const formula_node& root, data_type type,
                        const std::vector<function_option>& options, Fit fit) {
  chosen_policies chosen = choose_policies(options).value();
  chosen.rounding = resolve(chosen.rounding, type);
  if (const failure fault = check_type(type); fault != error_kind::none) raise_error(fault);
  if (!type.is_number()) raise_bad_argument({"a formula cannot end in ", to_string(type)});
  if (root.has_null) return dynamic_value::null_of(type);

  const in_reals reals{type.is_floating() ? chosen.rounding : rounding_mode::native};
  const real value = *fold_nodes<real>(
      root, [](const dynamic_value& x) { return real(load_factor(x.type(), x.data())); },
      [reals](operation how, real& x, const real& y) {
        check_room(combined(how, extent_now(x), extent_now(y)));
        reals.apply(how, x, y);
      });
  const reaction on_overflow =
      type.is_integer() ? chosen.overflow.for_integers : chosen.overflow.for_others;
  std::byte out[32] = {};
  const error_kind error = value.divided_by_zero ? error_kind::division_by_zero
                                                 : fit(value, chosen.rounding, on_overflow, out);
  if (error == error_kind::none) return dynamic_value::from_bytes(type, out);
  if (error == error_kind::overflow && on_overflow == reaction::null) {
    return dynamic_value::null_of(type);
  }
  raise_about({text_of(root)}, error, type);
}

}  // namespace TRUEMUL_DETAIL
