// A formula as a tree of its operands, and the one walk that reads it in any arithmetic.
#pragma once

#include <truemul/detail/types/floating/printed.hpp>

namespace truemul::detail {

/// `left Operator right`, where each is a term or an operand. `negate` and `magnitude` ignore
/// `right`. For `power` and `root` it is an integer: the exponent, or the degree.
template <operation Operator, class Left, class Right>
struct term {
  Left left;
  Right right;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr term<Operator, Left, Right> make_term(const Left& left,
                                                               const Right& right) noexcept {
  return {left, right};
}

/// For a call that is seldom made. Handed a term whole, it would keep the operands in memory.
template <operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr term<Operator, Left, Right> pinned_copy(
    const term<Operator, Left, Right>& x) noexcept {
  return {pinned_copy(x.left), pinned_copy(x.right)};
}

constexpr bool is_unary(operation how) noexcept {
  return how == operation::negate || how == operation::magnitude;
}

constexpr bool is_additive(operation how) noexcept {
  return how == operation::add || how == operation::subtract || how == operation::compare;
}

constexpr bool takes_count(operation how) noexcept {
  return how == operation::power || how == operation::root;
}

/// An exponent, or a root's degree.
using whole_count = exact<2>;

/// Reads a formula in an arithmetic. That has `read`, for an operand, and `apply`, which works in
/// place, on two of its values or on one and a `whole_count`. Inlining folds the choice of
/// operator.
template <class Arithmetic, class Operand>
TRUEMUL_INLINE constexpr auto fold(const Arithmetic& in, const Operand& x) {
  return in.read(x);
}

template <class Arithmetic, operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr auto fold(const Arithmetic& in, const term<Operator, Left, Right>& x) {
  // An arithmetic may have a shorter way with a whole part.
  if constexpr (requires { in.read_whole(x); }) {
    if (auto whole = in.read_whole(x); !in.is_lost(whole)) return whole;
  }
  auto value = fold(in, x.left);
  if constexpr (takes_count(Operator)) {
    in.apply(Operator, value, whole_count{resize<2>(to_exact(x.right))});
  } else {
    in.apply(Operator, value, fold(in, x.right));
  }
  return value;
}

/// Whether every operand passes a test of its type. An exponent or a degree is no operand.
template <template <class> class Test, class T>
inline constexpr bool all_operands = Test<T>::value;
template <template <class> class Test, operation Operator, class Left, class Right>
inline constexpr bool all_operands<Test, term<Operator, Left, Right>> =
    all_operands<Test, Left> && (takes_count(Operator) || all_operands<Test, Right>);

/// Whether an operator occurs anywhere in a formula.
template <operation Wanted, class T>
inline constexpr bool has_operator = false;
template <operation Wanted, operation Operator, class... Sides>
inline constexpr bool has_operator<Wanted, term<Operator, Sides...>> =
    // NOLINTNEXTLINE(misc-redundant-expression): the sides may be alike
    Wanted == Operator || (has_operator<Wanted, Sides> || ...);

/// Whether a formula has a power or a root. The product of a range counts as a power.
template <class T>
concept with_powers = has_operator<operation::power, T> || has_operator<operation::root, T>;

/// Whether any operand or exponent is a column. formula_columns.hpp has the operand that is.
template <class T>
inline constexpr bool has_column = false;
template <operation Operator, class... Sides>
// NOLINTNEXTLINE(misc-redundant-expression): the sides may be alike
inline constexpr bool has_column<term<Operator, Sides...>> = (has_column<Sides> || ...);

/// The arithmetic of `any_count`.
template <operation Wanted, class Test>
struct count_search {
  Test test;

  template <class T>
  TRUEMUL_INLINE static constexpr bool read(const T& /*operand*/) noexcept {
    return false;
  }
  static constexpr bool is_lost(bool found) noexcept { return found; }
  TRUEMUL_INLINE static constexpr void apply(operation /*how*/, bool& x, bool y) noexcept {
    x = x || y;
  }
  TRUEMUL_INLINE constexpr void apply(operation how, bool& x, const whole_count& n) const noexcept {
    x = x || (how == Wanted && test(n));
  }
};

/// Whether any exponent, or any root's degree, passes a test.
template <operation Wanted, class Term, class Test>
TRUEMUL_INLINE constexpr bool any_count(const Term& formula, Test test) {
  if constexpr (has_operator<Wanted, Term>) return fold(count_search<Wanted, Test>{test}, formula);
  return false;
}

/// Raises `x` to a power that is not zero, from the top bit down, so that every square is used.
/// `times(x, y)` multiplies in place, and returns whether to go on.
template <class T, class Times>
TRUEMUL_INLINE constexpr void raise_to(T& x, const wide<2>& n, Times times) noexcept {
  const T base = x;
  for (int bit = bit_length(n) - 2; bit >= 0; --bit) {
    const bool is_set = ((bit < 64 ? n[0] : n[1]) >> bit % 64 & 1) != 0;
    if (!times(x, T{x}) || (is_set && !times(x, base))) return;
  }
}

/// The exact arithmetic, for values that are known to have room. The mode is that of a float
/// result, whose zero it signs.
struct in_reals {
  rounding_mode mode = rounding_mode::native;

  template <class T>
  [[nodiscard]] constexpr real read(const T& x) const noexcept {
    return real_form<T>::of(x, mode);
  }
  TRUEMUL_INLINE constexpr void apply(operation how, real& x, const real& y) const noexcept {
    if (is_unary(how)) x.negative = how == operation::negate && !x.negative;
    if (how == operation::multiply) x.multiply(y);
    if (how == operation::divide) x.divide(y);
    if (how == operation::compare && x.is(binary_kind::infinite) && y.is(binary_kind::infinite) &&
        x.negative == y.negative) {
      // Like infinities are equal, though their difference is NaN.
      x.unusual.kind = binary_kind::finite;
      x.magnitude.size = 0;
      x.divided_by_zero |= y.divided_by_zero;
    } else if (is_additive(how)) {
      x.add(y, y.negative != (how != operation::add), mode == rounding_mode::floor);
    }
  }
};

/// A part of a formula in a message: an operand, or an operator and its sides.
struct phrase {
  operation how;
  message_part text;
};

/// Writes an operator and its sides, with no more brackets than they need.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD void write_phrase(const message_sink& out, operation how, const phrase& x,
                               const phrase& y) {
  const auto binding = [](operation of) {
    return is_additive(of) ? 0 : (of == operation::multiply || of == operation::divide ? 1 : 2);
  };
  const auto write = [&out](const phrase& side, bool brackets) {
    out.write({brackets ? "(" : "", side.text, brackets ? ")" : ""});
  };
  if (takes_count(how))
    return out.write({how == operation::power ? "power(" : "nth_root(", x.text, ", ", y.text, ")"});
  if (how == operation::compare) return out.write({x.text, " <=> ", y.text});
  if (is_unary(how)) {
    char first = 0;
    message_sink(&first, [](void* found, std::string_view piece) {
      if (*static_cast<char*>(found) == 0 && !piece.empty()) *static_cast<char*>(found) = piece[0];
    }).write({x.how == operation::none ? x.text : ""});
    out.write({how == operation::magnitude ? "abs" : "-"});
    return write(x, how == operation::magnitude || binding(x.how) < 2 ||
                        x.how == operation::negate || first == '-');
  }
  write(x, binding(x.how) < binding(how));
  const char between[] = {' ', static_cast<char>(how), ' ', '\0'};
  out.write({between});
  write(y, binding(y.how) <= binding(how));
}

template <class T>
inline constexpr operation operation_of = operation::none;
template <operation Operator, class Left, class Right>
inline constexpr operation operation_of<term<Operator, Left, Right>> = Operator;

template <operation Operator, class Left, class Right>
struct message_form<term<Operator, Left, Right>> {
  static void write(const message_sink& out, const term<Operator, Left, Right>& x) {
    write_phrase(out, Operator, {operation_of<Left>, shown(x.left)},
                 {operation_of<Right>, shown(x.right)});
  }
};

}  // namespace TRUEMUL_DETAIL
