// A formula whose shape is data: its nodes, and the walk that ends it.
#pragma once

#include <memory>
#include <vector>

#include <truemul/detail/engine/options.hpp>
#include <truemul/dynamic_value.hpp>
#include <truemul/formula.hpp>

namespace truemul::detail {

/// An operator with its two sides, or an operand. A power or a root has its count as the operand on
/// its right. Formulas share their nodes, so an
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

/// The nodes, read in an arithmetic.
template <class Arithmetic>
auto fold(const Arithmetic& in, const formula_node& root) {
  using value = decltype(in.read(factor{}));
  return *fold_nodes<value>(
      root, [&in](const dynamic_value& x) { return in.read(load_factor(x.type(), x.data())); },
      [&in](operation how, value& x, const value& y) {
        if (takes_count(how)) {
          in.apply(how, x,
                   whole_count{resize<2>(abridge<3>(y.value.magnitude)), 0, y.value.negative});
        } else {
          in.apply(how, x, y);
        }
      });
}

/// An ending in a type that is a value: the bytes of a `result_spec`, or with `places`, of a
/// `decimal` that has just so many.
struct in_bytes {
  using type = std::array<std::byte, 32>;
  result_spec result;
  std::optional<int> places;
  rounding_mode mode = result.mode;

  [[nodiscard]] bool is_float() const noexcept { return result.type.is_floating(); }

  [[nodiscard]] outcome<type> fit(const real& x) const noexcept {
    outcome<type> stored;
    stored.error = places ? store_outcome(stored.value.data(),
                                          fit_real(x, at_places{*places, mode}), result.on_overflow)
                          : store_result(stored.value.data(), result, x);
    return stored;
  }
};

/// The value of the nodes, rounded once to `type`, or to `places` in it.
TRUEMUL_ON_DEMAND
dynamic_value end_nodes(const formula_node& root, data_type type, std::optional<int> places,
                        const std::vector<function_option>& options) {
  const chosen_policies chosen = choose_policies(options).value();
  if (const failure fault = check_type(type); fault != error_kind::none) raise_error(fault);
  if (!type.is_number()) raise_bad_argument({"a formula cannot end in ", to_string(type)});
  if (root.has_null) return dynamic_value::null_of(type);

  const result_spec result = result_spec_for(type, resolve(chosen.rounding, type), chosen.overflow);
  const bool needs_size =
      result.on_overflow == reaction::wrap || places.value_or(0) < least_far_scale;
  const auto [bytes, error, negative] = settle(root, in_bytes{result, places}, needs_size);
  if (error == error_kind::none) return dynamic_value::from_bytes(type, bytes.data());
  if (makes_null(result, error)) return dynamic_value::null_of(type);
  if (error == error_kind::bad_argument) raise_bad_argument({text_of(root), not_settled});
  raise_about({text_of(root)}, error, type);
}

}  // namespace TRUEMUL_DETAIL
