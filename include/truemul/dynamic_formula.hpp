// A formula whose shape and types come from data. As with `unrounded`, nothing rounds until it
// ends.
//
//   const dynamic_formula line = dynamic_formula(price) * dynamic_formula(quantity);
//   line.round(2, {{"rounding", {"TIE_UP"}}});
#pragma once

#include <memory>
#include <vector>

#include <truemul/dynamic_value.hpp>
#include <truemul/detail/engine/options.hpp>
#include <truemul/formula.hpp>

namespace truemul::detail {

/// An operator with its two sides, or with no sign an operand. Formulas share their nodes, so an
/// operator copies nothing. The side with more operands is the heavy one: a walk that loops along
/// those and recurses into the others goes only log2(operands) deep.
struct formula_node {
  using pointer = std::shared_ptr<const formula_node>;

  dynamic_value operand{};
  char sign = 0;
  bool is_left_heavy = true;
  bool has_null = operand.is_null();
  std::size_t operands = 1;
  pointer heavy{};
  pointer light{};

  TRUEMUL_TAGGED explicit formula_node(dynamic_value x) noexcept : operand(std::move(x)) {}
  TRUEMUL_TAGGED formula_node(char how, const pointer& left, const pointer& right) noexcept
      : sign(how),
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

/// `fold`, for a formula of nodes. `apply(sign, x, y)` leaves its result in `x`.
template <class Value, class Read, class Apply>
std::unique_ptr<Value> fold_nodes(const formula_node& root, Read read, Apply apply) {
  std::vector<const formula_node*> path{&root};
  while (path.back()->sign != 0) path.push_back(path.back()->heavy.get());
  auto value = std::make_unique<Value>(read(path.back()->operand));
  for (std::size_t i = path.size() - 1; i-- != 0;) {
    std::unique_ptr<Value> right = fold_nodes<Value>(*path[i]->light, read, apply);
    if (!path[i]->is_left_heavy) value.swap(right);
    apply(path[i]->sign, *value, *right);
  }
  return value;
}

/// For a message. A long formula is only counted.
TRUEMUL_COLD inline std::string text_of(const formula_node& root) {
  if (root.operands > 100) return join({"a formula of ", shown(root.operands), " operands"});
  using written = std::pair<char, std::string>;
  const auto read = [](const dynamic_value& x) { return written{0, to_string(x)}; };
  const auto apply = [](char sign, written& x, const written& y) {
    std::string text;
    write_phrase(sink_into(text), sign, {x.first, x.second}, {y.first, y.second});
    x = {sign, text};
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
      [reals](char sign, real& x, const real& y) {
        check_room(combined(sign, extent_now(x), extent_now(y)));
        reals.apply(sign, x, y);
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

namespace truemul {

class dynamic_formula {
 public:
  /// An operator throws `argument_error` rather than go past this many operands.
  static constexpr std::size_t max_operands = 100'000;

  /// Any number, or NULL, which makes the result NULL. Throws `argument_error` for another type.
  TRUEMUL_TAGGED explicit dynamic_formula(const dynamic_value& operand)
      : root_(std::make_shared<const detail::formula_node>(operand)) {
    if (!operand.type().is_number() && operand.type().id != type_id::null) {
      detail::raise_bad_argument({"a formula takes numbers, not ", to_string(operand.type())});
    }
  }

  /// A copy shares the formula. A move is a copy, so that no formula is ever empty.
  TRUEMUL_TAGGED dynamic_formula(const dynamic_formula&) = default;
  TRUEMUL_TAGGED dynamic_formula& operator=(const dynamic_formula&) = default;
  ~dynamic_formula() = default;

  TRUEMUL_TAGGED dynamic_formula operator+(const dynamic_formula& y) const { return with('+', y); }
  TRUEMUL_TAGGED dynamic_formula operator-(const dynamic_formula& y) const { return with('-', y); }
  TRUEMUL_TAGGED dynamic_formula operator*(const dynamic_formula& y) const { return with('*', y); }
  TRUEMUL_TAGGED dynamic_formula operator/(const dynamic_formula& y) const { return with('/', y); }

  /// The exact value, rounded once to a numeric type. The options are those of `multiply_options`.
  /// Throws as `number_cast` does, or `argument_error` if the formula is too large to be exact.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  value(data_type type, const std::vector<function_option>& options = {}) const {
    using namespace detail;
    return end_nodes(
        *root_, type, options,
        [type](const real& x, rounding_mode mode, reaction on_overflow, std::byte* out) {
          return store_result(out, type, x, mode, on_overflow);
        });
  }

  /// The same as a `decimal` with just that many places.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  round(detail::place_count places, const std::vector<function_option>& options = {}) const {
    using namespace detail;
    if (places.value > max_decimal_scale) raise_cause({error_kind::bad_argument, too_many_places});
    return end_nodes(
        *root_, type_id::decimal, options,
        [places](const real& x, rounding_mode mode, reaction on_overflow, std::byte* out) {
          return store_outcome(out, fit_real(x, at_places{places.value, mode}), on_overflow);
        });
  }

 private:
  [[nodiscard]] TRUEMUL_TAGGED dynamic_formula with(char sign, const dynamic_formula& y) const {
    if (root_->operands + y.root_->operands > max_operands) {
      detail::raise_bad_argument({"a formula has at most ", detail::shown(max_operands),
                                  " operands: add many products in a bound_sum"});
    }
    dynamic_formula both = *this;
    both.root_ = std::make_shared<const detail::formula_node>(sign, root_, y.root_);
    return both;
  }

  detail::formula_node::pointer root_;
};

}  // namespace truemul
